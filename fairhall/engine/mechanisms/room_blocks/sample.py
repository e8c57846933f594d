"""Made-up departments for any stock of rooms, for demonstrations. None of them is real."""

from collections.abc import Iterator
from decimal import Decimal
from random import Random

from fairhall.engine.mechanisms.room_blocks.tables import DEPARTMENTS, PREFERENCES
from fairhall.engine.spreadsheets.table import Table

CONTACTS = {
    "Architecture": "Imani Castillo",
    "Business": "Jonas Mensah",
    "Engineering": "Priya Lindqvist",
    "Humanities": "Mateo Okafor",
    "Law": "Hana Dubois",
    "Medicine": "Farid Campbell",
    "Music": "Freya Nakamura",
    "Natural Sciences": "Kofi Bianchi",
}
MOST_BUILDINGS, MOST_TYPES, MOST_ROOMS = 5, 2, 8  # in one ranking


def departments(rooms: Table, seed: int = 0) -> dict[str, Table]:
    """The tables of a round in which five to eight departments divide these rooms."""
    random = Random(seed)
    names = sorted(random.sample(list(CONTACTS), random.randint(5, len(CONTACTS))))
    entitled = [
        (name, Decimal(10 * random.randint(6, 40)), CONTACTS[name], _address(name))
        for name in names
    ]
    buildings, types, singles = (
        {name: random.random() for name in sorted(set(rooms[column]) - {""})}
        for column in ("building", "room_type", "room")
    )
    offers = [(buildings, MOST_BUILDINGS), (types, MOST_TYPES)]
    if len(buildings) < 2 and len(types) < 2:
        offers = [(singles, MOST_ROOMS)]
    choices = [(name, *choice) for name in names for choice in _ranking(offers, random)]
    return {
        "rooms": rooms,
        "departments": Table.from_rows(DEPARTMENTS, DEPARTMENTS.names, entitled),
        "preferences": Table.from_rows(PREFERENCES, ("department", "choice", "rank"), choices),
    }


def _address(department: str) -> str:
    return f"{department.lower().replace(' ', '.')}@example.edu"


def _ranking(
    offers: list[tuple[dict[str, float], int]], random: Random
) -> Iterator[tuple[str, int]]:
    """A few of each sort of choice, by an appeal that all see and a taste of one's own."""
    liked: dict[str, float] = {}
    for appeal, most in offers:
        liking = {name: common + 1.5 * random.random() for name, common in appeal.items()}
        best = sorted(liking, key=liking.__getitem__, reverse=True)
        liked |= {name: liking[name] for name in best[: random.randint((most + 1) // 2, most)]}
    rank = 0
    for name in sorted(liked, key=liked.__getitem__, reverse=True):
        rank += rank == 0 or random.random() < 0.85
        yield name, rank
