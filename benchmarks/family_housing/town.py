"""A made-up town whose homes were built without regard to the families who apply for them."""

from collections.abc import Iterator
from decimal import Decimal
from random import Random
from typing import NamedTuple

from fairhall.engine.mechanisms.family_housing.sample import BIRDS
from fairhall.engine.mechanisms.family_housing.tables import FAMILIES, PREFERENCES
from fairhall.engine.mechanisms.tables import ROOMS
from fairhall.engine.spreadsheets.table import Table

# Each layout's beds, and its per cent of the homes.
LAYOUTS = {
    "studio": (2, 18),
    "small flat": (2, 27),
    "flat": (3, 22),
    "large flat": (4, 20),
    "house": (6, 13),
}
SIZE_SHARES = {1: 15, 2: 33, 3: 24, 4: 17, 5: 8, 6: 3}
PRIORITIES = (Decimal(1), Decimal(2), Decimal(3), None)
ACCESSIBLE, NEEDS_ACCESS, NO_LIST, TIED = 1 / 8, 1 / 40, 0.02, 0.25  # chances


class HomeType(NamedTuple):
    name: str
    building: str
    beds: int
    share: int
    rent: float


def town(families: int, homes: int, seed: int) -> dict[str, Table]:
    """Five layouts in each of twelve buildings. A family ranks its best three to eight types."""
    rng = Random(seed)
    types = list(_home_types(rng))
    built = rng.choices(types, [kind.share for kind in types], k=homes)
    rooms = [
        (f"H{number}", kind.building, kind.name, kind.beds, rng.random() < ACCESSIBLE)
        for number, kind in enumerate(built)
    ]
    sizes = rng.choices(list(SIZE_SHARES), list(SIZE_SHARES.values()), k=families)
    people = [
        (f"F{number}", size, rng.random() < NEEDS_ACCESS, rng.choice(PRIORITIES))
        for number, size in enumerate(sizes)
    ]
    offered = sorted(set(built))
    wishes = [
        (family, *wish)
        for family, size, _, _ in people
        if rng.random() >= NO_LIST
        for wish in _ranking(rng, size, offered)
    ]
    room_header = ("room", "building", "room_type", "capacity", "accessible")
    family_header = ("family_id", "size", "needs_access", "priority")
    return {
        "rooms": Table.from_rows(ROOMS, room_header, rooms),
        "families": Table.from_rows(FAMILIES, family_header, people),
        "preferences": Table.from_rows(PREFERENCES, (*PREFERENCES.key, "rank"), wishes),
    }


def _home_types(rng: Random) -> Iterator[HomeType]:
    for building in BIRDS:
        location = rng.uniform(0.85, 1.15)
        for layout, (beds, share) in LAYOUTS.items():
            condition = rng.uniform(0.9, 1.1)
            rent = location * condition * (500 + 200 * beds)
            yield HomeType(f"{building} {layout}", building, beds, share, rent)


def _ranking(rng: Random, size: int, offered: list[HomeType]) -> Iterator[tuple[str, int]]:
    """Dearer homes are better, but each spare bed after the first takes 15% off."""
    taste = {building: rng.gauss(1, 0.08) for building in BIRDS}

    def worth(kind: HomeType) -> float:
        wasted = max(0, kind.beds - size - 1)
        return kind.rent * 0.85**wasted * taste[kind.building] * rng.gauss(1, 0.04)

    best = sorted((kind for kind in offered if kind.beds >= size), key=worth, reverse=True)
    rank = 1
    for kind in best[: rng.randint(3, 8)]:
        yield kind.name, rank
        rank += rng.random() >= TIED
