"""The office's rules for the made-up campus, in the modest amounts that a real one has."""

from collections import defaultdict
from decimal import Decimal
from random import Random
from string import ascii_uppercase

from fairhall.engine.mechanisms.sample import Row

GROUND_FLOOR, HONOURS = "ground floor", "honours"
AGE_BANDS = {"18 to 20": 78, "21 and over": 20, "under 18": 2}
ROOMS_A_SUITE = (2, 2, 3)


def add_office_rules(rng: Random, rooms: list[Row], circles: list[list[Row]], a_floor: int) -> None:
    """Fills every column of every row, in place."""
    halls = defaultdict(list)
    for room in rooms:
        halls[room["building"]].append(room)
    for number, own in enumerate(halls.values()):
        floors = [own[start : start + a_floor] for start in range(0, len(own), a_floor)]
        for storey, floor in enumerate(floors):
            honours = number % 6 == 0 and storey == 1 and len(floors) > 2
            tags, requires = GROUND_FLOOR * (storey == 0), HONOURS * honours
            for room in floor:
                room.update(suite="", held_beds=None, tags=tags, requires=requires)
            if number % 3 != 2:
                _form_suites(rng, floor, storey)

    people = [student for circle in circles for student in circle]
    fixed = {student["fixed_room"] for student in people}
    unfixed = [room for room in rooms if room["room"] not in fixed]
    for room in rng.sample(unfixed, min(len(unfixed), 1 + len(rooms) // 100)):
        room["held_beds"] = 1
    rents = sorted(room["rent"] for room in rooms)
    ceilings = [rents[len(rents) // 2], rents[3 * len(rents) // 4]]
    for number, circle in enumerate(circles, start=1):
        _answer(rng, circle, number, ceilings)
    _part_fixed_students(rooms, people)


def _form_suites(rng: Random, floor: list[Row], storey: int) -> None:
    start, letters = 0, iter(ascii_uppercase)
    while len(suite := floor[start : start + rng.choice(ROOMS_A_SUITE)]) > 1:
        name = f"{storey + 1}{next(letters)}"
        for room in suite:
            room["suite"] = name
        start += len(suite)


def _answer(rng: Random, circle: list[Row], number: int, ceilings: list[Decimal]) -> None:
    """Friends are of an age, and many apply as a group, most often of one year."""
    (age,) = rng.choices(list(AGE_BANDS), list(AGE_BANDS.values()))
    free = [student for student in circle if not student["fixed_room"]]
    grouped = len(free) > 1 and rng.random() < (0.6 if len(free) > 2 else 0.3)
    honours, may_split, one_year = (rng.random() < chance for chance in (0.15, 0.35, 0.8))
    for student in circle:
        member = grouped and not student["fixed_room"]
        if one_year and not student["needs_access"]:
            student["priority"] = circle[0]["priority"]
        student.update(
            tags=HONOURS * honours,
            requires=GROUND_FLOOR * (rng.random() < 0.01),
            only_listed=rng.random() < 0.03,
            max_rent=rng.choice(ceilings) if rng.random() < 0.04 else None,
            group_id=f"G{number}" * member,
            may_split=member and may_split,
            same_age=age,
        )


def _part_fixed_students(rooms: list[Row], people: list[Row]) -> None:
    """Keep one fixed student a suite, since two might not be allowed to share it."""
    suites = {room["room"]: (room["building"], room["suite"] or room["room"]) for room in rooms}
    taken = set()
    for student in filter(lambda student: student["fixed_room"], people):
        suite = suites[student["fixed_room"]]
        if suite in taken:
            student["fixed_room"] = ""
        taken.add(suite)
