"""How one department fares: against its due, and against each of the others."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fairhall.engine.mechanisms.room_blocks.checks.inequalities import has_positive_solution
from fairhall.engine.mechanisms.room_blocks.problem import Array, Notion, Problem

MOST_ENVIED = 5


class Envy(NamedTuple):
    rival: int
    level: int  # from 0; where the rival is far ahead, for its entitlement
    theirs: int  # the rival's rooms in that level
    plainly: bool  # the rival is behind at no level


@dataclass(frozen=True, eq=False)
class Standing:
    part: Fraction  # of any set of rooms, that is its due
    sizes: Array  # by level
    held: Array  # by level
    lacks: frozenset[Notion]  # of the three envy notions
    envies: int  # how many others are ahead of it at some level
    worst_envy: list[Envy]

    @property
    def rooms(self) -> int:
        return int(self.held[-1])

    def due(self, level: int) -> Fraction:
        return int(self.sizes[level]) * self.part

    def ratio(self, level: int) -> Fraction:
        return int(self.held[level]) / self.due(level)

    # Quotients of two counts of rooms are too far apart for floats to misorder them.
    def worst_ratio(self, merged: int = 1) -> Fraction:
        first = min(merged, len(self.sizes)) - 1
        return self.ratio(first + int((self.held / self.sizes)[first:].argmin()))

    @property
    def best_ratio(self) -> Fraction:
        return self.ratio(int((self.held / self.sizes).argmax()))

    @property
    def is_even(self) -> bool:
        return self.worst_ratio() == self.best_ratio > 0

    @property
    def notions(self) -> list[Notion]:
        lacks = set(self.lacks)
        if self.worst_ratio() < 1:
            lacks.add(Notion.SD_PROPORTIONAL)
            if self.best_ratio <= 1:
                lacks.add(Notion.WEAK_SD_PROPORTIONAL)
        return [notion for notion in Notion if notion not in lacks]


def standings(problem: Problem, held: Array) -> list[Standing]:
    holders, classes = held.nonzero()
    amounts, weights = held[holders, classes], problem.weights
    found = []
    for i, tiers in enumerate(problem.tiers):
        sizes, own = (np.bincount(tiers, r).astype(int).cumsum() for r in (problem.counts, held[i]))
        levels = _deciding_levels(own)
        has = np.zeros((len(held), len(levels)), np.int64)
        np.add.at(has, (holders, levels.searchsorted(tiers[classes])), amounts)
        has = has.cumsum(axis=1)
        lead = weights[:, None] * has[i] - has.astype(weights.dtype) * weights[i]
        rivals = np.flatnonzero((lead < 0).any(axis=1))
        lead = lead[rivals]
        envy = _worst_envy(rivals, lead, levels, has)
        found.append(Standing(problem.parts[i], sizes, own, _lacks(lead), len(rivals), envy))
    return found


def _deciding_levels(own: Array) -> Array:
    """While a department's own count stands still, its leads only fall: the ends suffice."""
    stretch_ends = np.append(own[1:] > own[:-1], True)
    stretch_starts = np.diff(own, prepend=0) > 0
    return np.flatnonzero(stretch_starts | stretch_ends)


def _lacks(lead: Array) -> frozenset[Notion]:
    """`lead` has a row for each rival that is ahead somewhere."""
    if not len(lead):
        return frozenset()
    lacks = {Notion.SD_ENVY_FREE}
    if (lead <= 0).all(axis=1).any():
        lacks |= {Notion.POSSIBLE_ENVY_FREE, Notion.WEAK_SD_ENVY_FREE}
    elif not has_positive_solution(lead):
        lacks.add(Notion.POSSIBLE_ENVY_FREE)
    return frozenset(lacks)


def _worst_envy(rivals: Array, lead: Array, levels: Array, has: Array) -> list[Envy]:
    plainly, where = np.asarray((lead <= 0).all(axis=1)), lead.argmin(axis=1)
    order = np.lexsort((lead.min(axis=1).astype(float), ~plainly))[:MOST_ENVIED]
    return [
        Envy(int(j), int(levels[k]), int(has[j, k]), bool(plain))
        for j, k, plain in zip(rivals[order], where[order], plainly[order], strict=True)
    ]
