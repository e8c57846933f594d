"""The problem in an order drawn from the seed, with its dues and shares."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from fairhall.engine.mechanisms.room_blocks.problem import Array, Problem

FULL = Fraction(1)


@dataclass(frozen=True, eq=False)
class Instance:
    """Every department has the same number of levels here: its last one is repeated."""

    weights: Array
    counts: Array
    tiers: Array

    @property
    def departments(self) -> int:
        return len(self.weights)

    @cached_property
    def rooms(self) -> int:
        return int(self.counts.sum())

    @cached_property
    def total_weight(self) -> int:
        return int(self.weights.sum())

    @cached_property
    def depths(self) -> Array:
        """Each department's number of tiers."""
        return np.asarray(self.tiers.max(axis=1) + 1)

    @cached_property
    def sizes(self) -> Array:
        """Departments x levels: the number of rooms."""
        return self.by_level(np.broadcast_to(self.counts, self.tiers.shape))

    @property
    def is_equal(self) -> bool:
        return self.total_weight == self.departments

    @property
    def has_ties(self) -> bool:
        return bool((self.depths < self.rooms).any())

    def by_level(self, held: Array) -> Array:
        """Departments x levels: the number of its own rooms."""
        levels = int(self.depths.max())
        cells = self.tiers + levels * np.arange(self.departments)[:, None]
        rooms = np.bincount(cells.ravel(), held.ravel(), self.departments * levels)
        return rooms.astype(np.int64).reshape(-1, levels).cumsum(axis=1)

    def no_needs(self) -> Array:
        return np.zeros_like(self.sizes)

    def to_reach(self, share: Fraction) -> Array:
        """The needs of having this share of the due at every level."""
        return -self._floor(-share)

    def to_exceed(self, share: Fraction) -> Array:
        return self._floor(share) + 1

    def _floor(self, share: Fraction) -> Array:
        rate = share / self.total_weight
        largest = max(abs(rate.numerator) * self.rooms * self.total_weight, rate.denominator)
        weights = self.weights if largest < 2**62 else self.weights.astype(object)
        rooms = self.sizes * (weights * rate.numerator)[:, None] // rate.denominator
        return np.asarray(rooms.clip(-self.rooms - 1, self.rooms + 1), np.int64)

    def least_top_rate(self, unit: int) -> Fraction:
        """The least multiple of 1 / `unit` that nobody's rooms over weight need exceed."""
        weights = self.weights.tolist()
        times = -(-self.rooms * unit // self.total_weight)
        while sum(caps := [weight * times // unit for weight in weights]) < self.rooms:
            times = min(-(-(cap + 1) * unit // w) for cap, w in zip(caps, weights, strict=True))
        return Fraction(times, unit)

    def ratios(self, own: Array, levels: Array) -> list[Fraction]:
        """Held over due, at one level of each department."""
        return [
            Fraction(int(own[i, k]) * self.total_weight, int(self.sizes[i, k]) * int(weight))
            for i, (k, weight) in enumerate(zip(levels, self.weights, strict=True))
        ]

    def share(self, own: Array, first: int = 0) -> Fraction:
        """The least ratio from level `first` on."""
        return min(self.ratios(own, first + (own / self.sizes)[:, first:].argmin(axis=1)))

    def weak_share(self, own: Array) -> tuple[Fraction, bool]:
        """With whether it is attained, so that the greater pair is the better."""
        parts = own / self.sizes
        even = (parts.min(axis=1) == parts.max(axis=1)) & (own[:, 0] > 0)
        return min(zip(self.ratios(own, parts.argmax(axis=1)), even.tolist(), strict=True))


@dataclass(frozen=True, eq=False)
class Shuffle:
    """A random order of departments and of classes. All later ties go to the earlier one."""

    instance: Instance
    departments: Array
    classes: Array

    @classmethod
    def of(cls, problem: Problem, seed: int) -> "Shuffle":
        random = np.random.default_rng(seed)
        departments, classes = (random.permutation(size) for size in problem.tiers.shape)
        tiers = problem.tiers[np.ix_(departments, classes)]
        instance = Instance(problem.weights[departments], problem.counts[classes], tiers)
        return cls(instance, departments, classes)

    def undo(self, held: Array) -> Array:
        """The assignment in the problem's order."""
        return held[np.ix_(self.departments.argsort(), self.classes.argsort())]
