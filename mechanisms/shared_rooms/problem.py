"""A shared-rooms round as numbers: what the mechanisms, the checks and the explanations all read.

Students and rooms are sorted by ID and known by their position, so that the order of the rows
changes nothing. Values are whole numbers, in units of 1 / `Problem.scale`.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, cached_property, lru_cache
from typing import Any

from mechanisms.preferences import Choice, Lots, read_lists, to_whole
from mechanisms.shared_rooms.categories import Categories, Needs, Terms
from mechanisms.shared_rooms.contradictions import contradictions
from mechanisms.shared_rooms.office import Membership, memberships, office_columns, same_columns
from mechanisms.shared_rooms.options import Options
from mechanisms.shared_rooms.tables import HABIT_PREFIX
from spreadsheets.faults import BadInput
from spreadsheets.table import Table, Tables

Cohort = tuple[str, ...]  # a pool and an answer to each of `Problem.same`; only equals share

_NOBODY: frozenset[int] = frozenset()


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
    terms: Terms
    category: int  # no student's rules tell two rooms of one category apart
    lot: int  # no preference tells two rooms of one lot apart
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
    worth: Mapping[int, int]  # by lot; 0 where absent
    links: frozenset[int]  # friends, or in a round of dislikes those disliked; symmetric
    avoids: frozenset[int]  # symmetric
    named: frozenset[int]  # whom this student's own rows name as friends, or as disliked
    habits: tuple[str, ...]  # an answer to each of `Problem.habits`, in lower case; "" if none
    row: int  # the position in the table of students


@dataclass(frozen=True)
class Problem:
    students: tuple[Student, ...]
    rooms: tuple[Room, ...]
    lots: int  # how many there are
    scale: int  # the whole number that stands for a utility of 1
    friend_weight: int
    sign: int  # the company that one link gives: 1 among friends, -1 among dislikes
    ranked: bool  # the preferences are ranks, not values
    habits: tuple[str, ...]  # the names of the habit columns
    same: tuple[str, ...]  # the names of the columns on which those who share must agree
    office: bool  # whether any of the office's rules is in use
    options: Options
    tables: Tables  # as given, so that a warning can name its row

    def value(self, student: int, room: int) -> int:
        return self.students[student].worth.get(self.rooms[room].lot, 0)

    def suits(self, student: int, room: int) -> bool:
        """Whether the student may have the room, whoever else lives there."""
        who, where = self.students[student], self.rooms[room]
        return who.categories >> where.category & 1 == 1 and (
            not who.only_listed or who.worth.get(where.lot, 0) > 0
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
        return not self.office and not any(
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


def build(tables: Tables, options: Options) -> Problem:
    """Raises BadInput with every contradiction among the rules."""
    people, preferences = tables["students"], tables["preferences"]
    lists = read_lists(preferences, "student_id", also_exact=[options.friend_weight])
    lots = Lots.of(tables["rooms"], preferences)
    terms = _read_terms(tables["rooms"])
    needs = _read_needs(people, terms)
    categories = Categories((terms[row] for row in _by_id(tables["rooms"])), set(needs))
    rooms = tuple(_read_rooms(tables["rooms"], lots, terms, categories))
    habits = tuple(sorted(name for name in people.header if name.startswith(HABIT_PREFIX)))
    students = _read_students(
        tables, options, rooms, lots, lists.choices, habits, needs, categories
    )
    problem = Problem(
        students=tuple(students),
        rooms=rooms,
        lots=lots.count,
        scale=lists.scale,
        friend_weight=to_whole(options.friend_weight, lists.scale),
        sign=-1 if options.roommates == "dislikes" else 1,
        ranked=lists.ranked,
        habits=habits,
        same=same_columns(people),
        office=options.priority == "rooms" or any(office_columns(tables)),
        options=options,
        tables=tables,
    )
    if faults := contradictions(problem):
        raise BadInput(faults)
    return problem


def _by_id(table: Table) -> list[int]:
    return sorted(range(len(table)), key=table[table.spec.key[0]].__getitem__)


def _read_terms(table: Table) -> list[Terms]:
    suites = [(hall, name) if name else None for hall, name in table.rows("building", "suite")]
    pools: dict[object, str] = {
        suite: pool for suite, pool in zip(suites, table["pool"], strict=True) if suite and pool
    }
    cells = table.rows("pool", "accessible", "tags", "requires", "rent")
    return [
        Terms(pool or pools.get(suite), accessible, split_tags(tags), split_tags(requires), rent)
        for suite, (pool, accessible, tags, requires, rent) in zip(suites, cells, strict=True)
    ]


def _read_needs(table: Table, rooms: list[Terms]) -> list[Needs]:
    every_tag = frozenset[str]().union(*{terms.requires for terms in rooms})

    @cache
    def needs(
        pool: str, access: bool, tags: str, requires: str, most: Decimal | None, fixed: str
    ) -> Needs:
        if fixed:  # staff chose the room, whatever its tags and its rent
            return Needs(pool, access, every_tag, frozenset(), None)
        return Needs(pool, access, split_tags(tags) & every_tag, split_tags(requires), most)

    cells = table.rows("pool", "needs_access", "tags", "requires", "max_rent", "fixed_room")
    return [needs(*row) for row in cells]


def _read_rooms(
    table: Table, lots: Lots, terms: list[Terms], categories: Categories
) -> Iterator[Room]:
    cells = list(table.rows("room", "building", "room_type", "suite", "capacity", "held_beds"))
    for row in _by_id(table):
        id, building, room_type, suite, capacity, held = cells[row]
        yield Room(
            id=id,
            building=building,
            room_type=room_type,
            suite=suite,
            capacity=capacity - (held or 0),
            held=held or 0,
            pool=terms[row].pool,
            accessible=terms[row].accessible,
            terms=terms[row],
            category=categories.of_room[terms[row]],
            lot=lots.of_room[id],
            row=row,
        )


def _read_students(
    tables: Tables,
    options: Options,
    rooms: tuple[Room, ...],
    lots: Lots,
    choices: Mapping[str, tuple[Choice, ...]],
    habits: tuple[str, ...],
    needs: list[Needs],
    categories: Categories,
) -> Iterator[Student]:
    table = tables["students"]
    cells = list(table.rows("student_id", "priority", "fixed_room", "only_listed"))
    answers, groups, order = [table[name] for name in habits], memberships(table), _by_id(table)
    known: dict[Cohort, Cohort] = {}
    cohorts = [known.setdefault(row, row) for row in table.rows("pool", *same_columns(table))]
    number = {cells[row][0]: i for i, row in enumerate(order)}
    room_number = {room.id: r for r, room in enumerate(rooms)}

    requests = _read_requests(tables.get("friends"), number)
    wishes = requests["dislike" if options.roommates == "dislikes" else "friend"]
    one_is_enough = options.friends == "either" or options.roommates == "dislikes"
    avoided = _both_ways(requests["avoid"])
    linked = _both_ways(
        (i, j)
        for i, j in wishes
        if (one_is_enough or (j, i) in wishes) and cohorts[order[i]] == cohorts[order[j]]
    )
    links, avoids, named = _by_first(linked - avoided), _by_first(avoided), _by_first(wishes)

    for i, row in enumerate(order):
        id, priority, fixed_room, only_listed = cells[row]
        own, group = choices.get(id, ()), groups.get(row)
        yield Student(
            id=id,
            pool=needs[row].pool,
            cohort=cohorts[row],
            needs_access=needs[row].access,
            needs=needs[row],
            categories=categories.open_to[needs[row]],
            only_listed=only_listed and not fixed_room,
            group=group,
            priority=group.priority if group else priority,
            fixed_room=room_number[fixed_room] if fixed_room else None,
            choices=own,
            worth=lots.worth(own),
            links=links.get(i, _NOBODY),
            avoids=avoids.get(i, _NOBODY),
            named=named.get(i, _NOBODY),
            habits=tuple((column[row] or "").strip().casefold() for column in answers),
            row=row,
        )


def _read_requests(
    friends: Table | None, number: Mapping[str, int]
) -> dict[str, set[tuple[int, int]]]:
    requests: dict[str, set[tuple[int, int]]] = defaultdict(set)
    for one, other, kind in friends.rows("student_id", "other_id", "kind") if friends else ():
        if one != other:
            requests[kind].add((number[one], number[other]))
    return requests


def _both_ways(pairs: Iterable[tuple[int, int]]) -> set[tuple[int, int]]:
    return {pair for i, j in pairs for pair in ((i, j), (j, i))}


def _by_first(pairs: Iterable[tuple[int, int]]) -> dict[int, frozenset[int]]:
    others = defaultdict(list)
    for i, j in pairs:
        others[i].append(j)
    # Sorted, since the order in which a set is filled shows in the order in which it is read.
    return {i: frozenset(sorted(own)) for i, own in others.items()}
