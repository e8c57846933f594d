"""From tables to a problem, or to the faults that no assignment could get round."""

from collections import defaultdict
from collections.abc import Iterator

from mechanisms.preferences import Lots
from mechanisms.rent_division.options import GroupOptions, Options
from mechanisms.rent_division.problem import (
    Group,
    Needs,
    Problem,
    Room,
    RoomClass,
    Student,
    to_cents,
)
from spreadsheets.faults import BadInput, Fault, counted, listed
from spreadsheets.table import Table, Tables

MOST_VALUES = 100_000_000  # students times lots; each is held in memory


def build(tables: Tables, options: Options) -> Problem:
    grouped = options if isinstance(options, GroupOptions) else None
    lots = Lots.of(tables["rooms"], tables["preferences"])
    rooms, people = _read_rooms(tables["rooms"], lots), tables["students"]
    cells = enumerate(people.rows("student_id", "pool", "needs_access"))
    unsorted = (Student(id, pool, access, row) for row, (id, pool, access) in cells)
    students = tuple(sorted(unsorted, key=lambda student: student.id))
    problem = Problem(
        students=students,
        groups=tuple(_read_groups(people, students, rooms, alone=grouped is None)),
        rooms=rooms,
        lots=lots,
        avoids=_read_avoids(tables.get("friends"), students),
        by_bed=grouped is None,
        sharing=grouped.sharing if grouped else "equal",
        fairness=grouped.fairness if grouped else "strong",
        avoid_rebates=options.rebates == "avoid",
        total=None if options.total_rent is None else to_cents(options.total_rent),
        tables=tables,
    )
    in_students = [*_group_faults(problem), *_fixed_room_faults(problem)]
    if faults := sorted(in_students, key=lambda fault: fault.row or 0) + _value_faults(problem):
        raise BadInput(faults)
    return problem


def _read_rooms(table: Table, lots: Lots) -> tuple[Room, ...]:
    rows = table.rows("room", "building", "room_type", "capacity", "accessible", "pool", "rent")
    return tuple(
        Room(
            id,
            building,
            room_type,
            RoomClass(lots.of_room[id], capacity, accessible, pool or None),
            None if rent is None else to_cents(rent),
        )
        for id, building, room_type, capacity, accessible, pool, rent in sorted(rows)
    )


def _read_groups(
    table: Table, students: tuple[Student, ...], rooms: tuple[Room, ...], alone: bool
) -> Iterator[Group]:
    names, priorities, fixed = table["group_id"], table["priority"], table["fixed_room"]
    room_number = {room.id: r for r, room in enumerate(rooms)}
    members: dict[str | int, list[int]] = defaultdict(list)
    for i, student in enumerate(students):
        members[i if alone else names[student.row] or i].append(i)
    for name, own in members.items():
        rows = [students[i].row for i in own]
        yield Group(
            name if isinstance(name, str) else "",
            tuple(own),
            Needs(len(own), any(students[i].needs_access for i in own), students[own[0]].pool),
            min((priorities[row] for row in rows if priorities[row] is not None), default=None),
            next((room_number[fixed[row]] for row in rows if fixed[row]), None),
        )


def _read_avoids(friends: Table | None, students: tuple[Student, ...]) -> dict[int, frozenset[int]]:
    if not friends:
        return {}
    number = {student.id: i for i, student in enumerate(students)}
    others = defaultdict(set)
    for one, other, kind in friends.rows("student_id", "other_id", "kind"):
        if kind == "avoid" and one != other:
            others[number[one]].add(number[other])
            others[number[other]].add(number[one])
    return {i: frozenset(own) for i, own in sorted(others.items())}


