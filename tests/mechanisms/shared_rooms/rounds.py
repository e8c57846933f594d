"""Made-up rounds of any size, and a short way to solve them."""

from decimal import Decimal
from random import Random

from fairhall.engine.mechanisms import runner
from fairhall.engine.mechanisms.interface import Search
from tests.mechanisms.shared_rooms.exhaustive import make_tables

KINDS = [("friend", "friends"), ("dislike", "dislikes")]  # a kind of row, and its option


def solve(tables, mechanism="shared-rooms", *, seed=0, time_limit=600, **options):
    return runner.solve(runner.prepare(tables, mechanism, options), Search(seed, time_limit))


def rooms_of(capacities, halls=5, **cells):
    return [
        {"room": f"r{r}", "building": f"h{r % halls}", "capacity": capacity, **cells}
        for r, capacity in enumerate(capacities)
    ]


def students_of(count, **cells):
    return [{"student_id": f"s{i}", **cells} for i in range(count)]


def requests(pairs, kind="friend"):
    ends = {end for i, j in pairs if i != j for end in ((i, j), (j, i))}
    return [{"student_id": f"s{i}", "other_id": f"s{j}", "kind": kind} for i, j in sorted(ends)]


def rankings(students, rooms, rng=None, length=5):
    """Lists of halls: the same for all, or with `rng` each student's own around a common taste."""
    halls = sorted({room["building"] for room in rooms})

    def own_order():
        return sorted(halls, key=lambda h: halls.index(h) / len(halls) + rng.random())

    return [
        {"student_id": student["student_id"], "choice": hall, "rank": rank}
        for student in students
        for rank, hall in enumerate((own_order() if rng else halls)[:length], start=1)
    ]


def random_round(seed, *, sizes=(2,), most=40, kind="friend", rules=False):
    """A round too large for the exact search, with pools and often too few or too many beds."""
    rng = Random(seed)
    count, pools = rng.randint(22, most), ["x", "y", "z"][: rng.randint(1, 3)]
    beds = count * rng.choice([0.8, 1, 1.05, 1.3])
    capacities = rng.choices(sizes, k=round(beds * len(sizes) / sum(sizes)))
    rooms, students = rooms_of(capacities, halls=rng.choice([3, 6, 50])), students_of(count)
    for room in rooms:
        room.update(pool=rng.choice(["", "", "", *pools]), accessible=rng.random() < 0.2)
    for student in students:
        student.update(pool=rng.choice(pools), priority=rng.choice([None, Decimal(1), Decimal(2)]))

    hubs = range(rng.choice([count // 6, count // 3, count]))
    pairs = {(i, rng.choice(hubs)) for i in range(count) for _ in range(rng.randint(0, 2))}
    if kind == "dislike":
        liked = pairs | {(j, i) for i, j in pairs}
        pairs = {(i, j) for i in range(count) for j in range(i)} - liked
    friends = requests(pairs, kind)
    if rules:
        friends += requests((rng.sample(range(count), 2) for _ in range(count)), "avoid")
        for student in rng.sample(students[1:], 3):
            student["needs_access"] = True
        students[0].update(fixed_room="r0", pool=rooms[0]["pool"] or "x")
    return make_tables(rooms, students, rankings(students, rooms, rng, length=12), friends)
