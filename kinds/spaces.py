"""The rooms, or other places, that a result had to give out."""

from dataclasses import dataclass

from allocations.models import Revision
from fairhall.engine.spreadsheets.archive import unpack
from fairhall.engine.spreadsheets.table import Table


@dataclass(frozen=True)
class Space:
    name: str
    building: str
    beds: int | None  # None: no limit
    held: int = 0
    suite: str = ""
    room_type: str = ""
    accessible: bool = False


def frozen_table(revision: Revision, name: str) -> Table:
    """One table of the input, without the cost of reading the rest."""
    spec = revision.run.round.kind_spec.table(name)
    return unpack(bytes(revision.snapshot.content), [spec])[name]


def rooms_of(revision: Revision) -> list[Space]:
    rooms = frozen_table(revision, "rooms")
    held = rooms["held_beds"] if "held_beds" in rooms.spec.names else [0] * len(rooms)
    rows = rooms.rows("room", "building", "capacity", "suite", "room_type", "accessible")
    return [
        Space(name, building, beds, kept or 0, suite, room_type, accessible is True)
        for (name, building, beds, suite, room_type, accessible), kept in zip(
            rows, held, strict=True
        )
    ]
