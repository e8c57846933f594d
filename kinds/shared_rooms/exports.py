"""The assignment by student and by room."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _

from allocations.models import Placement, Revision
from intake.changes import keyed_rows
from kinds.exports import by_applicant, in_order, sheet
from kinds.results import own_roster
from kinds.shared_rooms.reasons import reasons
from spreadsheets.schema import Column, Type
from spreadsheets.table import Table, Tables

SHEETS = {"by-student": _("By student"), "by-room": _("By room"), "draw": _("Draw order")}
ROOM_FACTS = ("building", "room_type", "rent")


def exports(revision: Revision, tables: Tables) -> dict[str, Table]:
    everyone, living = (
        revision.everyone.select_related("identity").order_by("pk"),
        defaultdict(list),
    )
    for placement in everyone:
        if placement.place:
            living[placement.place].append(placement)
    placements = [placement for placement in everyone if not placement.is_resident]
    students, rooms = own_roster(revision, tables["students"]), tables["rooms"]
    return {
        "by-student": _by_student(students, rooms, placements, living),
        "by-room": _by_room(rooms, living),
        "draw": in_order(SHEETS["draw"], "turn", revision.report.get("draw", []), students),
    }


def _by_student(
    students: Table,
    rooms: Table,
    placements: Sequence[Placement],
    living: Mapping[str, list[Placement]],
) -> Table:
    facts, places = [name for name in ROOM_FACTS if name in rooms.header], keyed_rows(rooms)
    columns = [
        Column("room", Type.ID),
        *map(rooms.spec.column, facts),
        Column("roommates"),
        Column("roommate_ids"),
        Column("choice", Type.INTEGER),
        Column("waitlist", Type.INTEGER),
        Column("reason"),
    ]

    def cells(placement: Placement) -> list[Any]:
        room = places.get((placement.place,), {})
        mates = [mate for mate in living.get(placement.place, ()) if mate is not placement]
        return [
            placement.place,
            *(room.get(name, rooms.spec.column(name).blank) for name in facts),
            "; ".join(map(str, mates)),
            "; ".join(mate.identity.code for mate in mates),
            placement.details["choice"],
            placement.details.get("waitlist"),
            " ".join(reasons(placement.details, placement.figures)),
        ]

    return by_applicant(
        SHEETS["by-student"], students, columns, ((p, cells(p)) for p in placements)
    )


def _by_room(rooms: Table, living: Mapping[str, list[Placement]]) -> Table:
    facts = [
        name
        for name in ("room", "suite", *ROOM_FACTS, "held_beds", "capacity")
        if name in rooms.header
    ]
    held = dict(rooms.rows("room", "held_beds"))
    most = max(map(len, living.values()), default=0)
    columns = [*map(rooms.spec.column, facts), Column("empty_beds", Type.INTEGER)]
    for n in range(1, most + 1):
        columns += [Column(f"student_id_{n}", Type.ID), Column(f"name_{n}")]

    def row(room: tuple[Any, ...]) -> list[Any]:
        here = living.get(room[0], [])
        people = [cell for placement in here for cell in (placement.identity.code, placement.name)]
        return [
            *room,
            room[-1] - (held[room[0]] or 0) - len(here),
            *people,
            *[""] * 2 * (most - len(here)),
        ]

    return sheet(SHEETS["by-room"], columns, map(row, rooms.rows(*facts)))
