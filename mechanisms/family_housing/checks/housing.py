"""Who lives where in any assignment, and the hard rules that it breaks."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from mechanisms.family_housing.problem import Array, Family, Home, Problem
from spreadsheets.table import Table


class Housing:
    """An assignment. Its lists and arrays have a place for each placed family, in order of ID."""

    def __init__(self, problem: Problem, assignments: Table) -> None:
        self.problem = problem
        self._misread: list[str] = []
        found = self._read(assignments)
        numbers = sorted(found)
        self.families = [problem.families[i] for i in numbers]
        self.waiting = [f for i, f in enumerate(problem.families) if i not in found]
        self.homes = [found[i][0] for i in numbers]
        self.cents = [found[i][1] for i in numbers]
        self.type = np.array([home.type for home in self.homes], int)
        self.fits: Array = problem.fits[numbers]
        self.value: Array = problem.value[numbers]
        self.per: Array = problem.per[numbers]
        self.own: Array = self.value[np.arange(len(numbers)), self.type]

    @cached_property
    def vacancies(self) -> Array:
        """How many homes of each type are empty."""
        taken = np.array([home.type for home in set(self.homes)], int)
        return self.problem.count - np.bincount(taken, minlength=len(self.problem.types))

    @cached_property
    def covets(self) -> Array:
        """By family and type: one such home is empty, and the family prefers it to its own."""
        return np.asarray((self.value > self.own[:, None]) & (self.vacancies > 0))

    @property
    def wishful(self) -> Array:
        """Who prefers an empty home."""
        return np.asarray(self.covets.any(axis=1))

    @cached_property
    def nodes(self) -> list[list[int]]:
        """The families of one weight in one type of home, who look alike to others."""
        alike = defaultdict(list)
        for i, key in enumerate(zip(self.type.tolist(), self.per.tolist(), strict=True)):
            alike[key].append(i)
        return list(alike.values())

    def ids(self, chosen: Array) -> list[str]:
        return [self.families[i].id for i in np.flatnonzero(chosen)]

    def broken_rules(self) -> list[str]:
        return [
            *self._misread,
            *self._shared_homes(),
            *self._misfits(),
            *self.departures,
            *self._overpaid(),
        ]

    @cached_property
    def departures(self) -> list[str]:
        return [*self._passed_over(), *self._left_empty()]

    def _read(self, assignments: Table) -> dict[int, tuple[Home, int]]:
        found, seen = {}, set()
        for id, room, subsidy in assignments.rows("family_id", "room", "subsidy"):
            cents = int((subsidy or 0) * 100)
            if id not in self.problem.family_number:
                self._misread.append(f"Family {id} is not in this round.")
            elif id in seen:
                self._misread.append(f"Family {id} is listed more than once.")
            elif room in self.problem.home_by_id:
                found[self.problem.family_number[id]] = self.problem.home_by_id[room], cents
            elif room:
                self._misread.append(f"Family {id} has home {room}, which is not in this round.")
            elif cents:
                self._misread.append(f"Family {id} has a subsidy but no home.")
            seen.add(id)
        return found

    def _shared_homes(self) -> Iterator[str]:
        tenants = defaultdict(list)
        for family, home in zip(self.families, self.homes, strict=True):
            tenants[home.id].append(family.id)
        for id, ids in tenants.items():
            if len(ids) > 1:
                yield f"Home {id} is given to {len(ids)} families: {', '.join(ids)}."

    def _misfits(self) -> Iterator[str]:
        for family, home in zip(self.families, self.homes, strict=True):
            if family.size > home.capacity:
                yield (
                    f"Family {family.id} has {family.size} people, "
                    f"but home {home.id} holds {home.capacity}."
                )
            if family.needs_access and not home.accessible:
                yield f"Family {family.id} needs access, but home {home.id} is not accessible."

    def _passed_over(self) -> Iterator[str]:
        """Of waiting families with the same needs, the first has the strongest case."""
        first: dict[tuple[int, bool], Family] = {}
        for family in sorted(self.waiting, key=lambda family: family.priority):
            first.setdefault((family.size, family.needs_access), family)
        for family in first.values():
            ahead = [other for other in self.families if other.priority <= family.priority]
            if _can_house([*ahead, family], self.problem.homes):
                yield (
                    f"Family {family.id} has no home, although it could be housed "
                    "with every placed family of the same or an earlier priority."
                )

    def _left_empty(self) -> Iterator[str]:
        if self.problem.fill:
            taken = set(self.homes)
            for i in np.flatnonzero(self.wishful):
                alike = self.problem.types[int(self.covets[i].argmax())]
                empty = next(home for home in alike if home not in taken)
                yield f"Family {self.families[i].id} prefers home {empty.id}, which is empty."

    def _overpaid(self) -> Iterator[str]:
        total, budget = sum(self.cents), self.problem.budget
        if total and not self.problem.pays:
            yield f"Subsidies total {_money(total)}, but this mechanism pays none."
        if budget is not None and total > budget:
            yield f"Subsidies total {_money(total)}, which is over the budget of {_money(budget)}."


def _can_house(families: Sequence[Family], homes: Sequence[Home]) -> bool:
    """Those who need access take the smallest homes that do; the rest are compared by size."""
    accessible = sorted(home.capacity for home in homes if home.accessible)
    for size in (family.size for family in families if family.needs_access):
        if (smallest := bisect_left(accessible, size)) == len(accessible):
            return False
        del accessible[smallest]
    left = sorted(accessible + [h.capacity for h in homes if not h.accessible], reverse=True)
    sizes = sorted((family.size for family in families if not family.needs_access), reverse=True)
    return len(sizes) <= len(left) and all(a <= b for a, b in zip(sizes, left, strict=False))


def _money(cents: int) -> str:
    return f"{cents // 100:,}.{cents % 100:02}"
