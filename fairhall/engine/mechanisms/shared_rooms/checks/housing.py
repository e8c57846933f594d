"""Who lives where, and what the hard rules say about it. The assignment may break any of them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.shared_rooms.checks.rules import Rule, rule_of_room, rule_of_sharing
from fairhall.engine.mechanisms.shared_rooms.problem import Cohort, Problem
from fairhall.engine.spreadsheets.table import Table

FATES = WHOLE, SPLIT, WAITLISTED = "whole", "split", "waitlisted"


class Bed(NamedTuple):
    room: int
    holder: int | None  # None: it is empty


class Housing:
    """An assignment by the numbers of its problem. A student with no usable row is unplaced."""

    def __init__(self, problem: Problem, assignments: Table) -> None:
        self.problem = problem
        self.unusable_rows: list[str] = []
        self.home = dict(sorted(self._read(assignments)))  # of the placed only
        self.living: list[list[int]] = [[] for _room in problem.rooms]
        for i, r in self.home.items():
            self.living[r].append(i)
        self.empty_beds = [  # below 0 in an overfull room
            room.capacity - len(living)
            for room, living in zip(problem.rooms, self.living, strict=True)
        ]
        self.cohorts_in: list[frozenset[Cohort]] = []  # by suite
        self._cohorts_beside: dict[int, frozenset[Cohort]] = {}  # by student
        self._bind_cohorts()
        self.in_whole_group = {
            i
            for members in problem.groups.values()
            if members[0] in self.home and len(set(map(self.suite_of, members))) == 1
            for i in members
        }
        self.value = {i: problem.value(i, r) for i, r in self.home.items()}
        self.company = {
            i: problem.sign * sum(self.home.get(k) == r for k in problem.students[i].links)
            for i, r in self.home.items()
        }

    def _read(self, assignments: Table) -> Iterator[tuple[int, int]]:
        students, rooms = self.problem.student_number, self.problem.room_number
        first: dict[str, str] = {}
        for student, room in assignments.rows("student_id", "room"):
            if student not in students:
                self.unusable_rows.append(
                    _('"%(student)s" is not a student of this round.') % {"student": student}
                )
            elif first.setdefault(student, room) != room:
                self.unusable_rows.append(
                    _('Student "%(student)s" is assigned more than once.') % {"student": student}
                )
            elif room in rooms:
                yield students[student], rooms[room]
            elif room:
                self.unusable_rows.append(
                    _('Student "%(student)s" is in "%(room)s", which is not a room of this round.')
                    % {"student": student, "room": room}
                )

    def _bind_cohorts(self) -> None:
        shared = cache(frozenset[Cohort])  # a campus has few different sets of cohorts
        for rooms in self.problem.suites:
            cohorts = {i: self.problem.students[i].cohort for r in rooms for i in self.living[r]}
            heads = Counter(cohorts.values())
            everyone = shared(tuple(heads))
            self.cohorts_in.append(everyone)
            for i, cohort in cohorts.items():
                self._cohorts_beside[i] = everyone if heads[cohort] > 1 else everyone - {cohort}

    def suite_of(self, i: int) -> int | None:
        return self.problem.suite_of[self.home[i]] if i in self.home else None

    def fate_of(self, group: Sequence[int]) -> str:
        if group[0] in self.in_whole_group:
            return WHOLE
        return SPLIT if any(i in self.home for i in group) else WAITLISTED

    def utility(self, i: int) -> int:
        return self.value[i] + self.problem.friend_weight * self.company[i]

    def is_fixed(self, i: int) -> bool:
        return self.problem.students[i].fixed_room is not None

    def beds(self, r: int) -> Iterator[Bed]:
        """The beds of a room, of which one stands for all that are empty."""
        if self.empty_beds[r] > 0:
            yield Bed(r, None)
        for holder in self.living[r]:
            yield Bed(r, holder)

    def cohorts_binding(self, bed: Bed) -> frozenset[Cohort]:
        """The cohorts of those with whom whoever takes the bed would share a suite."""
        if bed.holder is None:
            return self.cohorts_in[self.problem.suite_of[bed.room]]
        return self._cohorts_beside[bed.holder]

    def rule_against_taking(self, i: int, bed: Bed) -> Rule | None:
        """What keeps the student out of a bed once its holder has gone."""
        student, suite = self.problem.students[i], self.problem.suite_of[bed.room]
        if student.fixed_room is not None:
            return Rule.FIXED
        sharing = rule_of_sharing(student, self.cohorts_binding(bed))
        if sharing is Rule.POOL:
            return sharing
        if rule := rule_of_room(student, self.problem.rooms[bed.room]) or sharing:
            return rule
        for k in student.avoids:
            if k != bed.holder and self.suite_of(k) == suite:
                return Rule.AVOID
        if student.group and self.suite_of(i) != suite:
            waits_whole = i not in self.home and not student.group.may_split
            if waits_whole or i in self.in_whole_group:
                return Rule.GROUP
        return Rule.CAPACITY if self.empty_beds[bed.room] < 0 else None

    def rule_closing(self, i: int, bed: Bed) -> Rule | None:
        """What stops a move to an empty bed or a swap with a holder. None: the bed is open."""
        rule = self.rule_against_taking(i, bed)
        if rule or bed.holder is None:
            return rule
        if rule := self.rule_against_taking(bed.holder, Bed(self.home[i], i)):
            return rule
        tiers = self.problem.tiers
        return Rule.PRIORITY if self.problem.seniority and tiers[bed.holder] < tiers[i] else None
