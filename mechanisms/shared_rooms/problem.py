"""A shared-rooms round as numbers: what the mechanisms, the checks and the explanations all read.

Students and rooms are sorted by ID and known by their position, so that the order of the rows
changes nothing. Values are whole numbers, in units of 1 / `Problem.scale`.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from mechanisms.preferences import Choice, Lots, read_lists, to_whole
from mechanisms.shared_rooms.options import Options
from spreadsheets.faults import BadInput, Fault
from spreadsheets.table import Table, Tables

HABIT_PREFIX = "habit_"
_NOBODY: frozenset[int] = frozenset()


@dataclass(frozen=True, slots=True)
class Room:
    id: str
    building: str
    room_type: str
    capacity: int
    pool: str | None  # None: any one pool
    accessible: bool
    lot: int  # no preference tells two rooms of one lot apart
    row: int  # its position in the table of rooms


@dataclass(frozen=True, slots=True)
class Student:
    id: str
    pool: str  # the empty pool is a pool like any other
    needs_access: bool
    priority: Decimal | None  # lower goes first, and None last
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
    options: Options
    tables: Tables  # as given, so that a warning can name its row

    def value(self, student: int, room: int) -> int:
        return self.students[student].worth.get(self.rooms[room].lot, 0)

    def suits(self, student: int, room: int) -> bool:
        """Whether the room's own pool and access allow the student, whoever else lives there."""
        who, where = self.students[student], self.rooms[room]
        return where.pool in (None, who.pool) and where.accessible >= who.needs_access

    @cached_property
    def plain(self) -> bool:
        """Whether the round has no access need, fixed room or avoid pair."""
        return not any(
            s.needs_access or s.avoids or s.fixed_room is not None for s in self.students
        )

    @cached_property
    def student_number(self) -> Mapping[str, int]:
        return {student.id: i for i, student in enumerate(self.students)}

    @cached_property
    def room_number(self) -> Mapping[str, int]:
        return {room.id: r for r, room in enumerate(self.rooms)}


def build(tables: Tables, options: Options) -> Problem:
    """Raises BadInput with every fixed room that breaks a hard rule."""
    people, preferences = tables["students"], tables["preferences"]
    lists = read_lists(preferences, "student_id", also_exact=[options.friend_weight])
    lots = Lots.of(tables["rooms"], preferences)
    rooms = _read_rooms(tables["rooms"], lots)
    habits = tuple(sorted(name for name in people.header if name.startswith(HABIT_PREFIX)))
    problem = Problem(
        students=tuple(_read_students(tables, options, rooms, lots, lists.choices, habits)),
        rooms=rooms,
        lots=lots.count,
        scale=lists.scale,
        friend_weight=to_whole(options.friend_weight, lists.scale),
        sign=-1 if options.roommates == "dislikes" else 1,
        ranked=lists.ranked,
        habits=habits,
        options=options,
        tables=tables,
    )
    if faults := _fixed_room_faults(problem, people):
        raise BadInput(faults)
    return problem


def _read_rooms(table: Table, lots: Lots) -> tuple[Room, ...]:
    rows = table.rows("room", "building", "room_type", "capacity", "pool", "accessible")
    rooms = (
        Room(id, building, room_type, capacity, pool or None, accessible, lots.of_room[id], row)
        for row, (id, building, room_type, capacity, pool, accessible) in enumerate(rows)
    )
    return tuple(sorted(rooms, key=lambda room: room.id))


def _read_students(
    tables: Tables,
    options: Options,
    rooms: tuple[Room, ...],
    lots: Lots,
    choices: Mapping[str, tuple[Choice, ...]],
    habits: tuple[str, ...],
) -> Iterator[Student]:
    table = tables["students"]
    cells = list(table.rows("student_id", "pool", "needs_access", "priority", "fixed_room"))
    answers = [table[name] for name in habits]
    order = sorted(range(len(cells)), key=lambda row: cells[row][0])
    number = {cells[row][0]: i for i, row in enumerate(order)}
    room_number = {room.id: r for r, room in enumerate(rooms)}

    requests = _read_requests(tables.get("friends"), number)
    wishes = requests["dislike" if options.roommates == "dislikes" else "friend"]
    one_is_enough = options.friends == "either" or options.roommates == "dislikes"
    avoided = _both_ways(requests["avoid"])
    linked = _both_ways(
        (i, j)
        for i, j in wishes
        if (one_is_enough or (j, i) in wishes) and cells[order[i]][1] == cells[order[j]][1]
    )
    links, avoids, named = _by_first(linked - avoided), _by_first(avoided), _by_first(wishes)

    for i, row in enumerate(order):
        id, pool, needs_access, priority, fixed_room = cells[row]
        own = choices.get(id, ())
        yield Student(
            id=id,
            pool=pool,
            needs_access=needs_access,
            priority=priority,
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


def _fixed_room_faults(problem: Problem, table: Table) -> list[Fault]:
    fixed = [(s.row, i, s.fixed_room) for i, s in enumerate(problem.students)]
    living: dict[int, list[int]] = defaultdict(list)
    faults = []
    for row, i, r in sorted((row, i, r) for row, i, r in fixed if r is not None):
        clashes = _clashes(problem, problem.students[i], problem.rooms[r], living[r])
        faults += [table.fault(row, "fixed_room", *clash) for clash in clashes]
        living[r].append(i)
    return faults


def _clashes(
    problem: Problem, student: Student, room: Room, earlier: list[int]
) -> Iterator[tuple[str, str]]:
    """Each hard rule that the student breaks by joining those fixed in the room, with a remedy."""
    fixed = f'Student "{student.id}" is fixed in room "{room.id}"'
    if len(earlier) >= room.capacity:
        beds = "only bed is" if room.capacity == 1 else f"{room.capacity} beds are"
        yield (
            f"{fixed}, whose {beds} already fixed for others.",
            "Fix fewer students there, or correct the room's capacity.",
        )
    if student.needs_access and not room.accessible:
        yield (
            f"{fixed}, which is not accessible, but needs access.",
            "Choose an accessible room, or mark this one as accessible.",
        )
    if room.pool not in (None, student.pool):
        yield (
            f'{fixed}, which is for pool "{room.pool}", but {_pool_in_words(student)}.',
            "Choose another room, or correct one of the two pools.",
        )
    elif room.pool is None and earlier and problem.students[earlier[0]].pool != student.pool:
        other = problem.students[earlier[0]]
        yield (
            f'{fixed} and {_pool_in_words(student)}, but "{other.id}", who is fixed there too, '
            f"{_pool_in_words(other)}.",
            "Roommates have the same pool: choose another room for one of them.",
        )
    for k in sorted(student.avoids.intersection(earlier)):
        yield (
            f'{fixed} with "{problem.students[k].id}", but the two must be kept apart.',
            "Choose another room for one of them, or remove the avoid row.",
        )


def _pool_in_words(student: Student) -> str:
    return f'is in pool "{student.pool}"' if student.pool else "has no pool"
