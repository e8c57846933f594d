"""What the office passes on, to other offices and to later rounds."""

from django.utils.translation import gettext_lazy

from allocations.models import Revision
from fairhall.engine.spreadsheets.schema import Column, Type
from fairhall.engine.spreadsheets.table import Table, Tables
from kinds.exports import by_applicant, placements_of, room_facts, sheet
from kinds.interface import Handover
from kinds.room_blocks.applicant_text import reasons
from kinds.words import rooms_label

SHEETS = {
    "by-room": gettext_lazy("By room"),
    "by-department": gettext_lazy("By department"),
}


def exports(revision: Revision, tables: Tables) -> dict[str, Table]:
    placements, rooms = placements_of(revision), tables["rooms"]
    holder = {room: p.identity.code for p in placements for room in p.details["rooms"]}
    facts = room_facts(rooms)
    columns = [Column("rooms", Type.INTEGER), Column("beds", Type.INTEGER), Column("reason")]
    rows = (
        (p, [len(p.details["rooms"]), p.details["beds"], " ".join(reasons(p))]) for p in placements
    )
    return {
        "by-room": sheet(
            SHEETS["by-room"],
            [*map(rooms.spec.column, facts), Column("department", Type.ID)],
            ([*room, holder.get(room[0], "")] for room in rooms.rows(*facts)),
        ),
        "by-department": by_applicant(
            SHEETS["by-department"], tables["departments"], columns, rows
        ),
    }


def handovers(revision: Revision) -> list[Handover]:
    return [
        Handover(p.identity.code, "rooms", p.details["rooms"], rooms_label)
        for p in placements_of(revision)
    ]
