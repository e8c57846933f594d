"""Who lives where, and what the hard rules say about it. The assignment may break any of them."""

from collections import Counter
from collections.abc import Iterator
from enum import StrEnum
from functools import cache
from typing import NamedTuple

from mechanisms.shared_rooms.problem import Problem
from spreadsheets.table import Table


class Rule(StrEnum):
    POOL = "pool"
    ACCESS = "access"
    FIXED = "fixed"
    AVOID = "avoid"
    CAPACITY = "capacity"


class Bed(NamedTuple):
    room: int
    holder: int | None  # None: it is empty


class Housing:
    """An assignment by the numbers of its problem. A student with no usable row is unplaced."""

    def __init__(self, problem: Problem, assignments: Table) -> None:
        self.problem = problem
        self.unusable_rows: list[str] = []
        self.home = dict(sorted(self._read(assignments)))  # of the placed only
        self.living: list[list[int]] = [[] for _ in problem.rooms]
        for i, r in self.home.items():
            self.living[r].append(i)
        self.empty_beds = [  # below 0 in an overfull room
            room.capacity - len(living)
            for room, living in zip(problem.rooms, self.living, strict=True)
        ]
        self._pools_of_empty_bed: list[frozenset[str]] = []
        self._pools_of_held_bed: dict[int, frozenset[str]] = {}
        self._bind_pools()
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
                self.unusable_rows.append(f'"{student}" is not a student of this round.')
            elif first.setdefault(student, room) != room:
                self.unusable_rows.append(f'Student "{student}" is assigned more than once.')
            elif room in rooms:
                yield students[student], rooms[room]
            elif room:
                self.unusable_rows.append(
                    f'Student "{student}" is in "{room}", which is not a room of this round.'
                )

    def _bind_pools(self) -> None:
        shared = cache(frozenset[str])  # a campus has few different sets of pools
        for room, living in zip(self.problem.rooms, self.living, strict=True):
            pools = [self.problem.students[i].pool for i in living]
            heads = Counter(pools if room.pool is None else [*pools, room.pool])
            everyone = shared(tuple(heads))
            self._pools_of_empty_bed.append(everyone)
            for i, pool in zip(living, pools, strict=True):
                self._pools_of_held_bed[i] = everyone if heads[pool] > 1 else everyone - {pool}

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

    def pools_binding(self, bed: Bed) -> frozenset[str]:
        """The pools to which whoever takes the bed must belong: the room's and the roommates'."""
        if bed.holder is None:
            return self._pools_of_empty_bed[bed.room]
        return self._pools_of_held_bed[bed.holder]

    def rule_against_taking(self, i: int, bed: Bed) -> Rule | None:
        """What keeps the student out of a bed once its holder has gone."""
        student = self.problem.students[i]
        if student.fixed_room is not None:
            return Rule.FIXED
        if not self.pools_binding(bed) <= {student.pool}:
            return Rule.POOL
        if student.needs_access and not self.problem.rooms[bed.room].accessible:
            return Rule.ACCESS
        for k in student.avoids:
            if k != bed.holder and self.home.get(k) == bed.room:
                return Rule.AVOID
        return Rule.CAPACITY if self.empty_beds[bed.room] < 0 else None

    def rule_closing(self, i: int, bed: Bed) -> Rule | None:
        """What stops a move to an empty bed or a swap with a holder. None: the bed is open."""
        rule = self.rule_against_taking(i, bed)
        if rule or bed.holder is None:
            return rule
        return self.rule_against_taking(bed.holder, Bed(self.home[i], i))

    def broken_rules(self) -> list[str]:
        sentences = list(self.unusable_rows)
        for r in range(len(self.living)):
            sentences += self._broken_in_room(r)
        for i in range(len(self.problem.students)):
            sentences += self._broken_for_student(i)
        return sentences

    def _broken_in_room(self, r: int) -> Iterator[str]:
        room = self.problem.rooms[r]
        if self.empty_beds[r] < 0:
            beds = "1 bed" if room.capacity == 1 else f"{room.capacity} beds"
            yield f'Room "{room.id}" has {beds} but holds {len(self.living[r])} students.'
        if room.pool is None and len(mixed := self.pools_binding(Bed(r, None))) > 1:
            pools = ", ".join(f'"{pool}"' if pool else "no pool" for pool in sorted(mixed))
            yield f'Room "{room.id}" mixes pools: {pools}.'

    def _broken_for_student(self, i: int) -> Iterator[str]:
        student, r = self.problem.students[i], self.home.get(i)
        who = f'Student "{student.id}"'
        if student.fixed_room is not None and student.fixed_room != r:
            instead = "has no bed" if r is None else f'is in "{self.problem.rooms[r].id}"'
            due = self.problem.rooms[student.fixed_room].id
            yield f'{who} is fixed in room "{due}" but {instead}.'
        if r is None:
            return
        room = self.problem.rooms[r]
        if room.pool not in (None, student.pool):
            yield f'{who} is in room "{room.id}", which is only for pool "{room.pool}".'
        if student.needs_access and not room.accessible:
            yield f'{who} needs access, but room "{room.id}" is not accessible.'
        for k in sorted(student.avoids):
            if k > i and self.home.get(k) == r:
                other = self.problem.students[k].id
                yield f'{who} shares room "{room.id}" with "{other}", but they must be kept apart.'
