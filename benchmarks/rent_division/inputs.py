"""Made-up rounds with 60 room types, in which tastes are alike and every room is sought."""

from decimal import Decimal
from functools import cache

import numpy as np

from fairhall.engine.mechanisms.rent_division.problem import Array
from fairhall.engine.mechanisms.rent_division.tables import PREFERENCES, STUDENTS
from fairhall.engine.mechanisms.tables import ROOMS
from fairhall.engine.spreadsheets.table import Table, Tables

HOUSES, TYPES = 6, 60
TYPES_VALUED = 6
ROOMS_NAMED = 3
_HOUSE, _BEDS = np.arange(TYPES) % HOUSES, np.arange(TYPES) // 15 + 1


def groups(count: int, valuing: str = "types") -> Tables:
    """As many groups as rooms. `valuing` is "types", "some rooms" besides, or "every room"."""
    types = np.arange(count) % TYPES
    return _round(types, _BEDS[types], valuing, whole_rooms=True)


def beds(students: int, beds_a_student: float) -> Tables:
    types = np.arange(round(students * beds_a_student / _BEDS.mean())) % TYPES
    return _round(types, np.ones(students, int), "types", whole_rooms=False)


def in_one_pool(tables: Tables) -> Tables:
    columns = {name: cells for name, cells in tables["students"].columns.items() if name != "pool"}
    return {**tables, "students": Table(STUDENTS, columns)}


def _round(types: Array, sizes: Array, valuing: str, whole_rooms: bool) -> Tables:
    rng = np.random.default_rng(1)
    group = np.repeat(np.arange(len(sizes)), sizes)
    ids, rooms = [f"s{i}" for i in range(len(group))], [f"r{r}" for r in range(len(types))]

    def noise(width: int, spread: float) -> Array:
        """Mostly shared among roommates."""
        shared = rng.normal(0, spread, (len(sizes), width))[group]
        return np.add(shared, rng.normal(0, spread / 2, shared.shape))

    by_house = 520 + rng.normal(0, 40, HOUSES) + noise(1, 40) + noise(HOUSES, 30)
    liking = noise(TYPES, 30)
    by_type = by_house[:, _HOUSE] + 200 / _BEDS + rng.normal(0, 30, TYPES) + liking
    if whole_rooms:
        liking -= 1000 * (sizes[group, None] != _BEDS)
    everywhere = np.ones((len(group), 1), bool)
    rows = _rows(ids, [f"h{h}" for h in range(HOUSES)], by_house, everywhere)
    rows += _rows(ids, [f"t{t}" for t in range(TYPES)], by_type, _top(liking, TYPES_VALUED))
    if valuing != "types":
        draws = rng.random((len(sizes), len(types))) + (sizes[:, None] == _BEDS[types])
        named = everywhere if valuing == "every room" else _top(draws, ROOMS_NAMED)[group]
        rows += _rows(ids, rooms, by_type[:, types] + 25 + noise(len(types), 15), named)
    room_cells = {
        "room": rooms,
        "building": [f"h{h}" for h in _HOUSE[types]],
        "room_type": [f"t{t}" for t in types],
        "capacity": _BEDS[types].tolist(),
    }
    student_cells = {
        "student_id": ids,
        "group_id": [f"g{g}" if whole_rooms else "" for g in group],
        "pool": rng.choice(["women", "men", "any"], len(sizes), p=[0.48, 0.45, 0.07])[
            group
        ].tolist(),
        "priority": [Decimal(n) for n in rng.integers(1, 200, len(group)).tolist()],
    }
    return {
        "rooms": Table(ROOMS, room_cells),
        "students": Table(STUDENTS, student_cells),
        "preferences": Table.from_rows(PREFERENCES, PREFERENCES.names, rows),
    }


def _top(scores: Array, count: int) -> Array:
    return np.asarray(scores >= np.sort(scores, axis=1)[:, -count, None])


def _rows(
    ids: list[str], names: list[str], values: Array, given: Array
) -> list[tuple[str, str, Decimal]]:
    who, what = np.nonzero(np.broadcast_to(given, values.shape))
    amounts = values[who, what].round().clip(1).astype(int)
    cells, amount = zip(who.tolist(), what.tolist(), amounts.tolist(), strict=True), cache(Decimal)
    return [(ids[i], names[k], amount(value)) for i, k, value in cells]
