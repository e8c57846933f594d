"""In a round of a dozen students, every set of them that can still be housed, avoid pairs and all.

A set of students is a number with one bit each, and a family of sets a number with one bit for
each such number. Adding a student to every set of a family is then one mask and one shift.
"""

from collections.abc import Hashable
from itertools import groupby

from fairhall.engine.mechanisms.shared_rooms.method.draw import tier
from fairhall.engine.mechanisms.shared_rooms.method.housing import Group, Housing
from fairhall.engine.mechanisms.shared_rooms.problem import Problem

MOST_STUDENTS, MOST_ROOMS = 12, 12


def is_tiny(problem: Problem) -> bool:
    return len(problem.students) <= MOST_STUDENTS and len(problem.rooms) <= MOST_ROOMS


def best_admission(empty: Housing, queue: list[int]) -> list[int]:
    """The most of each tier in turn who can be housed, and of equals the earliest tickets."""
    family = _housable(empty, queue)
    tiers = groupby(range(len(queue)), key=lambda n: tier(empty.students[queue[n]]))
    places = [list(members) for _, members in tiers]

    def merit(chosen: int) -> list[tuple[int, list[int]]]:
        taken = ([chosen >> n & 1 for n in members] for members in places)
        return [(sum(bits), bits) for bits in taken]

    sets = (chosen for chosen in range(1 << len(queue)) if family >> chosen & 1)
    best = max(sets, key=merit)
    return [i for n, i in enumerate(queue) if best >> n & 1]


class Completions:
    """Keeps a bed for every admitted student while others pick, by trying all ways to finish."""

    def __init__(self, housing: Housing, waiting: list[int]) -> None:
        self.housing, self.waiting = housing, waiting

    def bucket(self, r: int) -> Hashable:
        return r

    def allows(self, group: Group, r: int) -> bool:
        after = self.housing.copy()
        for i in group:
            after.move(i, r)
        rest = [i for i in self.waiting if i not in group]
        return _housable(after, rest).bit_length() == 1 << len(rest)

    def record(self, group: Group, r: int) -> None:
        self.waiting = [i for i in self.waiting if i not in group]


def _housable(housing: Housing, waiting: list[int]) -> int:
    """The family of the sets of waiting students that the free beds can take."""
    everything = (1 << (1 << len(waiting))) - 1
    lacking = [everything // ((1 << (1 << n)) + 1) for n in range(len(waiting))]

    def fill(r: int, family: int, group: list[int], start: int) -> int:
        grown = family
        for n in range(start, len(waiting)):
            larger = [*group, waiting[n]]
            if (able := family & lacking[n]) and housing.fits(larger, r):
                grown |= fill(r, able << (1 << n), larger, n + 1)
        return grown

    family = 1  # only the empty set
    for r in range(len(housing.rooms)):
        family = fill(r, family, [], 0)
    return family
