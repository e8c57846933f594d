"""The rents of the whole result, as data for staff's charts. Money is whole cents."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.interface import Result
from fairhall.engine.mechanisms.rent_division.checks.ledger import Ledger, PricedClass
from fairhall.engine.mechanisms.rent_division.explanations import (
    Data,
    label_of,
    most_rational,
    sharing_of,
)
from fairhall.engine.mechanisms.rent_division.problem import Problem

MOST_CLASSES = 60


def overview(problem: Problem, result: Result) -> Data:
    """The data of staff's charts.

    - `sharing`: as in `explain`.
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
    ledger = Ledger(problem, result.assignments, result.files.get("rents"))
    offers = sorted(ledger.offers, key=lambda offer: -len(offer.rooms))
    classes = [_class(ledger, offer) for offer in offers[:MOST_CLASSES]]
    labels = Counter(entry["label"] for entry in classes)
    for entry in classes:
        if labels[entry["label"]] > 1:
            entry["label"] = _("%(label)s (such as %(room)s)") % entry
    return {
        "sharing": sharing_of(problem),
        "classes": classes,
        "more_classes": len(offers) - len(classes),
        "worst_off": _worst_off(ledger),
        "totals": _totals(ledger, result.metrics),
    }


def _class(ledger: Ledger, offer: PricedClass) -> Data:
    problem, beds = ledger.problem, offer.kind.capacity
    listed = [price for r in offer.rooms if (price := problem.rooms[r].list_price) is not None]
    return {
        "label": label_of(problem, offer),
        "room": problem.rooms[offer.rooms[0]].id,
        "beds": beds,
        "pool": offer.kind.pool or "",
        "accessible": offer.kind.accessible,
        "rooms": len(offer.rooms),
        "occupied": sum(r in ledger.collected for r in offer.rooms),
        "rent": offer.price * beds if problem.by_bed else offer.price,
        "bed_rent": offer.price if problem.by_bed else offer.price // beds,
        "list_price": sum(listed) // len(listed) if listed else None,
    }


def _worst_off(ledger: Ledger) -> Data | None:
    if not len(ledger.payers):
        return None
    n = int(ledger.gains.argmin())
    student = int(ledger.payers[n])
    return {
        "student_id": ledger.problem.students[student].id,
        "room": ledger.problem.rooms[ledger.room_of[student]].id,
        "value": int(ledger.own_values[n]),
        "share": int(ledger.shares[n]),
        "gain": int(ledger.gains[n]),
        "tied": int((ledger.gains == ledger.gains[n]).sum()) - 1,
    }


def _totals(ledger: Ledger, metrics: Mapping[str, Any]) -> Data:
    problem = ledger.problem
    listed = [
        room.list_price * (len(shares) if problem.by_bed else room.kind.capacity)
        for r, shares in ledger.collected.items()
        if (room := problem.rooms[r]).list_price is not None
    ]
    return {
        "payers": len(ledger.payers),
        "rent": sum(ledger.shares.tolist()),
        "value": sum(ledger.own_values.tolist()),
        "gain": sum(ledger.gains.tolist()),
        "asked": problem.total,
        "most": most_rational(metrics),
        "list_price": sum(listed) if listed and len(listed) == len(ledger.collected) else None,
        "occupied_rooms": len(ledger.collected),
        "empty_rooms": len(problem.rooms) - len(ledger.living),
    }
