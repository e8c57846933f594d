"""Who gets a home: each family in its turn, if all so far can be housed at once."""

from bisect import bisect_left, bisect_right
from collections import Counter
from random import Random
from typing import NamedTuple

import numpy as np

from fairhall.engine.mechanisms.family_housing.problem import Family, Home, Problem


class SpareHomes:
    """Hall's condition, for needs that are only a size and access.

    `spare[a, b]` is about the families who need access from the a-th size up, and all from the
    b-th size up: the homes that fit any of them, less the admitted among them. Everyone can be
    housed exactly if no entry is negative.
    """

    def __init__(self, problem: Problem) -> None:
        self.sizes = sorted({family.size for family in problem.families})
        self.spare = np.zeros((len(self.sizes) + 1,) * 2, int)
        stock = Counter((self._reach(home), home.accessible) for home in problem.homes)
        for (reach, accessible), number in stock.items():
            self._add_homes(reach, accessible, number)

    def admit(self, family: Family) -> bool:
        return self._try_family(family, -1)

    def take(self, family: Family, home: Home) -> bool:
        """Settle an admitted family, unless the others could then not all be housed."""
        self._try_family(family, +1)
        self._add_homes(self._reach(home), home.accessible, -1)
        if self.spare.min() >= 0:
            return True
        self._add_homes(self._reach(home), home.accessible, +1)
        self._try_family(family, -1)
        return False

    def _reach(self, home: Home) -> int:
        """How many of the sizes it holds."""
        return bisect_right(self.sizes, home.capacity)

    def _add_homes(self, reach: int, accessible: bool, number: int) -> None:
        self.spare[:, :reach] += number
        if accessible:
            self.spare[:reach, reach:] += number

    def _try_family(self, family: Family, change: int) -> bool:
        # A family counts in just the entries that the least home that it fits counts in.
        reach = bisect_left(self.sizes, family.size) + 1
        self._add_homes(reach, family.needs_access, change)
        if self.spare.min() >= 0:
            return True
        self._add_homes(reach, family.needs_access, -change)
        return False


class Admission(NamedTuple):
    placed: list[int]  # in an order drawn by lot
    waitlist: list[int]
    spare_homes: SpareHomes


def admit(problem: Problem, rng: Random) -> Admission:
    drawn = rng.sample(range(len(problem.families)), len(problem.families))
    spare_homes = SpareHomes(problem)
    queue = sorted(drawn, key=lambda i: problem.families[i].priority)
    waitlist = [i for i in queue if not spare_homes.admit(problem.families[i])]
    waiting = set(waitlist)
    placed = [i for i in drawn if i not in waiting]
    rng.shuffle(placed)  # or those who scraped in would also lose every tie
    return Admission(placed, waitlist, spare_homes)
