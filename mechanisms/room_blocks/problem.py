"""A room-blocks round as whole numbers, in an order that does not depend on that of the rows.

A department's ranking cuts the rooms into tiers, numbered from 0. Its level k is all rooms in tiers
0 to k. Rooms that share a tier for every department form a class.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mechanisms.preferences import Choice, Lots, read_lists
from spreadsheets.faults import BadInput, Fault
from spreadsheets.table import Tables

Array = NDArray[Any]

MOST_CELLS = 10_000_000  # departments times the sets of rooms that the rankings tell apart


class Notion(StrEnum):
    """The ladder, strongest first."""

    SD_ENVY_FREE = "sd-envy-free"
    SD_PROPORTIONAL = "sd-proportional"
    POSSIBLE_ENVY_FREE = "possible-envy-free"
    WEAK_SD_ENVY_FREE = "weak-sd-envy-free"
    WEAK_SD_PROPORTIONAL = "weak-sd-proportional"


class Room(NamedTuple):
    name: str
    beds: int
    class_: int


@dataclass(frozen=True)
class Department:
    name: str
    entitlement: Decimal
    choices: tuple[Choice, ...]
    tier_values: Sequence[int]  # the `Choice.value` of each tier; what is unlisted has 0
    leaves_unlisted: bool


@dataclass(frozen=True, eq=False)
class Problem:
    departments: tuple[Department, ...]  # by name
    rooms: tuple[Room, ...]  # by building, then by name
    tiers: Array  # departments x classes; no tier is empty

    @cached_property
    def counts(self) -> Array:
        """The number of rooms in each class."""
        return np.bincount([room.class_ for room in self.rooms])

    @cached_property
    def weights(self) -> Array:
        """The entitlements as whole numbers, of a type in which a product with rooms is exact."""
        exact = [Fraction(department.entitlement) for department in self.departments]
        scale = math.lcm(*(entitlement.denominator for entitlement in exact))
        whole = [int(entitlement * scale) for entitlement in exact]
        unit = math.gcd(*whole)
        fits = sum(whole) // unit * len(self.rooms) < 2**62
        return np.array([weight // unit for weight in whole], np.int64 if fits else object)

    @cached_property
    def parts(self) -> list[Fraction]:
        """The part of any set of rooms that each department is due."""
        total = int(self.weights.sum())
        return [Fraction(int(weight), total) for weight in self.weights]


def build(tables: Tables, options: object) -> Problem:
    rooms, preferences = tables["rooms"], tables["preferences"]
    lots = Lots.of(rooms, preferences)
    _require_workable(tables, lots.count)
    lists = read_lists(preferences, "department").choices
    entitled = sorted(tables["departments"].rows("department", "entitlement"))
    departments, tiers = [], np.empty((len(entitled), lots.count), np.int32)
    for row, (name, entitlement) in zip(tiers, entitled, strict=True):
        choices = lists.get(name, ())
        worth = lots.worth(choices)
        unlisted = {0} if len(worth) < lots.count else set()
        values = sorted({*worth.values(), *unlisted}, reverse=True)
        tier_of = {value: tier for tier, value in enumerate(values)}
        row[:] = tier_of.get(0, 0)
        row[list(worth)] = [tier_of[value] for value in worth.values()]
        departments.append(Department(name, entitlement, choices, values, bool(unlisted)))

    classes: dict[bytes, int] = {}
    class_of = [classes.setdefault(column.tobytes(), len(classes)) for column in tiers.T]
    one_lot_a_class = np.unique(class_of, return_index=True)[1]
    stock = (
        Room(name, beds, class_of[lots.of_room[name]])
        for _, name, beds in sorted(rooms.rows("building", "room", "capacity"))
    )
    return Problem(tuple(departments), tuple(stock), tiers[:, one_lot_a_class])


def _require_workable(tables: Tables, lots: int) -> None:
    faults = [
        Fault(f"There are no {name}.", "Add at least one.", name)
        for name in ("rooms", "departments")
        if not len(tables[name])
    ]
    if (departments := len(tables["departments"])) * lots > MOST_CELLS:
        problem = (
            f"The rankings of {departments:,} departments tell {lots:,} sets of rooms apart. "
            f"The product of the two may be at most {MOST_CELLS:,}."
        )
        faults.append(Fault(problem, "Rank room types or buildings instead.", "preferences"))
    if faults:
        raise BadInput(faults)
