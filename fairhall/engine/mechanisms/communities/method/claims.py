"""Turns that claim a score and not a student, so that wishes can choose among equals afterwards."""

from bisect import bisect_right
from collections import defaultdict

import numpy as np

from fairhall.engine.mechanisms.communities.method.instance import Instance
from fairhall.engine.mechanisms.communities.problem import Flags

NOBODY = -1


class _Ranking:
    """One community's students, best first, and the class of equal score that it claims in."""

    def __init__(self, instance: Instance, i: int) -> None:
        self.students: memoryview = instance.best_first[i].data
        self.demerits = (-instance.score[i, instance.best_first[i]]).data  # rising, for bisection
        self.start = self.end = 0  # of the class
        self.cursor = 0  # all of the class before it are held
        # Once all of the class are held: its members by holder. Entries may be out of date.
        self.held_by: dict[int, list[int]] | None = None
        self.claimed: list[int] = []

    @property
    def members(self) -> memoryview:
        return self.students[self.start : self.end]


class Claims:
    """Keeps a provisional holder for each claimed student, so that every claim can be met.

    A claim takes an unheld member of its class, or shifts students along a path of classes to one
    that has such a member. If there is no path, the classes met hold just their own members, and
    those are settled for good. So each community has one open class at most, and a search is over
    communities, not students.
    """

    def __init__(self, instance: Instance) -> None:
        self.rankings = [_Ranking(instance, i) for i in range(instance.n)]
        self.holder = [NOBODY] * instance.m
        self.settled = bytearray(instance.m)
        self.watchers: dict[int, list[dict[int, list[int]]]] = defaultdict(list)

    @property
    def held(self) -> Flags:
        return np.not_equal(self.holder, NOBODY)

    def claim(self, i: int, only_positive: bool = False) -> bool:
        """Claims for community i the highest score that can still be met, if there is one."""
        ranking = self.rankings[i]
        while ranking.start < ranking.end or self._open_class(ranking):
            score = -ranking.demerits[ranking.start]
            if only_positive and score <= 0:
                return False
            if self._add_holding(i):
                ranking.claimed.append(score)
                return True
        return False

    def _open_class(self, ranking: _Ranking) -> bool:
        start, students, settled = ranking.end, ranking.students, self.settled
        count = len(students)
        while start < count and settled[students[start]]:
            start += 1
        ranking.start = ranking.cursor = ranking.end = start
        if start < count:
            ranking.end = bisect_right(ranking.demerits, ranking.demerits[start], start)
        return start < count

    def _add_holding(self, first: int) -> bool:
        if self._take_unheld(first):
            return True
        reached_by: dict[int, tuple[int, int]] = {}  # who takes which student from each community
        queue = [first]
        for taker in queue:
            for giver, students in self._held_members(taker).items():
                if giver == first or giver in reached_by:
                    continue
                while students and (self.settled[p := students[-1]] or self.holder[p] != giver):
                    students.pop()
                if students:
                    reached_by[giver] = (taker, students[-1])
                    if self._take_unheld(giver):
                        self._shift(giver, reached_by)
                        return True
                    queue.append(giver)
        for i in queue:
            self._close_class(self.rankings[i])
        return False

    def _take_unheld(self, i: int) -> bool:
        ranking, holder = self.rankings[i], self.holder
        while ranking.cursor < ranking.end:
            student = ranking.students[ranking.cursor]
            ranking.cursor += 1
            if holder[student] == NOBODY:
                holder[student] = i
                return True
        return False

    def _held_members(self, i: int) -> dict[int, list[int]]:
        ranking = self.rankings[i]
        if ranking.held_by is None:
            ranking.held_by = defaultdict(list)
            for student in ranking.members:
                if not self.settled[student]:
                    ranking.held_by[self.holder[student]].append(student)
                    self.watchers[student].append(ranking.held_by)
        return ranking.held_by

    def _shift(self, giver: int, reached_by: dict[int, tuple[int, int]]) -> None:
        while giver in reached_by:
            taker, student = reached_by[giver]
            self.holder[student] = taker
            for held_by in self.watchers[student]:
                held_by[taker].append(student)
            giver = taker

    def _close_class(self, ranking: _Ranking) -> None:
        for student in ranking.members:
            self.settled[student] = True
            self.watchers.pop(student, None)
        ranking.start, ranking.held_by = ranking.end, None
