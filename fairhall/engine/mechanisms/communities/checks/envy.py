"""How each community's intake compares with each other's, by its own scores."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fairhall.engine.mechanisms.communities.problem import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Envy:
    """Entry [i, j] is i's view of itself beside j."""

    mine: Ints
    theirs: Ints
    my_worst: Ints  # the size of the most negative score in mine, or 0
    their_best: Ints  # the largest positive score in theirs, or 0

    @property
    def breaks_ef1(self) -> Flags:
        return self.theirs - self.mine > np.maximum(self.my_worst, self.their_best)

    @property
    def breaks_ef11(self) -> Flags:
        return self.theirs - self.mine > self.my_worst + self.their_best

    @property
    def shares(self) -> Floats:
        """How much better theirs is, as a share of the larger total."""
        larger = np.maximum(abs(self.mine), abs(self.theirs))
        return np.asarray((self.theirs - self.mine) / np.maximum(larger, 1))


def measure_envy(score: Ints, intakes: Sequence[Ints], limit: Ints) -> Envy:
    """In each comparison, an intake is cut to as many of its best as the other's `limit`."""
    everyone = np.arange(len(intakes))
    envy = Envy(*np.zeros((4, len(intakes), len(intakes)), np.int64))
    for j, intake in enumerate(intakes):
        # Column k has each community's k-th best score in this intake, and column 0 has 0.
        best = np.zeros((len(intakes), len(intake) + 1), np.int64)
        best[:, :0:-1] = np.sort(score[:, intake], axis=1)
        totals, kept = best.cumsum(axis=1), np.minimum(limit, len(intake))
        envy.theirs[:, j] = totals[everyone, kept]
        envy.their_best[:, j] = best[everyone, kept.clip(max=1)].clip(min=0)
        envy.mine[j] = totals[j, kept]
        envy.my_worst[j] = (-best[j, kept]).clip(min=0)
    return envy


def is_weighted_ef1(uncut: Envy, quota: Ints) -> bool:
    weight = quota.astype(object)  # the products can pass 64 bits
    return bool((weight * uncut.mine >= weight[:, None] * (uncut.theirs - uncut.their_best)).all())