def _group_faults(problem: Problem) -> Iterator[Fault]:
    table, students = problem.tables["students"], problem.students
    fixed = table["fixed_room"]
    for group in (group for group in problem.groups if len(group.members) > 1):
        first = students[group.members[0]]
        room = "" if group.fixed_room is None else problem.rooms[group.fixed_room].id
        for position, i in enumerate(group.members):
            student = students[i]
            who = f'Student "{student.id}" of group "{group.id}"'
            if student.pool != first.pool:
                yield table.fault(
                    student.row,
                    "pool",
                    f'{who} {_in_pool(student.pool)}, but "{first.id}" {_in_pool(first.pool)}.',
                    "Roommates have the same pool: correct the pool, or split the group.",
                )
            if fixed[student.row] not in ("", room):
                yield table.fault(
                    student.row,
                    "fixed_room",
                    f'{who} is fixed in room "{fixed[student.row]}", '
                    f'but another member in room "{room}".',
                    "A group takes one room: choose one of them, or split the group.",
                )
            for k in sorted(problem.avoids.get(i, frozenset()) & set(group.members[:position])):
                yield table.fault(
                    student.row,
                    "group_id",
                    f'{who} must be kept apart from "{students[k].id}", who is in the same group.',
                    "Split the group, or remove the avoid row from friends.",
                )


def _fixed_room_faults(problem: Problem) -> Iterator[Fault]:
    table = problem.tables["students"]
    fixed = table["fixed_room"]
    for r, groups in problem.fixed_in.items():
        room = problem.rooms[r]
        for position, group in enumerate(groups):
            row = next(row for i in group.members if fixed[row := problem.students[i].row])
            for clash, remedy in _clashes(problem, group, room.kind, groups[:position]):
                text = f'The {_named(problem, group)} is fixed in room "{room.id}", {clash}.'
                yield table.fault(row, "fixed_room", text, remedy)


def _clashes(
    problem: Problem, group: Group, room: RoomClass, earlier: list[Group]
) -> Iterator[tuple[str, str]]:
    """Each hard rule that the group breaks by joining those fixed in the room, with a remedy."""
    needs = group.needs
    if earlier and not problem.by_bed:
        yield (
            f"but so is {_named(problem, earlier[0])}, and a group takes a whole room",
            "Put them in one group, or choose another room.",
        )
        earlier = []
    if len(earlier) + needs.beds > room.capacity:
        yield (
            f"which has {counted(room.capacity, 'bed')} for {len(earlier) + needs.beds} students",
            "Fix fewer students there, or correct the room's capacity.",
        )
    if needs.access and not room.accessible:
        yield (
            "which is not accessible, but needs access",
            "Choose an accessible room, or mark this one as accessible.",
        )
    if room.pool not in (None, needs.pool):
        yield (
            f'which is for pool "{room.pool}", but {_in_pool(needs.pool)}',
            "Choose another room, or correct one of the two pools.",
        )
    elif room.pool is None and earlier and earlier[0].needs.pool != needs.pool:
        yield (
            f"but so is {_named(problem, earlier[0])}, who is of another pool",
            "Roommates have the same pool: choose another room for one of them.",
        )
    for other in earlier:
        if other.members[0] in problem.avoids.get(group.members[0], ()):
            yield (
                f"but so is {_named(problem, other)}, and the two must be kept apart",
                "Choose another room for one of them, or remove the avoid row.",
            )


def _value_faults(problem: Problem) -> list[Fault]:
    table, students, lots = problem.tables["preferences"], len(problem.students), problem.lots.count
    if students * lots > MOST_VALUES:
        text = (
            f"The values tell {lots:,} sorts of room apart. For {students:,} students, "
            f"the limit is {MOST_VALUES // students:,}."
        )
        remedy = "Give values for room types or buildings, or divide the round."
        return [table.fault(None, "choice", text, remedy)]
    if problem.sharing != "proportional":
        return []
    values = table["value"]
    negative = {value for value in set(values) if value < 0}
    return listed(
        [row for row, value in enumerate(values) if value in negative] if negative else [],
        lambda row: table.fault(
            row,
            "value",
            f"A rent cannot be split in proportion to a negative value ({values[row]}).",
            "Use 0 or more, or choose another way to split the rent.",
        ),
    )


def _named(problem: Problem, group: Group) -> str:
    if group.id:
        return f'group "{group.id}"'
    return f'student "{problem.students[group.members[0]].id}"'


def _in_pool(pool: str) -> str:
    return f'is in pool "{pool}"' if pool else "has no pool"
