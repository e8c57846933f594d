"""Made-up rounds that each stress one part of the method."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from random import Random
from typing import Any

from benchmarks.family_housing.town import town
from fairhall.engine.mechanisms.family_housing.sample import SIZE_SHARES, estate
from fairhall.engine.mechanisms.family_housing.tables import FAMILIES, PREFERENCES
from fairhall.engine.mechanisms.tables import ROOMS
from fairhall.engine.spreadsheets.table import Table

SEED = 1
Rows = Sequence[tuple[Any, ...]]


def values(families: int) -> dict[str, Table]:
    """Values for types of flat that several sizes of family share."""
    return estate(families, SEED)


def ranks(families: int) -> dict[str, Table]:
    """Each family ranks its best three to eight types, a quarter of them tied with the last."""
    tables, rng = values(families), Random(SEED)
    lists = defaultdict(list)
    for family, choice, value in tables["preferences"].rows():
        lists[family].append((-value, choice))
    rows = []
    for family, listed in lists.items():
        rank = 1
        for _, choice in sorted(listed)[: rng.randint(3, 8)]:
            rows.append((family, choice, rank))
            rank += rng.random() >= 0.25
    return tables | {"preferences": _preferences(rows, "rank")}


def waitlist(families: int) -> dict[str, Table]:
    """Ranks in a town with homes for nine families in ten."""
    return town(families, families * 9 // 10, SEED)


def estate_waitlist(families: int) -> dict[str, Table]:
    """Ranks on the sample estate, cut down to homes for nine families in ten."""
    tables = ranks(families)
    rooms = tables["rooms"]
    kept = rooms.take(Random(SEED).sample(range(len(rooms)), families * 9 // 10))
    offered = set(kept["room_type"])
    wishes = [row for row in tables["preferences"].rows() if row[1] in offered]
    return tables | {"rooms": kept, "preferences": _preferences(wishes, "rank")}


def single_homes(families: int) -> dict[str, Table]:
    """Each family has also viewed twenty flats, so that hardly two are alike."""
    tables, rng = values(families), Random(SEED)
    told = {(family, choice): value for family, choice, value in tables["preferences"].rows()}
    flats = list(tables["rooms"].rows("room", "room_type"))
    viewed = [
        (family, flat, told[family, layout] + rng.randint(-100, 250))
        for family in tables["families"]["family_id"]
        for flat, layout in rng.sample(flats, min(20, len(flats)))
        if (family, layout) in told
    ]
    return tables | {"preferences": _preferences([*tables["preferences"].rows(), *viewed])}


def planted(families: int) -> dict[str, Table]:
    """Thirty types, each meant for one size, and a penthouse that must stay empty.

    An assignment without envy exists, although everyone likes the homes of larger families more.
    """
    rng = Random(SEED)
    sizes = _sizes(rng, families)
    meant = [f"Block {size}{rng.choice('ABCDE')}" for size in sizes]
    blocks = dict(zip(meant, sizes, strict=True))
    homes = [(block, 6) for block in [*meant, *rng.choices(meant, k=families // 20)]]
    homes += [("Penthouse", 6)] * max(1, families // 200)
    wishes = []
    for i, own in enumerate(meant):
        share = rng.randint(300, 400)
        wishes.append((f"F{i}", "Penthouse", Decimal(share * 9)))
        for block, size in blocks.items():
            each = share if block == own else share - rng.randint(0, 150)
            wishes.append((f"F{i}", block, Decimal(each * size)))
    return _tables(homes, sizes, wishes)


def tailored(families: int) -> dict[str, Table]:
    """Homes for each size, in eight buildings."""
    rng = Random(SEED)
    sizes = _sizes(rng, families)
    capacities = [*sizes, *rng.choices(sizes, k=families // 10)]
    homes = [(f"Block {size}{rng.choice('ABCDEFGH')}", size) for size in capacities]
    rents = {home: (600 + 180 * home[1]) * rng.uniform(0.8, 1.2) for home in sorted(set(homes))}
    wishes = [
        (f"F{i}", block, Decimal(round(rent * rng.gauss(1, 0.08))))
        for i, size in enumerate(sizes)
        for (block, capacity), rent in rents.items()
        if capacity >= size
    ]
    return _tables(homes, sizes, wishes)


def clash(families: int) -> dict[str, Table]:
    """Couples and families of four, who value every home a little more than the couples do."""
    rng = Random(SEED)
    rents = {f"Block {number}": rng.randint(700, 1300) for number in range(min(50, families))}
    extra = {block: rng.randint(250, 400) for block in rents}
    homes = [(block, 4) for block in rents] * (families * 11 // 10 // len(rents) + 1)
    sizes = [4 if i % 4 == 0 else 2 for i in range(families)]
    wishes = [
        (f"F{i}", block, Decimal(rent + extra[block] * (size == 4)))
        for i, size in enumerate(sizes)
        for block, rent in rents.items()
    ]
    return _tables(homes, sizes, wishes)


def _sizes(rng: Random, families: int) -> list[int]:
    return rng.choices(list(SIZE_SHARES), list(SIZE_SHARES.values()), k=families)


def _preferences(rows: Rows, column: str = "value") -> Table:
    return Table.from_rows(PREFERENCES, (*PREFERENCES.key, column), rows)


def _tables(homes: Rows, sizes: Sequence[int], wishes: Rows) -> dict[str, Table]:
    rooms = [(f"H{number}", *home) for number, home in enumerate(homes)]
    people = [(f"F{i}", size) for i, size in enumerate(sizes)]
    return {
        "rooms": Table.from_rows(ROOMS, ("room", "room_type", "capacity"), rooms),
        "families": Table.from_rows(FAMILIES, ("family_id", "size"), people),
        "preferences": _preferences(wishes),
    }
