"""From tables to a problem, or to the faults that no assignment could get round."""

from collections import defaultdict
from collections.abc import Iterator

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.preferences import RoomClasses
from fairhall.engine.mechanisms.rent_division.contradictions import contradictions
from fairhall.engine.mechanisms.rent_division.options import GroupOptions, Options
from fairhall.engine.mechanisms.rent_division.problem import (
    Group,
    Needs,
    Problem,
    Room,
    RoomClass,
    Student,
    to_cents,
)
from fairhall.engine.mechanisms.wording import count_students
from fairhall.engine.spreadsheets.faults import BadInput, Fault, listed
from fairhall.engine.spreadsheets.table import Table, Tables

MOST_VALUES = 100_000_000  # students times value classes; each is held in memory


def build(tables: Tables, options: Options) -> Problem:
    grouped = options if isinstance(options, GroupOptions) else None
    value_classes = RoomClasses.of(tables["rooms"], tables["preferences"])
    rooms, people = _read_rooms(tables["rooms"], value_classes), tables["students"]
    cells = enumerate(people.rows("student_id", "pool", "needs_access"))
    unsorted = (Student(id, pool, access, row) for row, (id, pool, access) in cells)
    students = tuple(sorted(unsorted, key=lambda student: student.id))
    problem = Problem(
        students=students,
        groups=tuple(_read_groups(people, students, rooms, alone=grouped is None)),
        rooms=rooms,
        value_classes=value_classes,
        avoids=_read_avoids(tables.get("friends"), students),
        by_bed=grouped is None,
        sharing=grouped.sharing if grouped else "equal",
        fairness=grouped.fairness if grouped else "strong",
        avoid_rebates=options.rebates == "avoid",
        total=None if options.total_rent is None else to_cents(options.total_rent),
        tables=tables,
    )
    if faults := contradictions(problem) + _value_faults(problem):
        raise BadInput(faults)
    return problem


def _read_rooms(table: Table, value_classes: RoomClasses) -> tuple[Room, ...]:
    rows = table.rows("room", "building", "room_type", "capacity", "accessible", "pool", "rent")
    return tuple(
        Room(
            id,
            building,
            room_type,
            RoomClass(value_classes.of_room[id], capacity, accessible, pool or None),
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


def _value_faults(problem: Problem) -> list[Fault]:
    table, students = problem.tables["preferences"], len(problem.students)
    value_classes = problem.value_classes.count
    if students * value_classes > MOST_VALUES:
        text = _(
            "The values tell %(classes)s sorts of room apart. For %(students)s, the limit "
            "is %(most)s."
        ) % {
            "classes": f"{value_classes:,}",
            "students": count_students(students),
            "most": f"{MOST_VALUES // students:,}",
        }
        remedy = _("Give values for room types or buildings, or divide the round.")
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
            _("A rent cannot be split in proportion to a negative value (%(value)s).")
            % {"value": values[row]},
            _("Use 0 or more, or choose another way to split the rent."),
        ),
    )
