"""A made-up campus of any size, for demonstrations and benchmarks. Nobody in it is real."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate, count, islice, permutations
from random import Random

from fairhall.engine.mechanisms.sample import (
    GIVEN_NAMES,
    Row,
    made_up_student,
    table_of,
    words_in,
)
from fairhall.engine.mechanisms.shared_rooms.sample_rules import add_office_rules
from fairhall.engine.mechanisms.shared_rooms.tables import PREFERENCES, ROOMS, STUDENTS
from fairhall.engine.mechanisms.tables import FRIENDS
from fairhall.engine.spreadsheets.table import Table

TREES = words_in(
    "Alder Birch Cedar Hawthorn Juniper Larch Maple Rowan Willow Aspen Chestnut Hazel Linden "
    "Magnolia Sycamore Cypress Laurel Myrtle Poplar Spruce Acacia Beech Holly Mulberry Olive "
    "Redwood Tamarind Walnut Banyan Jacaranda"
)
SETTINGS = (
    "By the library",
    "Overlooks the lake",
    "On the main quadrangle",
    "Next to the sports centre",
    "On a quiet garden court",
    "Above the dining hall",
    "Near the laboratories",
)
SIZE_NAMES = {1: "single", 2: "double", 3: "triple", 4: "quad"}
ROOMS_A_FLOOR = 12
HABITS = {
    "habit_bedtime": ("early", "around midnight", "late"),
    "habit_tidiness": ("very tidy", "fairly tidy", "relaxed"),
    "habit_guests": ("rarely", "sometimes", "often"),
    "habit_study": ("in silence", "with music", "elsewhere"),
}


@dataclass(frozen=True)
class Hall:
    name: str
    pool: str
    setting: str
    appeal: float  # how much more often than others it is asked for


def campus(
    students: int,
    seed: int,
    *,
    sizes: Sequence[int] = (2,),
    beds_per_student: float = 1.03,
    rules: bool = True,
    habits: bool = True,
    office: bool = False,
    halls: Sequence[str] | None = None,
    first_id: int = 1,
) -> dict[str, Table]:
    """The tables of one round, the same for the same arguments.

    Room sizes are drawn evenly from `sizes`, so repeat one to make it common. Without `rules`
    there is no access need, fixed room or avoid pair. Turning `habits` off changes nothing else.
    With `office` there are suites, groups, held beds, honours floors, age bands and ceilings.
    Rounds with different `halls` share no room, and `first_id` keeps their students apart.
    """
    rng = Random(seed)
    names = halls or hall_names(max(3, round(math.sqrt(students) / 3)))
    buildings = [_hall(rng, number, name) for number, name in enumerate(names)]
    rooms = _rooms(rng, buildings, sizes, math.ceil(students * beds_per_student))
    people = [made_up_student(rng, first_id + number) for number in range(students)]
    circles = list(_circles(rng, people, max(sizes)))
    preferences = _preferences(rng, circles, buildings, rooms)
    requests = _requests(rng, circles)
    if rules:
        _add_placements(rng, people, rooms)
        requests += _avoid_pairs(rng, people)
    if office:
        add_office_rules(rng, rooms, circles, ROOMS_A_FLOOR)
    if habits:
        for student in people:
            for habit, answers in HABITS.items():
                student[habit] = rng.choice(answers) if rng.random() < 0.95 else ""
    return {
        "rooms": table_of(ROOMS, rooms),
        "students": table_of(STUDENTS, people),
        "preferences": Table.from_rows(PREFERENCES, (*PREFERENCES.key, "rank"), preferences),
        "friends": Table.from_rows(FRIENDS, FRIENDS.key, sorted(set(requests))),
    }


def hall_names(number: int) -> list[str]:
    return list(islice(_hall_names(), number))


def _hall_names() -> Iterator[str]:
    for suffix in ("", " Court", " Lodge", " Terrace"):
        yield from (tree + suffix for tree in TREES)
    for number in count(2):
        yield from (f"{tree} Court {number}" for tree in TREES)


def _hall(rng: Random, number: int, name: str) -> Hall:
    pool = {4: "women", 5: "men"}.get(number % 8, "")
    return Hall(name, pool, SETTINGS[number % len(SETTINGS)], rng.lognormvariate(0, 0.6))


def _rooms(rng: Random, halls: list[Hall], sizes: Sequence[int], beds: int) -> list[Row]:
    """Rooms dealt to the halls in turn until there are enough beds."""
    capacities = []
    while beds > 0:
        capacities.append(rng.choice(sizes))
        beds -= capacities[-1]
    return [
        _room(rng, hall, position, capacity)
        for number, hall in enumerate(halls)
        for position, capacity in enumerate(capacities[number :: len(halls)])
    ]


def _room(rng: Random, hall: Hall, position: int, capacity: int) -> Row:
    floor, door = divmod(position, ROOMS_A_FLOOR)
    size = SIZE_NAMES.get(capacity, f"{capacity}-bed room")
    en_suite = rng.random() < 0.2
    rent = 2600 + 2400 / capacity + 600 * en_suite + 250 * min(hall.appeal, 3)
    bathroom = "Own bathroom" if en_suite else "Bathroom on the corridor"
    return {
        "room": f"{hall.name} {floor + 1}{door + 1:02}",
        "building": hall.name,
        "room_type": f"En-suite {size}" if en_suite else size.capitalize(),
        "capacity": capacity,
        "pool": hall.pool,
        "accessible": door == 0 or (floor == 0 and door < 3),
        "rent": Decimal(f"{50 * round(rent / 50)}.00"),
        "description": f"{hall.setting}. {bathroom}.",
    }


def _circles(rng: Random, people: list[Row], largest_room: int) -> Iterator[list[Row]]:
    """Everyone, in circles of friends of one pool. Many are a circle of one."""
    sizes = [1] * 14 + [2] * 5 + [3, 3, max(4, min(largest_room, 6))]
    for pool in GIVEN_NAMES:
        waiting = [student for student in people if student["pool"] == pool]
        rng.shuffle(waiting)
        while waiting:
            yield [waiting.pop() for _ in range(min(rng.choice(sizes), len(waiting)))]


def _requests(rng: Random, circles: list[list[Row]]) -> list[tuple[str, str, str]]:
    """Most in a circle name each other, and a few name someone who does not name them."""
    pairs = [pair for circle in circles for pair in permutations(circle, 2) if rng.random() < 0.92]
    for number, circle in enumerate(circles[1:]):
        if rng.random() < 0.12:
            pairs.append((circle[0], circles[max(0, number - rng.randrange(5))][-1]))
    return [(one["student_id"], other["student_id"], "friend") for one, other in pairs]


def _preferences(
    rng: Random, circles: list[list[Row]], halls: list[Hall], rooms: list[Row]
) -> list[tuple[str, str, int]]:
    """Popular halls head many lists, and friends start from the same list."""
    built = {room["building"] for room in rooms}
    # A type outweighs a building, so one that came lower would spoil the halls above it.
    types = sorted({room["room_type"] for room in rooms} - {"Double"})
    menus = {}
    for pool in GIVEN_NAMES:
        allowed = [hall for hall in halls if hall.name in built and hall.pool in ("", pool)]
        menus[pool] = [hall.name for hall in allowed], list(accumulate(h.appeal for h in allowed))
    rows = []
    for circle in circles:
        names, weights = menus[circle[0]["pool"]]
        shared: dict[str, None] = {}
        while len(shared) < min(6, len(names)):
            shared |= dict.fromkeys(rng.choices(names, cum_weights=weights, k=8))
        for student in circle:
            blurred = [(at + rng.gauss(), name) for at, name in enumerate(islice(shared, 6))]
            choices = [name for _, name in sorted(blurred)]
            if types and rng.random() < 0.12:
                choices.insert(0, rng.choice(types))
            rank = 0
            for choice in choices[: rng.randint(3, 6)]:
                rank += rank == 0 or rng.random() > 0.08
                rows.append((student["student_id"], choice, rank))
    return sorted(rows, key=lambda row: row[0])


def _add_placements(rng: Random, people: list[Row], rooms: list[Row]) -> None:
    """A few access needs, and a few students fixed each in a room of their own pool or of none."""
    few = math.ceil(len(people) / 100)
    chosen = rng.sample(people, min(len(people), 2 * few))
    for student in chosen[:few]:
        student["needs_access"] = True
        student["priority"] = Decimal(1)
    ordinary = [room for room in rooms if not room["accessible"]]
    rng.shuffle(ordinary)
    for student, room in zip(chosen[few::2], ordinary, strict=False):
        if room["pool"] in ("", student["pool"]):
            student["fixed_room"] = room["room"]


def _avoid_pairs(rng: Random, people: list[Row]) -> list[tuple[str, str, str]]:
    pairs = []
    for pool in GIVEN_NAMES:
        ids = [student["student_id"] for student in people if student["pool"] == pool]
        if len(ids) >= 8:
            for _ in range(math.ceil(len(ids) / 200)):
                one, other = rng.sample(ids, 2)
                pairs.append((one, other, "avoid"))
    return pairs
