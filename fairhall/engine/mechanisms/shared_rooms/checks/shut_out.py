"""The rules that leave a party no room, even on a campus with only the fixed students in."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

from fairhall.engine.mechanisms.shared_rooms.checks.fit import Campus
from fairhall.engine.mechanisms.shared_rooms.checks.rules import (
    Rule,
    is_off_limits,
    rule_of_sharing,
    rules_of_category,
)
from fairhall.engine.mechanisms.shared_rooms.problem import Cohort, Problem


class Obstacles:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._known: dict[object, list[Rule]] = {}

    @cached_property
    def campus(self) -> Campus:
        return Campus(self.problem)

    def of_student(self, i: int) -> list[Rule]:
        """The rules that stand between the student, taken alone, and the nearest rooms.

        Those are the rooms that the fewest rules close. It is empty if one is open.
        """
        if self.campus.fits((i,)):
            return []
        student = self.problem.students[i]
        key = i if student.only_listed or student.avoids else (student.cohort, student.needs)
        if key not in self._known:
            closings = set(self._closings(i)) or {frozenset([Rule.CAPACITY])}
            fewest = min(map(len, closings))
            rules = {rule for closing in closings if len(closing) == fewest for rule in closing}
            self._known[key] = [rule for rule in Rule if rule in rules]
        return self._known[key]

    def of_member(self, i: int) -> list[Rule]:
        """The same, or else the group, if it may not split and fits nowhere."""
        group = self.problem.students[i].group
        if (own := self.of_student(i)) or group is None or group.may_split:
            return own
        return [] if self.campus.fits(self.problem.party_of(i)) else [Rule.GROUP]

    @cached_property
    def largest_suite(self) -> int:
        beds = self.campus.empty_beds
        return max((sum(beds[r] for r in rooms) for rooms in self.problem.suites), default=0)

    @cached_property
    def _alike(self) -> Sequence[tuple[frozenset[Cohort], int, set[int]]]:
        """For each category and set of cohorts with an empty bed: those, a room, the classes."""
        rooms = defaultdict(list)
        for r, room in enumerate(self.problem.rooms):
            if self.campus.empty_beds[r] > 0:
                cohorts = frozenset(self.campus.cohorts[self.problem.suite_of[r]])
                rooms[cohorts, room.category].append(r)
        return [
            (cohorts, own[0], {self.problem.rooms[r].room_class for r in own})
            for (cohorts, _), own in rooms.items()
        ]

    def _closings(self, i: int) -> Iterator[frozenset[Rule]]:
        student = self.problem.students[i]
        for cohorts, r, classes in self._alike:
            rules = set(rules_of_category(student, self.problem.rooms[r]))
            if rule := rule_of_sharing(student, cohorts):
                rules.add(rule)
            if student.only_listed and all(
                is_off_limits(student, c) for c in classes.intersection(student.class_values)
            ):
                rules.add(Rule.ONLY_LISTED)
            yield frozenset(rules or [Rule.AVOID])  # nothing else can have closed such a room
