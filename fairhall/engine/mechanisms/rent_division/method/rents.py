"""The best rents where no envy means `rent[a] - rent[k] <= loss[a, k]`. All of it is exact."""

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from operator import mul

import numpy as np

from fairhall.engine.mechanisms.rent_division.method import paths
from fairhall.engine.mechanisms.rent_division.method.assignment import ClassAssignment
from fairhall.engine.mechanisms.rent_division.method.paths import FAR
from fairhall.engine.mechanisms.rent_division.problem import Array

Rents = Sequence[Fraction]  # in cents, for each class in use


class FairRents:
    """An assignment's envy-free rents. A margin is what each group keeps of its worth, a head."""

    def __init__(self, assignment: ClassAssignment, loss: Array) -> None:
        self._loss, self._counts = loss, assignment.counts
        by_size = {
            size: paths.highest(caps, loss).tolist() for size, caps in assignment.caps.items()
        }
        # With a margin z for all, a class's highest rent is the least `rent - size * z` of these.
        self._ceilings: list[list[tuple[int, int]]] = [
            [(rents[a], size) for size, rents in by_size.items() if rents[a] < FAR]
            for a in range(len(loss))
        ]

    def highest(self, margin: Fraction = Fraction(0)) -> Rents:
        return [min(rent - size * margin for rent, size in own) for own in self._ceilings]

    def maximin(self, total: int, avoid_rebates: bool) -> Rents:
        """The rents with this total that leave the largest margin to the worst-off group."""
        margin = self._margin_at(total)
        rents = self.highest(margin)
        if not avoid_rebates or min(rents) >= 0:
            return rents
        floors = paths.lowest(self._loss).tolist()
        narrower = min(
            Fraction(rent - floor, size)
            for floor, own in zip(floors, self._ceilings, strict=True)
            for rent, size in own
        )
        least = self._total(floors)
        if least > total or narrower < 0 <= margin:
            return rents
        tops = self.highest(narrower)
        part = (total - least) / (self._total(tops) - least)
        return [floor + part * (top - floor) for floor, top in zip(floors, tops, strict=True)]

    def _margin_at(self, total: int) -> Fraction:
        """Newton's method, which ends since the total is concave and piecewise linear."""
        margin = Fraction(0)
        while True:
            binding = [min(own, key=lambda c: c[0] - c[1] * margin) for own in self._ceilings]
            rents, sizes = zip(*binding, strict=True)
            previous, margin = margin, (self._total(rents) - total) / self._total(sizes)
            if margin == previous:
                return margin

    def _total(self, rents: Sequence[Fraction | int]) -> Fraction:
        return Fraction(sum(map(mul, rents, self._counts)))


def with_twins_close(assignment: ClassAssignment, loss: Array) -> Array:
    """The losses, tightened so that classes that differ only in pool cost as alike as they can."""
    kinds = [assignment.stock.classes[k]._replace(pool=None) for k in assignment.used]
    numbers = {kind: n for n, kind in enumerate(kinds)}
    labels = np.array([numbers[kind] for kind in kinds])
    if len(numbers) == len(kinds):
        return loss
    twins = labels[:, None] == labels

    def within(gap: int) -> Array:
        return np.where(twins, np.minimum(loss, gap), loss)

    gaps = range(int(paths.lowest(loss).max()))
    return within(bisect_left(gaps, True, key=lambda gap: paths.exist(within(gap))))
