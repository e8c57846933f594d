"""A family round as whole numbers: what the mechanisms, the checks and the explanations all read.

Families and homes are sorted by ID and known by their position, so that the order of the rows
changes nothing. Homes that no rule or preference tells apart form a type. A value is in units of
1 / `scale`, and a share (a value per unit of weight) is `value * per`.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mechanisms.family_housing.options import Options, SubsidyOptions
from mechanisms.preferences import Choice, Lots, read_lists
from spreadsheets.table import Table, Tables

Array = NDArray[Any]


@dataclass(frozen=True, slots=True)
class Family:
    id: str
    size: int
    weight: Decimal
    needs_access: bool
    priority: Decimal  # lower goes first; infinite where none was given
    choices: tuple[Choice, ...]  # best first; their values only order them
    row: int  # its position in the table of families


@dataclass(frozen=True, slots=True)
class Home:
    id: str
    building: str
    room_type: str
    capacity: int
    accessible: bool
    type: int


@dataclass(frozen=True)
class Problem:
    families: tuple[Family, ...]
    homes: tuple[Home, ...]
    types: tuple[tuple[Home, ...], ...]  # the homes of each type
    fits: Array  # by family and type
    value: Array  # likewise, and 0 where it does not fit; Python integers if 64 bits are too few
    per: Array  # by family: `unit` / weight
    scale: int  # the value that stands for 1, a multiple of 100
    unit: int  # `per` at a weight of 1
    ranked: bool  # the preferences are ranks, not values
    options: Options
    tables: Tables  # as given, so that a warning can name its row

    @property
    def cent(self) -> int:
        """One cent, as a value."""
        return self.scale // 100

    @property
    def fill(self) -> bool:
        return self.options.vacancies == "fill"

    @property
    def pays(self) -> bool:
        return isinstance(self.options, SubsidyOptions)

    @property
    def budget(self) -> int | None:
        """In cents."""
        if isinstance(self.options, SubsidyOptions) and self.options.budget is not None:
            return int(self.options.budget * 100)
        return None

    @property
    def in_money(self) -> bool:
        """Whether values are amounts of money, and not mere points for ranks."""
        return not self.ranked or self.options.top_value is not None

    @cached_property
    def count(self) -> Array:
        return np.array([len(homes) for homes in self.types], int)

    @cached_property
    def fitting_nowhere(self) -> tuple[Family, ...]:
        return tuple(self.families[i] for i in np.flatnonzero(~self.fits.any(axis=1)))

    @cached_property
    def family_number(self) -> Mapping[str, int]:
        return {family.id: i for i, family in enumerate(self.families)}

    @cached_property
    def home_by_id(self) -> Mapping[str, Home]:
        return {home.id: home for home in self.homes}


def build(tables: Tables, options: Options) -> Problem:
    lists = read_lists(tables["preferences"], "family_id")
    lots = Lots.of(tables["rooms"], tables["preferences"])
    families = _read_families(tables["families"], lists.choices)
    homes, types = _read_homes(tables["rooms"], lots)

    step = Fraction(options.top_value or 1 if lists.ranked else 1) / lists.scale
    scale = math.lcm(100, step.denominator)
    factor = int(step * scale)
    weights = {weight: Fraction(weight) for weight in {family.weight for family in families}}
    unit = math.lcm(*(weight.numerator for weight in weights.values()))
    per = {weight: int(unit / exact) for weight, exact in weights.items()}

    # A path of envy adds up a share for each family, and the searches go a few steps further.
    highest = factor * max((f.choices[0].value for f in families if f.choices), default=0)
    longest = max(highest, scale, factor) * max([unit, *per.values()]) * (len(families) + 8)
    exact = np.int64 if longest < 2**60 else object

    fits = _fits(families, [alike[0] for alike in types])
    value = _values(families, lots, exact)[:, [lots.of_room[alike[0].id] for alike in types]]
    value *= factor
    value[~fits] = 0
    pers = np.array([per[family.weight] for family in families], exact)
    return Problem(
        families, homes, types, fits, value, pers, scale, unit, lists.ranked, options, tables
    )


def choice_of(family: Family, home: Home) -> Choice | None:
    """The family's most specific choice that covers the home."""
    named = {choice.name: choice for choice in family.choices}
    return named.get(home.id) or named.get(home.room_type) or named.get(home.building)


def as_number(weight: Decimal) -> int | float:
    """A weight as JSON holds it."""
    return int(weight) if weight == int(weight) else float(weight)


def _read_families(table: Table, choices: Mapping[str, tuple[Choice, ...]]) -> tuple[Family, ...]:
    rows = table.rows("family_id", "size", "weight", "needs_access", "priority")
    families = (
        Family(
            id,
            size or 1,
            Decimal(weight or size or 1),
            needs_access,
            Decimal("Infinity" if priority is None else priority),
            choices.get(id, ()),
            row,
        )
        for row, (id, size, weight, needs_access, priority) in enumerate(rows)
    )
    return tuple(sorted(families, key=lambda family: family.id))


def _read_homes(table: Table, lots: Lots) -> tuple[tuple[Home, ...], tuple[tuple[Home, ...], ...]]:
    numbers: dict[tuple[int, int, bool], int] = {}
    homes = []
    rows = table.rows("room", "building", "room_type", "capacity", "accessible")
    for id, building, room_type, capacity, accessible in sorted(rows):
        number = numbers.setdefault((lots.of_room[id], capacity, accessible), len(numbers))
        homes.append(Home(id, building, room_type, capacity, accessible, number))
    types: list[list[Home]] = [[] for _ in numbers]
    for home in homes:
        types[home.type].append(home)
    return tuple(homes), tuple(map(tuple, types))


def _fits(families: Sequence[Family], homes: Sequence[Home]) -> Array:
    roomy = np.less_equal.outer([f.size for f in families], [h.capacity for h in homes])
    usable = np.less_equal.outer([f.needs_access for f in families], [h.accessible for h in homes])
    return np.asarray(roomy & usable)


def _values(families: Sequence[Family], lots: Lots, exact: type) -> Array:
    by_lot: Array = np.zeros((len(families), lots.count), exact)
    for row, family in zip(by_lot, families, strict=True):
        worth = lots.worth(family.choices)
        row[list(worth)] = list(worth.values())
    return by_lot
