"""The suites that a party could have if some of their residents left."""

from collections.abc import Iterator
from functools import lru_cache
from random import Random

import numpy as np
from numpy.typing import NDArray

from fairhall.engine.mechanisms.shared_rooms.contradictions import LARGEST_GROUP
from fairhall.engine.mechanisms.shared_rooms.method.housing import Group
from fairhall.engine.mechanisms.shared_rooms.method.parties.queue import FIXED
from fairhall.engine.mechanisms.shared_rooms.method.parties.seating import arrange
from fairhall.engine.mechanisms.shared_rooms.method.parties.tracked_housing import (
    ChangedSuites,
    TrackedHousing,
)
from fairhall.engine.mechanisms.shared_rooms.problem import Cohort

NOBODY = 2**30  # in place of a rank, where nobody need leave
FIRST_FEW = 8  # suites that are sorted before all the rest are
SAMPLE = 20  # suites looked at for each that is tried


class DisplacementIndex:
    """Arrays over all suites rule out nearly all of them at once; `in_the_way` decides the rest."""

    def __init__(self, housing: TrackedHousing, rank: list[int]) -> None:
        self.housing, self.rank, self._changed_suites = housing, rank, ChangedSuites(housing)
        suites = len(housing.suites)
        self._numbers: dict[Cohort | None, int] = {}
        self._cohort, self._spare, self._heads, self._earliest = np.zeros((4, suites), np.int32)
        # By size of party: the earliest rank that must leave for that many beds, the latest first.
        self._leaver = np.zeros((LARGEST_GROUP, suites), np.int32)
        self._suite_of = np.array(housing.suite_of)
        self._class_of = np.array([room.room_class for room in housing.rooms])
        self._category_of = np.array([room.category for room in housing.rooms])
        self._suites_of_categories = lru_cache(maxsize=2048)(self._suites_with)

    def empty_beds(self) -> int:
        self._catch_up()
        return int(self._spare.sum())

    def latest_first(self, party: Group, after: int) -> Iterator[int]:
        """Every suite that might take the party if those of a rank after this one left."""
        leaver = self._leavers(party)
        suites = np.flatnonzero(leaver > after)
        suites = self._suited(party, suites)
        order = -leaver[suites].astype(np.int64) * len(leaver) + suites
        if len(suites) > FIRST_FEW:
            few = np.argpartition(order, FIRST_FEW)[:FIRST_FEW]
            yield from suites[few[np.argsort(order[few])]].tolist()
            yield from suites[np.argsort(order)[FIRST_FEW:]].tolist()
        else:
            yield from suites[np.argsort(order)].tolist()

    def easily_cleared(self, party: Group, count: int, rng: Random) -> list[int]:
        """Some suites in which few are in the way: first part-empty ones, and then any."""
        suites = self._suited(party, np.flatnonzero(self._leavers(party) > FIXED))
        chosen: list[int] = []
        for among in (suites[self._spare[suites] > 0], suites):
            some = among[rng.sample(range(len(among)), min(len(among), SAMPLE * count))]
            own = self._cohort[some] == self._number(self.housing.students[party[0]].cohort)
            movers = np.where(own, len(party) - self._spare[some], self._heads[some])
            chosen += some[np.argsort(movers, kind="stable")[:count]].tolist()
        return list(dict.fromkeys(chosen))

    def in_the_way(self, party: Group, suite: int, after: int) -> list[Group] | None:
        """The latest parties, of a rank after this one, whose leaving lets the party in."""
        housing = self.housing
        later = [k for k in housing.residents(suite) if self.rank[k] > after]
        if not arrange(housing, party, suite, leaving := set(later)):
            return None
        later.sort(key=self.rank.__getitem__)
        going = []
        for others in dict.fromkeys(tuple(housing.bound_to(k)) for k in later):
            if arrange(housing, party, suite, leaving.difference(others)):
                leaving.difference_update(others)
            else:
                going.append(others)
        return list(going)

    def _leavers(self, party: Group) -> NDArray[np.int32]:
        """For each suite, a rank: the party has no beds there unless that or an earlier leaves."""
        self._catch_up()
        own = self._cohort == self._number(self.housing.students[party[0]].cohort)
        for_beds = self._leaver[len(party) - 1]
        for_cohort = np.where(own, NOBODY, self._earliest)
        leavers: NDArray[np.int32] = np.minimum(for_beds, for_cohort)
        return leavers

    def _suited(self, party: Group, suites: NDArray[np.intp]) -> NDArray[np.intp]:
        """Those that have, for each member, some room that the member may have."""
        for i in party if len(suites) else ():
            student = self.housing.students[i]
            suites = suites[self._suites_of_categories(student.categories)[suites]]
            if student.only_listed:
                listed = np.zeros(self.housing.problem.class_count, bool)
                listed[[c for c, value in student.class_values.items() if value > 0]] = True
                suites = suites[self._suites_of(listed[self._class_of])[suites]]
        return suites

    def _suites_with(self, categories: int) -> NDArray[np.bool_]:
        bits = [categories >> n & 1 for n in range(self._category_of.max() + 1)]
        return self._suites_of(np.array(bits, bool)[self._category_of])

    def _suites_of(self, rooms: NDArray[np.bool_]) -> NDArray[np.bool_]:
        suites = np.zeros(len(self.housing.suites), bool)
        suites[self._suite_of[rooms]] = True
        return suites

    def _number(self, cohort: Cohort | None) -> int:
        return self._numbers.setdefault(cohort, len(self._numbers))

    def _catch_up(self) -> None:
        housing = self.housing
        for suite in self._changed_suites.since_last_call():
            ranks = sorted((self.rank[k] for k in housing.residents(suite)), reverse=True)
            spare = housing.spare_beds(suite)
            self._cohort[suite] = self._number(housing.cohort_in(suite))
            self._spare[suite], self._heads[suite] = spare, len(ranks)
            self._earliest[suite] = ranks[-1] if ranks else NOBODY
            leavers = [NOBODY] * spare + ranks + [FIXED] * LARGEST_GROUP
            self._leaver[:, suite] = leavers[:LARGEST_GROUP]
