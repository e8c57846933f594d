"""The assignment by student and by room."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from allocations.models import Placement, Revision
from intake.changes import keyed_rows
from intake.snapshots import thaw
from kinds.exports import sheet
from kinds.shared_rooms.reasons import reasons
from spreadsheets.schema import Column, Type
from spreadsheets.table import Table

SHEETS = {
    "by-student": _("By student"),
    "by-room": _("By room"),
    "waitlist": _("Waitlist"),
    "draw": _("Draw order"),
}
ROOM_FACTS = ("building", "room_type", "rent")
NOT_PASSED_ON = ("needs_access", "fixed_room")  # the sheet goes to desks that need not know


def sheets(revision: Revision) -> dict[str, StrOrPromise]:
    lacking = [name for name in ("waitlist", "draw") if not revision.report.get(name)]
    return {name: title for name, title in SHEETS.items() if name not in lacking}


def exports(revision: Revision) -> dict[str, Table]:
    tables = thaw(revision.snapshot)
    placements = list(revision.placements.select_related("identity").order_by("pk"))
    living = defaultdict(list)
    for placement in placements:
        if placement.place:
            living[placement.place].append(placement)
    students, report = tables["students"], revision.report
    waitlist = [[code] for code in report.get("waitlist", [])]
    made = {
        "by-student": _by_student(students, tables["rooms"], placements, living),
        "by-room": _by_room(tables["rooms"], living),
        "waitlist": _in_order("waitlist", "position", waitlist, students),
        "draw": _in_order("draw", "turn", report.get("draw", []), students),
    }
    return {name: made[name] for name in sheets(revision)}


def _in_order(name: str, counter: str, groups: list[list[str]], students: Table) -> Table:
    facts = [c for c in ("student_id", "name", "email", "pool", "priority") if c in students.header]
    people = {row[0]: row for row in students.rows(*facts)}
    columns = [Column(counter, Type.INTEGER), *map(students.spec.column, facts)]
    rows = ([number, *people[code]] for number, group in enumerate(groups, 1) for code in group)
    return sheet(SHEETS[name], columns, rows)


def _by_student(
    students: Table,
    rooms: Table,
    placements: Sequence[Placement],
    living: Mapping[str, list[Placement]],
) -> Table:
    identity = [name for name in ("student_id", "name", "email") if name in students.header]
    rest = [
        name
        for name in students.header
        if name not in (*identity, *NOT_PASSED_ON) and not name.startswith(students.spec.prefixes)
    ]
    facts = [name for name in ROOM_FACTS if name in rooms.header]
    result = [
        Column("room", Type.ID),
        *map(rooms.spec.column, facts),
        Column("roommates"),
        Column("roommate_ids"),
        Column("choice", Type.INTEGER),
        Column("waitlist", Type.INTEGER),
        Column("reason"),
    ]
    columns = [*map(students.spec.column, identity), *result, *map(students.spec.column, rest)]
    people, places = keyed_rows(students), keyed_rows(rooms)

    def row(placement: Placement) -> list[Any]:
        student, room = people[placement.identity.code,], places.get((placement.place,), {})
        mates = [mate for mate in living.get(placement.place, ()) if mate is not placement]
        return [
            *(student[name] for name in identity),
            placement.place,
            *(room.get(name, rooms.spec.column(name).blank) for name in facts),
            "; ".join(map(str, mates)),
            "; ".join(mate.identity.code for mate in mates),
            placement.details["choice"],
            placement.details.get("waitlist"),
            " ".join(reasons(placement.details, placement.figures)),
            *(student[name] for name in rest),
        ]

    return sheet(SHEETS["by-student"], columns, map(row, placements))


def _by_room(rooms: Table, living: Mapping[str, list[Placement]]) -> Table:
    facts = [name for name in ("room", *ROOM_FACTS, "capacity") if name in rooms.header]
    most = max(map(len, living.values()), default=0)
    columns = [*map(rooms.spec.column, facts), Column("empty_beds", Type.INTEGER)]
    for n in range(1, most + 1):
        columns += [Column(f"student_id_{n}", Type.ID), Column(f"name_{n}")]

    def row(room: tuple[Any, ...]) -> list[Any]:
        here = living.get(room[0], [])
        people = [cell for placement in here for cell in (placement.identity.code, placement.name)]
        return [*room, room[-1] - len(here), *people, *[""] * 2 * (most - len(here))]

    return sheet(SHEETS["by-room"], columns, map(row, rooms.rows(*facts)))
