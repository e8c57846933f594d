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

from fairhall.engine.mechanisms.preferences import Choice

Array = NDArray[Any]


class Notion(StrEnum):
    """The notions of fairness, strongest first."""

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
