"""The rents of the whole result, as data for staff's charts. Money is whole cents."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.interface import Result
from fairhall.engine.mechanisms.rent_division.checks.housing import Housing, PricedClass
from fairhall.engine.mechanisms.rent_division.explanations import (
    Data,
    label_of,
    most_rational,
    sharing_of,
)
from fairhall.engine.mechanisms.rent_division.problem import Problem

MOST_CLASSES = 60


def chart_data(problem: Problem, result: Result) -> Data:
    """The data of staff's charts.

    - `sharing`: as in `explanations`.
    - `classes`: the 60 with the most rooms, most first; `more_classes` counts the rest. Each has
      `label` (no two alike), `room` (a sample), `beds` (a room), `pool` (empty if any),
      `accessible`, `rooms`, `occupied` (how many of them have payers; with 0 the rent is an asking
      rent), `rent` (of a room; where beds are priced, of a full one), `bed_rent` (rounded down)
      and `list_price` (of a bed: the mean of those given, or None).
    - `worst_off`: None without payers. Else `student_id`, `room`, `value`, `share`, `gain`, and
      `tied` (how many others gain as little).
    - `totals`: `payers`, `rent`, `value`, `gain`, `asked` (the total set by staff, or None), `most`
      (the most that is fair and overcharges nobody, or None), `list_price` (what the beds of the
      payers would bring in, all of the room's where groups take rooms; None if one has no price),
      `occupied_rooms` and `empty_rooms`.
    """
    housing = Housing(problem, result.assignments, result.files.get("rents"))
    priced_classes = sorted(housing.priced_classes, key=lambda priced: -len(priced.rooms))
    classes = [_class(housing, priced) for priced in priced_classes[:MOST_CLASSES]]
    labels = Counter(entry["label"] for entry in classes)
    for entry in classes:
        if labels[entry["label"]] > 1:
            entry["label"] = _("%(label)s (such as %(room)s)") % entry
    return {
        "sharing": sharing_of(problem),
        "classes": classes,
        "more_classes": len(priced_classes) - len(classes),
        "worst_off": _worst_off(housing),
        "totals": _totals(housing, result.metrics),
    }


def _class(housing: Housing, priced: PricedClass) -> Data:
    problem, beds = housing.problem, priced.kind.capacity
    listed = [price for r in priced.rooms if (price := problem.rooms[r].list_price) is not None]
    return {
        "label": label_of(problem, priced),
        "room": problem.rooms[priced.rooms[0]].id,
        "beds": beds,
        "pool": priced.kind.pool or "",
        "accessible": priced.kind.accessible,
        "rooms": len(priced.rooms),
        "occupied": sum(r in housing.collected for r in priced.rooms),
        "rent": priced.price * beds if problem.by_bed else priced.price,
        "bed_rent": priced.price if problem.by_bed else priced.price // beds,
        "list_price": sum(listed) // len(listed) if listed else None,
    }


def _worst_off(housing: Housing) -> Data | None:
    if not len(housing.payers):
        return None
    n = int(housing.gains.argmin())
    student = int(housing.payers[n])
    return {
        "student_id": housing.problem.students[student].id,
        "room": housing.problem.rooms[housing.room_of[student]].id,
        "value": int(housing.own_values[n]),
        "share": int(housing.shares[n]),
        "gain": int(housing.gains[n]),
        "tied": int((housing.gains == housing.gains[n]).sum()) - 1,
    }


def _totals(housing: Housing, metrics: Mapping[str, Any]) -> Data:
    problem = housing.problem
    listed = [
        room.list_price * (len(shares) if problem.by_bed else room.kind.capacity)
        for r, shares in housing.collected.items()
        if (room := problem.rooms[r]).list_price is not None
    ]
    return {
        "payers": len(housing.payers),
        "rent": sum(housing.shares.tolist()),
        "value": sum(housing.own_values.tolist()),
        "gain": sum(housing.gains.tolist()),
        "asked": problem.total,
        "most": most_rational(metrics),
        "list_price": sum(listed) if listed and len(listed) == len(housing.collected) else None,
        "occupied_rooms": len(housing.collected),
        "empty_rooms": len(problem.rooms) - len(housing.living),
    }
