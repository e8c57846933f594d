"""A shared-rooms round as numbers: what the mechanisms, the checks and the explanations all read.

Students and rooms are sorted by ID and known by their position, so that the order of the rows
changes nothing. Values are whole numbers, in units of 1 / `Problem.scale`.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any

from fairhall.engine.mechanisms.preferences import Choice
from fairhall.engine.mechanisms.shared_rooms.categories import Attributes, Needs
from fairhall.engine.mechanisms.shared_rooms.office_rules import Membership
from fairhall.engine.mechanisms.shared_rooms.options import Options
from fairhall.engine.spreadsheets.table import Tables

Cohort = tuple[str, ...]  # a pool and an answer to each of `Problem.same`; only equals share


@dataclass(frozen=True, slots=True)
class Room:
    id: str
    building: str
    room_type: str
    suite: str  # empty: it is a suite by itself
    capacity: int  # without the held beds
    held: int
    pool: str | None  # of any room of its suite; None: any one pool
    accessible: bool
    attributes: Attributes
    category: int  # no student's rules tell two rooms of one category apart
    room_class: int  # no preference tells two rooms of one class apart
    row: int  # its position in the table of rooms


@dataclass(frozen=True, slots=True)
class Student:
    id: str
    pool: str  # the empty pool is a pool like any other
    cohort: Cohort
    needs_access: bool
    needs: Needs
    categories: int  # a bit for each category of room that meets the needs
    only_listed: bool
    group: Membership | None
    priority: Decimal | None  # the group's, if in one; lower goes first, and None last
    fixed_room: int | None
    choices: tuple[Choice, ...]  # best first
    class_values: Mapping[int, int]  # by class; 0 where absent
    links: frozenset[int]  # friends, or in a round of dislikes those disliked; symmetric
    avoids: frozenset[int]  # symmetric
    named: frozenset[int]  # whom this student's own rows name as friends, or as disliked
    habits: tuple[str, ...]  # an answer to each of `Problem.habits`, in lower case; "" if none
    row: int  # the position in the table of students


@dataclass(frozen=True)
class Problem:
    students: tuple[Student, ...]
    rooms: tuple[Room, ...]
    class_count: int  # of room classes
    scale: int  # the whole number that stands for a utility of 1
    friend_weight: int
    sign: int  # the company that one link gives: 1 among friends, -1 among dislikes
    ranked: bool  # the preferences are ranks, not values
    habits: tuple[str, ...]  # the names of the habit columns
    same: tuple[str, ...]  # the names of the columns on which those who share must agree
    has_office_rules: bool  # whether any of the office's rules is in use
    options: Options
    tables: Tables  # as given, so that a warning can name its row

    def value(self, student: int, room: int) -> int:
        return self.students[student].class_values.get(self.rooms[room].room_class, 0)

    def suits(self, student: int, room: int) -> bool:
        """Whether the student may have the room, whoever else lives there."""
        who, where = self.students[student], self.rooms[room]
        return who.categories >> where.category & 1 == 1 and (
            not who.only_listed or who.class_values.get(where.room_class, 0) > 0
        )

    def differences(self, students: Sequence[Student]) -> list[str]:
        """The `same_*` columns on which these students disagree."""
        columns = enumerate(self.same, start=1)
        return [name for n, name in columns if len({s.cohort[n] for s in students}) > 1]

    @cached_property
    def seniority(self) -> bool:
        """Whether priority also earns the better room."""
        return self.options.priority == "rooms"

    @cached_property
    def tiers(self) -> Sequence[int]:
        """Each student's priority as a place among the priorities, from 0."""
        given = sorted({s.priority for s in self.students if s.priority is not None})
        place = {priority: n for n, priority in enumerate([*given, None])}
        return [place[student.priority] for student in self.students]

    @cached_property
    def suite_of(self) -> Sequence[int]:
        numbers: dict[object, int] = {}
        keys = ((room.building, room.suite) if room.suite else room.id for room in self.rooms)
        return [numbers.setdefault(key, len(numbers)) for key in keys]

    @cached_property
    def suites(self) -> Sequence[Sequence[int]]:
        """The rooms of each suite."""
        rooms = defaultdict(list)
        for r, suite in enumerate(self.suite_of):
            rooms[suite].append(r)
        return list(rooms.values())

    @cached_property
    def groups(self) -> Mapping[str, Sequence[int]]:
        """The members of each group, by its ID."""
        members = defaultdict(list)
        for i, student in enumerate(self.students):
            if student.group:
                members[student.group.id].append(i)
        return dict(members)

    def party_of(self, student: int) -> Sequence[int]:
        """The student's group, or the student alone."""
        group = self.students[student].group
        return self.groups[group.id] if group else (student,)

    @cached_property
    def plain(self) -> bool:
        """Whether the round has no access need, fixed room, avoid pair or office rule."""
        return not self.has_office_rules and not any(
            s.needs_access or s.avoids or s.fixed_room is not None for s in self.students
        )

    @cached_property
    def student_number(self) -> Mapping[str, int]:
        return {student.id: i for i, student in enumerate(self.students)}

    @cached_property
    def room_number(self) -> Mapping[str, int]:
        return {room.id: r for r, room in enumerate(self.rooms)}


@lru_cache(maxsize=4096)
def split_tags(text: str) -> frozenset[str]:
    """The tags in a cell. Commas or semicolons part them; case and outer spaces do not count."""
    return frozenset(tag.strip().casefold() for tag in re.split("[,;]", text)) - {""}


def may_have(student: Mapping[str, Any], room: Mapping[str, Any]) -> bool:
    """Whether to offer the room to the student, given their typed rows; cells may be absent.

    It leaves out the student's own list and ceiling, and knows nothing of the rest of a suite.
    """
    return (
        room["capacity"] > (room.get("held_beds") or 0)
        and (not room.get("pool") or room["pool"] == student.get("pool"))
        and bool(room.get("accessible") or not student.get("needs_access"))
        and split_tags(student.get("requires") or "") <= split_tags(room.get("tags") or "")
        and split_tags(room.get("requires") or "") <= split_tags(student.get("tags") or "")
    )
