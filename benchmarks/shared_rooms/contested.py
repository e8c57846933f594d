"""A made-up campus of doubles on which students compete for a few famous room types."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fairhall.engine.mechanisms.shared_rooms.sample import hall_names
from fairhall.engine.mechanisms.shared_rooms.tables import PREFERENCES, ROOMS
from fairhall.engine.spreadsheets.table import Table, Tables

HALLS, TYPES, REGIONS = 40, 100, 8
LARGE_CAMPUS = 100_000  # students; it has three times the halls and types
HALL_FAME, TYPE_FAME, REGIONAL_TASTE = 0.8, 0.5, 1.0  # standard deviations of appeal
SHORTEST_LIST, LONGEST_LIST = 5, 10
NO_LIST, WHOLE_HALL, TIED, FOLLOWS_A_FRIEND = 0.02, 0.15, 0.15, 0.7  # chances
HALL_POOLS = ("women", "men", "", "", "", "", "", "")


class RoomType(NamedTuple):
    name: str
    hall: str
    pool: str


def rehouse(tables: Tables, seed: int) -> Tables:
    """The same students, requests and number of rooms, with this campus's halls and lists."""
    rng = np.random.default_rng(seed)
    scale = 3 if len(tables["students"]) >= LARGE_CAMPUS else 1
    count = len(tables["rooms"])
    types = _room_types(scale * HALLS, min(scale * TYPES, count))
    wishes = Table.from_rows(PREFERENCES, (*PREFERENCES.key, "rank"), _wishes(rng, tables, types))
    return {**tables, "rooms": _rooms(rng, types, count), "preferences": wishes}


def _room_types(halls: int, count: int) -> list[RoomType]:
    names = hall_names(halls)
    return [
        RoomType(f"{names[h]} double {style + 1}", names[h], HALL_POOLS[h % len(HALL_POOLS)])
        for style, h in (divmod(number, halls) for number in range(count))
    ]


def _rooms(rng: Generator, types: list[RoomType], count: int) -> Table:
    """Every type has a room, and the commonest have about five times as many as the rarest."""
    shares = rng.uniform(0.3, 1.7, len(types))
    stock = 1 + rng.multinomial(count - len(types), shares / shares.sum())
    rows = (
        (f"{kind.name}-{door + 1}", kind.hall, kind.name, 2, kind.pool)
        for kind, rooms in zip(types, stock, strict=True)
        for door in range(rooms)
    )
    return Table.from_rows(ROOMS, ("room", "building", "room_type", "capacity", "pool"), rows)


def _wishes(
    rng: Generator, tables: Tables, types: list[RoomType]
) -> Iterator[tuple[str, str, int]]:
    """A type's appeal is its fame, which all share, plus the taste of the student's region."""
    halls, hall_of = np.unique([kind.hall for kind in types], return_inverse=True)
    by_hall = rng.normal(0, HALL_FAME, len(halls))
    by_region = by_hall + rng.normal(0, REGIONAL_TASTE, (REGIONS, len(halls)))
    odds = np.exp(by_region[:, hall_of] + rng.normal(0, TYPE_FAME, len(types)))
    people, region = tables["students"], _regions(rng, tables)
    open_to = {pool: np.isin([t.pool for t in types], ("", pool)) for pool in set(people["pool"])}
    for student, pool in people.rows("student_id", "pool"):
        if rng.random() < NO_LIST:
            continue
        own = odds[region[student]] * open_to[pool]
        length = min(rng.integers(SHORTEST_LIST, LONGEST_LIST + 1), np.count_nonzero(own))
        drawn = (types[t] for t in rng.choice(len(types), length, replace=False, p=own / own.sum()))
        choices = dict.fromkeys(t.hall if rng.random() < WHOLE_HALL else t.name for t in drawn)
        rank = 1
        for choice in choices:
            yield student, choice, rank
            rank += rng.random() >= TIED


def _regions(rng: Generator, tables: Tables) -> dict[str, int]:
    region = {student: int(rng.integers(REGIONS)) for student in tables["students"]["student_id"]}
    for one, other, kind in tables["friends"].rows("student_id", "other_id", "kind"):
        if kind == "friend" and one < other and rng.random() < FOLLOWS_A_FRIEND:
            region[other] = region[one]
    return region
