"""What the tables say of the office's rules: which are in use, and who belongs to which group."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from fairhall.engine.mechanisms.shared_rooms.tables import SAME_PREFIX
from fairhall.engine.spreadsheets.table import Table, Tables


class Membership(NamedTuple):
    id: str
    may_split: bool  # every member allows it
    priority: Decimal | None  # the worst member's
    own_priority: Decimal | None


def same_columns(students: Table) -> tuple[str, ...]:
    return tuple(sorted(name for name in students.header if name.startswith(SAME_PREFIX)))


def office_columns(tables: Tables) -> Iterator[tuple[Table, str, int]]:
    """Each column that makes this an office round, with the first row that uses it."""
    rooms, students = tables["rooms"], tables["students"]
    of_students = ("requires", "only_listed", "max_rent", "group_id", *same_columns(students))
    for table, names in ((rooms, ("suite", "held_beds", "requires")), (students, of_students)):
        for name in names:
            for row, cell in enumerate(table.columns.get(name, ())):
                if cell or (name == "max_rent" and cell is not None):  # a ceiling of 0 is one
                    yield table, name, row
                    break


def memberships(students: Table) -> dict[int, Membership]:
    """By row. A fixed student belongs to no group, and one student alone makes none."""
    rows = defaultdict(list)
    for row, (name, fixed_room) in enumerate(students.rows("group_id", "fixed_room")):
        if name and not fixed_room:
            rows[name].append(row)
    priorities, consents = students["priority"], students["may_split"]
    found: dict[int, Membership] = {}
    for name, members in rows.items():
        if len(members) > 1:
            own = [priorities[row] for row in members]
            worst, may_split = None if None in own else max(own), all(consents[r] for r in members)
            found |= {row: Membership(name, may_split, worst, priorities[row]) for row in members}
    return found
