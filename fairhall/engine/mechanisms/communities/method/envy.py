"""The envy between communities that steers the searches."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from fairhall.engine.mechanisms.communities.method.instance import Instance
from fairhall.engine.mechanisms.communities.problem import Floats, Ints


@dataclass(frozen=True, eq=False)
class Envy:
    """Entry [i, j] is i's view of j, with each intake cut to the other's quota."""

    gap: Ints  # theirs less mine
    excess: Ints  # what is left of the gap once one student is excused
    larger: Ints  # the size of the larger total, and at least 1
    totals: Ints  # of each community's whole intake

    @classmethod
    def of(cls, instance: Instance, places: Ints) -> Self:
        # Each row lists the waitlist and then each intake, best first by that row's scores.
        i = np.arange(instance.n)[:, None]
        grouping = np.argsort(places.astype(np.int16)[instance.best_first], axis=1, kind="stable")
        scores = np.zeros((instance.n, instance.m + 1), np.int64)
        scores[:, 1:] = instance.score[i, instance.best_first[i, grouping]]
        running = scores.cumsum(axis=1)
        bounds = np.bincount(places + 1, minlength=instance.n + 1).cumsum()
        start, end = bounds[:-1], bounds[1:]

        their_end = np.minimum(end, start + instance.quota[i])
        my_end = np.minimum(end[i], start[i] + instance.quota)
        theirs = running[i, their_end] - running[i, start]
        mine = running[i, my_end] - running[i, start[i]]
        their_best = scores[i, np.minimum(start + 1, their_end)] * (their_end > start)
        my_worst = scores[i, my_end] * (my_end > start[i])
        excused = np.maximum(np.maximum(their_best, -my_worst), 0)
        larger = np.maximum(np.maximum(abs(mine), abs(theirs)), 1)
        return cls(theirs - mine, theirs - mine - excused, larger, mine.diagonal())

    @property
    def pairs(self) -> int:
        """How many ordered pairs break quota-EF1."""
        return int(np.count_nonzero(self.excess > 0))

    @property
    def excess_shares(self) -> Floats:
        """Each community's largest excess as a share; above 0 only for the envious."""
        return np.asarray((self.excess / self.larger).max(axis=1))
