"""Whether a party fits in a campus that fills up, student by student, from the fixed ones."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from fairhall.engine.mechanisms.shared_rooms.checks.rules import rule_of_room
from fairhall.engine.mechanisms.shared_rooms.problem import Cohort, Problem

_Plan = tuple[tuple[int, int, int], ...]  # the class, category and empty beds of a suite's rooms
_Buckets = dict[_Plan, dict[int, None]]


class Campus:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.empty_beds = [room.capacity for room in problem.rooms]
        self.cohorts: list[set[Cohort]] = [set() for _ in problem.suites]
        self.suite_of: dict[int, int] = {}  # by student
        # By the cohort that lives there and by class, of which None means any.
        self._buckets: dict[tuple[Cohort | None, int | None], _Buckets] = defaultdict(dict)
        self._filed: dict[int, tuple[Cohort | None, _Plan]] = {}
        self._stale = dict.fromkeys(range(len(problem.suites)))
        self._known: dict[object, bool] = {}
        for i, student in enumerate(problem.students):
            if student.fixed_room is not None:
                self.add(i, student.fixed_room)

    def add(self, i: int, r: int) -> None:
        suite = self.suite_of[i] = self.problem.suite_of[r]
        self.empty_beds[r] -= 1
        self.cohorts[suite].add(self.problem.students[i].cohort)
        self._stale[suite] = None
        self._known.clear()

    def fits(self, party: Sequence[int]) -> bool:
        """Whether some suite can take all of the party while nobody else moves."""
        members = [self.problem.students[i] for i in party]
        if any(student.only_listed or student.avoids for student in members):
            return self._search(party)
        key = tuple((student.cohort, student.categories) for student in members)
        if key not in self._known:
            self._known[key] = self._search(party)
        return self._known[key]

    def _search(self, party: Sequence[int]) -> bool:
        members = [self.problem.students[i] for i in party]
        if any(s.cohort != members[0].cohort or not s.avoids.isdisjoint(party) for s in members):
            return False
        self._refile()
        shunned = {self.suite_of.get(k) for student in members for k in student.avoids}
        lists = (student.class_values for student in members if student.only_listed)
        classes: Iterable[int | None] = next(lists, [None])
        for key in ((cohort, c) for c in classes for cohort in (members[0].cohort, None)):
            for plan, suites in self._buckets.get(key, {}).items():
                if sum(beds for _, _, beds in plan) >= len(party):
                    suite = next((s for s in suites if s not in shunned), None)
                    if suite is not None and self._has_beds(party, suite):
                        return True
        return False

    def _has_beds(self, party: Sequence[int], suite: int) -> bool:
        """Hall's condition: any of the members may, between them, have as many beds as they are."""
        problem, rooms = self.problem, list(self._vacant_rooms(suite))
        unions: list[tuple[int, frozenset[int]]] = [(0, frozenset())]
        for i in party:
            student = problem.students[i]
            own = [r for r in rooms if rule_of_room(student, problem.rooms[r]) is None]
            larger = {(count + 1, union.union(own)) for count, union in unions}
            if any(sum(self.empty_beds[r] for r in union) < count for count, union in larger):
                return False
            unions = list({*unions, *larger})
        return True

    def _vacant_rooms(self, suite: int) -> Iterator[int]:
        return (r for r in self.problem.suites[suite] if self.empty_beds[r] > 0)

    def _refile(self) -> None:
        rooms = self.problem.rooms
        for suite in self._stale:
            if filed := self._filed.pop(suite, None):
                for buckets in self._places(*filed):
                    del buckets[filed[1]][suite]
                    if not buckets[filed[1]]:
                        del buckets[filed[1]]
            vacant = self._vacant_rooms(suite)
            plan = tuple(
                (rooms[r].room_class, rooms[r].category, self.empty_beds[r]) for r in vacant
            )
            if plan and len(self.cohorts[suite]) < 2:
                filed = self._filed[suite] = min(self.cohorts[suite], default=None), plan
                for buckets in self._places(*filed):
                    buckets.setdefault(plan, {})[suite] = None
        self._stale = {}

    def _places(self, cohort: Cohort | None, plan: _Plan) -> list[_Buckets]:
        return [self._buckets[cohort, c] for c in chain([None], {c for c, _, _ in plan})]
