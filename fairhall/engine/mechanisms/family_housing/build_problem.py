"""From tables to a problem."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np

from fairhall.engine.mechanisms.family_housing.options import Options
from fairhall.engine.mechanisms.family_housing.problem import Array, Family, Home, Problem
from fairhall.engine.mechanisms.preferences import Choice, RoomClasses, read_lists
from fairhall.engine.spreadsheets.table import Table, Tables


def build(tables: Tables, options: Options) -> Problem:
    lists = read_lists(tables["preferences"], "family_id")
    room_classes = RoomClasses.of(tables["rooms"], tables["preferences"])
    families = _read_families(tables["families"], lists.choices)
    homes, types = _read_homes(tables["rooms"], room_classes)

    step = Fraction(options.top_value or 1 if lists.ranked else 1) / lists.scale
    scale = math.lcm(100, step.denominator)
    factor = int(step * scale)
    weights = {weight: Fraction(weight) for weight in {family.weight for family in families}}
    unit = math.lcm(*(weight.numerator for weight in weights.values()))
    per_weight = {weight: int(unit / exact) for weight, exact in weights.items()}

    # A path of envy adds up a share for each family, and the searches go a few steps further.
    highest = factor * max((f.choices[0].value for f in families if f.choices), default=0)
    longest = max(highest, scale, factor) * max([unit, *per_weight.values()]) * (len(families) + 8)
    exact = np.int64 if longest < 2**60 else object

    fits = _fits(families, [alike[0] for alike in types])
    class_of_type = [room_classes.of_room[alike[0].id] for alike in types]
    value = _values(families, room_classes, exact)[:, class_of_type]
    value *= factor
    value[~fits] = 0
    pers = np.array([per_weight[family.weight] for family in families], exact)
    return Problem(
        families, homes, types, fits, value, pers, scale, unit, lists.ranked, options, tables
    )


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


def _read_homes(
    table: Table, room_classes: RoomClasses
) -> tuple[tuple[Home, ...], tuple[tuple[Home, ...], ...]]:
    numbers: dict[tuple[int, int, bool], int] = {}
    homes = []
    rows = table.rows("room", "building", "room_type", "capacity", "accessible")
    for id, building, room_type, capacity, accessible in sorted(rows):
        number = numbers.setdefault((room_classes.of_room[id], capacity, accessible), len(numbers))
        homes.append(Home(id, building, room_type, capacity, accessible, number))
    types: list[list[Home]] = [[] for _ in numbers]
    for home in homes:
        types[home.type].append(home)
    return tuple(homes), tuple(map(tuple, types))


def _fits(families: Sequence[Family], homes: Sequence[Home]) -> Array:
    roomy = np.less_equal.outer([f.size for f in families], [h.capacity for h in homes])
    usable = np.less_equal.outer([f.needs_access for f in families], [h.accessible for h in homes])
    return np.asarray(roomy & usable)


def _values(families: Sequence[Family], room_classes: RoomClasses, exact: type) -> Array:
    by_class: Array = np.zeros((len(families), room_classes.count), exact)
    for row, family in zip(by_class, families, strict=True):
        worth = room_classes.class_values(family.choices)
        row[list(worth)] = list(worth.values())
    return by_class
