"""A made-up estate of family flats, for demonstrations and benchmarks. Nobody in it is real."""

import math
from decimal import Decimal
from random import Random
from typing import NamedTuple

from fairhall.engine.mechanisms.family_housing.tables import FAMILIES, PREFERENCES
from fairhall.engine.mechanisms.tables import ROOMS
from fairhall.engine.spreadsheets.table import Table

BIRDS = (
    *("Heron", "Kingfisher", "Lapwing", "Curlew", "Plover", "Skylark"),
    *("Wren", "Avocet", "Dunlin", "Linnet", "Redwing", "Siskin"),
)
SETTINGS = ("Beside the nursery", "By the playground", "Near the school", "On the bus route")
GIVEN_NAMES = (
    *("Aiko", "Bruno", "Carmen", "Dev", "Esi", "Farah", "Goran", "Helga", "Idris", "Joana"),
    *("Kwame", "Lina", "Marek", "Noura", "Oskar", "Paloma", "Ravi", "Selin", "Tariq", "Uma"),
)
SURNAMES = (
    *("Achebe", "Bergstrom", "Cardoso", "Desai", "Eze", "Farouk", "Galanis", "Horvat", "Ibarra"),
    *("Jeong", "Kariuki", "Laurent", "Molina", "Nasser", "Oyelaran", "Pham", "Quispe", "Rinaldi"),
    *("Suzuki", "Toivonen", "Usman", "Varga", "Whitlock", "Yilmaz", "Zielinski"),
)
SIZE_SHARES = {1: 8, 2: 36, 3: 26, 4: 19, 5: 8, 6: 3}
SPARE = 0.1  # homes beyond one for each family
FLATS_A_FLOOR = 6


class Layout(NamedTuple):
    name: str
    capacity: int
    rent: int  # a month, in an average building


LAYOUTS = (
    Layout("one-bedroom flat", 2, 850),
    Layout("two-bedroom flat", 3, 1050),
    Layout("large two-bedroom flat", 4, 1250),
    Layout("three-bedroom flat", 6, 1550),
)


class Flat(NamedTuple):
    id: str
    building: str
    layout: Layout
    accessible: bool

    @property
    def room_type(self) -> str:
        return f"{self.building} {self.layout.name}"


def estate(families: int, seed: int, first_id: int = 1) -> dict[str, Table]:
    """The tables of one round, the same for the same arguments. Every family can be housed.

    Each family says what each type of flat that is large enough is worth to it, a month.
    """
    rng = Random(seed)
    number = min(len(BIRDS), max(2, round(math.sqrt(families) / 2)))
    appeal = {f"{bird} Gardens": rng.uniform(0.85, 1.15) for bird in BIRDS[:number]}
    sizes = rng.choices(list(SIZE_SHARES), list(SIZE_SHARES.values()), k=families)
    needs = [(size, i % 25 == 12) for i, size in enumerate(sizes)]
    flats = _flats(rng, list(appeal), needs)
    offered = sorted({flat.room_type: flat for flat in flats}.items())

    people, wishes = [], []
    for serial, (size, needs_access) in enumerate(needs, first_id):
        id, given, surname = f"F{serial:05}", rng.choice(GIVEN_NAMES), rng.choice(SURNAMES)
        email = f"{given}.{surname}{serial}@example.edu".lower()
        people.append((id, f"{given} {surname}", email, size, needs_access))
        liking = {building: mean * rng.gauss(1, 0.1) for building, mean in appeal.items()}
        for name, flat in offered:
            if (unused := flat.layout.capacity - size) >= 0:
                worth = flat.layout.rent * liking[flat.building] * 0.85 ** max(0, unused - 1)
                wishes.append((id, name, Decimal(10 * round(worth * rng.gauss(1, 0.03) / 10))))

    setting = {building: SETTINGS[b % len(SETTINGS)] for b, building in enumerate(appeal)}
    rooms = [
        (f.id, f.building, f.room_type, f.layout.capacity, f.accessible, f"{setting[f.building]}.")
        for f in flats
    ]
    room_header = ("room", "building", "room_type", "capacity", "accessible", "description")
    family_header = ("family_id", "name", "email", "size", "needs_access")
    return {
        "rooms": Table.from_rows(ROOMS, room_header, rooms),
        "families": Table.from_rows(FAMILIES, family_header, people),
        "preferences": Table.from_rows(PREFERENCES, (*PREFERENCES.key, "value"), wishes),
    }


def _flats(rng: Random, buildings: list[str], needs: list[tuple[int, bool]]) -> list[Flat]:
    """A flat that would do for each family, and some to spare."""
    plans = [
        (next(layout for layout in LAYOUTS if layout.capacity >= size), needs_access)
        for size, needs_access in needs
    ]
    plans += [(rng.choice(LAYOUTS), False) for _ in range(math.ceil(len(needs) * SPARE))]
    rng.shuffle(plans)
    flats = []
    for b, building in enumerate(buildings):
        for position, (layout, accessible) in enumerate(plans[b :: len(buildings)]):
            floor, door = divmod(position, FLATS_A_FLOOR)
            id = f"{building} {floor + 1}{door + 1:02}"
            flats.append(Flat(id, building, layout, accessible or position < 2))
    return flats
