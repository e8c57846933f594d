"""Made-up shared flats of any number, for demonstrations and benchmarks. Nobody in them is real."""

import math
from decimal import Decimal
from random import Random

from fairhall.engine.mechanisms.rent_division.tables import PREFERENCES, STUDENTS
from fairhall.engine.mechanisms.sample import Row, made_up_student, table_of
from fairhall.engine.mechanisms.tables import ROOMS
from fairhall.engine.spreadsheets.table import Table

# Each with its setting, and what that adds to the monthly price of a bed.
HOUSES = {
    "Canal Wharf": ("On the towpath, ten minutes from the campus", 20),
    "Foundry Yard": ("A converted workshop by the station", -30),
    "Observatory Hill": ("Quiet, with a view over the town", 60),
    "Market Mews": ("Above the shops in the old town", 30),
    "Printworks": ("Next to the library", 45),
    "Ropewalk": ("A bus ride from the campus", -55),
}
FLATS = {
    1: ("studio", 780),
    2: ("two-bed flat", 640),
    3: ("three-bed flat", 570),
    4: ("four-bed flat", 520),
}
GROUP_SIZES = (1, 2, 2, 2, 3, 3, 4)
FLATS_A_FLOOR = 6
SPARE = 0.04


def houses(students: int, seed: int, first_id: int = 1) -> dict[str, Table]:
    """The tables of one round, the same for the same arguments.

    Every group has a flat of its size, and a few flats are spare. Students value each type of
    flat by the month, near its list price, and roommates' tastes are alike but not the same.
    """
    rng = Random(seed)
    groups = _groups(rng, students, first_id)
    sizes = [len(group) for group in groups]
    sizes += rng.choices(sizes, k=math.ceil(len(sizes) * SPARE))
    names = list(HOUSES)[: max(3, round(math.sqrt(students) / 4))]
    flats = [
        _flat(name, position, size)
        for number, name in enumerate(names)
        for position, size in enumerate(sizes[number :: len(names)])
    ]
    for group in groups[: 1 + min(students // 150, len(names))]:  # their flats are on a first floor
        group[0]["needs_access"] = True
    types = {flat["room_type"]: flat for flat in flats}
    values = [row for group in groups for row in _values(rng, group, types)]
    return {
        "rooms": table_of(ROOMS, flats),
        "students": table_of(STUDENTS, [student for group in groups for student in group]),
        "preferences": Table.from_rows(PREFERENCES, PREFERENCES.names, values),
    }


def _groups(rng: Random, students: int, first_id: int) -> list[list[Row]]:
    by_pool: dict[str, list[Row]] = {}
    for number in range(first_id, first_id + students):
        student = made_up_student(rng, number)
        by_pool.setdefault(student["pool"], []).append(student)
    groups = []
    for waiting in by_pool.values():
        while waiting:
            groups.append(
                [waiting.pop() for _ in range(min(rng.choice(GROUP_SIZES), len(waiting)))]
            )
    rng.shuffle(groups)
    for number, group in enumerate(groups, start=1):
        for student in group:
            student["group_id"] = f"G{number:03}" if len(group) > 1 else ""
    return groups


def _flat(house: str, position: int, beds: int) -> Row:
    floor, door = divmod(position, FLATS_A_FLOOR)
    (setting, premium), (name, price) = HOUSES[house], FLATS[beds]
    return {
        "room": f"{house} {floor + 1}{'ABCDEF'[door]}",
        "building": house,
        "room_type": f"{house} {name}",
        "capacity": beds,
        "accessible": floor == 0,
        "rent": Decimal(f"{price + premium}.00"),
        "description": f"{setting}. Own kitchen and bathroom.",
    }


def _values(rng: Random, group: list[Row], types: dict[str, Row]) -> list[tuple[str, str, Decimal]]:
    """A value for every type, so that the same tables serve where beds are priced."""
    shared = {house: rng.gauss(0, 0.04) for house in HOUSES}
    rows = []
    for student in group:
        means = rng.uniform(1.04, 1.16)
        for name, flat in types.items():
            value = float(flat["rent"]) * (means + shared[flat["building"]] + rng.gauss(0, 0.015))
            rows.append((student["student_id"], name, Decimal(f"{5 * round(value / 5)}.00")))
    return rows
