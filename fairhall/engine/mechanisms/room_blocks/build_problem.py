"""From tables to a problem, or to the faults that no assignment could get round."""

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.language import ngettext
from fairhall.engine.mechanisms.preferences import RoomClasses, read_lists
from fairhall.engine.mechanisms.room_blocks.problem import Department, Problem, Room
from fairhall.engine.spreadsheets.faults import BadInput, Fault
from fairhall.engine.spreadsheets.table import Tables

MOST_CELLS = 10_000_000  # departments times the sets of rooms that the rankings tell apart


def build(tables: Tables, options: object) -> Problem:
    rooms, preferences = tables["rooms"], tables["preferences"]
    room_classes = RoomClasses.of(rooms, preferences)
    _require_workable(tables, room_classes.count)
    lists = read_lists(preferences, "department").choices
    entitled = sorted(tables["departments"].rows("department", "entitlement"))
    departments, tiers = [], np.empty((len(entitled), room_classes.count), np.int32)
    for row, (name, entitlement) in zip(tiers, entitled, strict=True):
        choices = lists.get(name, ())
        worth = room_classes.class_values(choices)
        unlisted = {0} if len(worth) < room_classes.count else set()
        values = sorted({*worth.values(), *unlisted}, reverse=True)
        tier_of = {value: tier for tier, value in enumerate(values)}
        row[:] = tier_of.get(0, 0)
        row[list(worth)] = [tier_of[value] for value in worth.values()]
        departments.append(Department(name, entitlement, choices, values, bool(unlisted)))

    classes: dict[bytes, int] = {}
    class_of = [classes.setdefault(column.tobytes(), len(classes)) for column in tiers.T]
    representatives = np.unique(class_of, return_index=True)[1]
    stock = (
        Room(name, beds, class_of[room_classes.of_room[name]])
        for _building, name, beds in sorted(rooms.rows("building", "room", "capacity"))
    )
    return Problem(tuple(departments), tuple(stock), tiers[:, representatives])


def _require_workable(tables: Tables, room_classes: int) -> None:
    needed = {"rooms": _("There are no rooms."), "departments": _("There are no departments.")}
    faults = [
        Fault(problem, _("Add at least one."), name)
        for name, problem in needed.items()
        if not len(tables[name])
    ]
    if (departments := len(tables["departments"])) * room_classes > MOST_CELLS:
        problem = ngettext(
            "The rankings of %(count)s department tell %(classes)s sets of rooms apart. The "
            "product of the two may be at most %(most)s.",
            "The rankings of %(count)s departments tell %(classes)s sets of rooms apart. The "
            "product of the two may be at most %(most)s.",
            departments,
        ) % {"count": f"{departments:,}", "classes": f"{room_classes:,}", "most": f"{MOST_CELLS:,}"}
        faults.append(Fault(problem, _("Rank room types or buildings instead."), "preferences"))
    if faults:
        raise BadInput(faults)
