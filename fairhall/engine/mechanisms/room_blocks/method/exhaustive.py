"""Tiny inputs, where every assignment is tried."""

import math
from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np

from fairhall.engine.mechanisms.room_blocks.method.instance import Instance
from fairhall.engine.mechanisms.room_blocks.method.notions import PROPORTIONAL, has_due, is_content
from fairhall.engine.mechanisms.room_blocks.problem import Array, Notion

MOST_ROOMS, MOST_ASSIGNMENTS = 30, 20_000


def is_tiny(instance: Instance) -> bool:
    """A single room needs no search, and may have very many claimants."""
    deals = (
        math.comb(count + instance.departments - 1, count) for count in instance.counts.tolist()
    )
    return 1 < instance.rooms <= MOST_ROOMS and math.prod(deals) <= MOST_ASSIGNMENTS


class AllAssignments:
    """All assignments, along the first axis of each array."""

    def __init__(self, instance: Instance, first: int) -> None:
        self.instance, self.first = instance, first
        deals = [_deals(count, instance.departments) for count in instance.counts.tolist()]
        picks = np.indices([len(some) for some in deals]).reshape(len(deals), -1)
        self.held = np.stack([some[pick] for some, pick in zip(deals, picks, strict=True)], axis=2)
        levels = np.arange(instance.sizes.shape[1])
        self.within = (instance.tiers[:, :, None] <= levels).astype(np.int8)
        self.own = np.einsum("aic,ick->aik", self.held, self.within)
        self.ratios = self._ratio_ranks()

    def counts(self, notion: Notion) -> Array:
        """How many departments have the notion."""
        if notion in PROPORTIONAL:
            return np.asarray(has_due(self.instance, self.own, notion).sum(axis=1))
        counts = np.zeros(len(self.held), int)
        for i, within in enumerate(self.within):
            housed = np.flatnonzero(self.own[:, i, -1])
            counts[housed] += is_content(self.instance, i, self.held[housed] @ within, notion)
        return counts

    def weak_shares(self) -> Array:
        """Numbers that are in the order of the weak shares."""
        best = self.ratios.max(axis=2)
        attained = (self.ratios.min(axis=2) == best) & (best > 0)
        return np.asarray((2 * best + attained).min(axis=1))

    def best(self, merit: Array) -> Array:
        """The greatest merit; then merged share, numbers of rooms near the due, and low tiers."""
        instance, totals = self.instance, self.own[:, :, -1].astype(np.int64)
        gaps = np.abs(totals.astype(instance.weights.dtype) * instance.total_weight - self._due)
        order = np.lexsort(
            (
                (self.held * instance.tiers).sum(axis=(1, 2)),
                np.unique(gaps.sum(axis=1), return_inverse=True)[1],
                (totals == 0).sum(axis=1),
                -self.ratios[:, :, self.first :].min(axis=(1, 2)),
                -merit.astype(int),
            )
        )
        return np.asarray(self.held[order[0]], np.int64)

    @property
    def _due(self) -> Array:
        return self.instance.weights * self.instance.rooms

    def _ratio_ranks(self) -> Array:
        """Held over due, as its rank among all such ratios, which keeps comparisons exact."""
        instance = self.instance
        scaled = instance.sizes * instance.weights[:, None]
        ratios = [
            [Fraction(own, int(due)) for own in range(instance.rooms + 1)] for due in scaled.flat
        ]
        ranks = np.unique(np.array(ratios, object), return_inverse=True)[1].astype(np.int32)
        cells = np.arange(scaled.size).reshape(scaled.shape)
        return np.asarray(ranks.reshape(scaled.size, -1)[cells, self.own])


def _deals(rooms: int, departments: int) -> Array:
    takers = combinations_with_replacement(range(departments), rooms)
    return np.array([np.bincount(some, minlength=departments) for some in takers], np.int8)
