"""Made-up rounds of room blocks, from a fixed seed."""

from decimal import Decimal

import numpy as np

from fairhall.engine.mechanisms.room_blocks.tables import DEPARTMENTS, PREFERENCES
from fairhall.engine.mechanisms.tables import ROOMS
from fairhall.engine.spreadsheets.table import Table, Tables

_CHOICE = ("department", "choice", "rank")


def campus(departments: int, rooms: int, types: int) -> Tables:
    """Each department ranks 5 to 15 types with ties, by a common appeal and a taste of its own."""
    random = np.random.default_rng(1)
    commonness = random.gamma(2, size=types)
    drawn = random.choice(types, rooms - types, p=commonness / commonness.sum())
    stock = [(f"R{room}", f"Type {t}", 1) for room, t in enumerate([*range(types), *drawn])]
    sizes = random.lognormal(4.7, 0.7, departments)
    entitled = [(f"D{i}", Decimal(round(size))) for i, size in enumerate(sizes)]
    appeal, choices = random.normal(size=types), []
    for name, _ in entitled:
        liked = np.argsort(appeal + random.normal(size=types))[: random.integers(5, 16)]
        ranks = (random.random(len(liked)) > 0.3).cumsum() + 1
        choices += [(name, f"Type {t}", int(rank)) for t, rank in zip(liked, ranks, strict=True)]
    return {
        "rooms": Table.from_rows(ROOMS, ("room", "room_type", "capacity"), stock),
        "departments": Table.from_rows(DEPARTMENTS, ("department", "entitlement"), entitled),
        "preferences": Table.from_rows(PREFERENCES, _CHOICE, choices),
    }


def individuals(people: int) -> Tables:
    """As many rooms as people, who each rank them all without ties."""
    random = np.random.default_rng(1)
    names, rooms = ([f"{letter}{i}" for i in range(people)] for letter in "PR")
    appeal = random.normal(size=people)
    choices = (
        (name, rooms[room], rank)
        for name in names
        for rank, room in enumerate(np.argsort(appeal + random.normal(size=people)).tolist(), 1)
    )
    return {
        "rooms": Table.from_rows(ROOMS, ("room", "capacity"), [(room, 1) for room in rooms]),
        "departments": Table.from_rows(DEPARTMENTS, ("department",), [(name,) for name in names]),
        "preferences": Table.from_rows(PREFERENCES, _CHOICE, choices),
    }
