"""Made-up rounds, and a short way to solve them."""

from decimal import Decimal
from random import Random

from fairhall.engine.mechanisms import runner
from fairhall.engine.mechanisms.interface import Search
from fairhall.engine.mechanisms.rent_division.tables import (
    ASSIGNMENTS,
    FRIENDS,
    PREFERENCES,
    RENTS,
    STUDENTS,
)
from fairhall.engine.mechanisms.tables import ROOMS
from fairhall.engine.spreadsheets.table import Table


def table(spec, rows):
    header = list(dict.fromkeys([*spec.key, *(name for row in rows for name in row)]))
    cells = ([row.get(name, spec.column(name).blank) for name in header] for row in rows)
    return Table.from_rows(spec, header, cells)


def make(rooms, students, values, avoids=()):
    """Rooms map to beds or cells, students to a group or cells, and values go by student."""
    room_rows = [
        {"room": id, **(own if isinstance(own, dict) else {"capacity": own})}
        for id, own in rooms.items()
    ]
    student_rows = [
        {"student_id": id, **(own if isinstance(own, dict) else {"group_id": own})}
        for id, own in students.items()
    ]
    value_rows = [
        {"student_id": id, "choice": choice, "value": Decimal(str(value))}
        for id, own in values.items()
        for choice, value in own.items()
    ]
    pairs = [{"student_id": one, "other_id": other, "kind": "avoid"} for one, other in avoids]
    return {
        "rooms": table(ROOMS, room_rows),
        "students": table(STUDENTS, student_rows),
        "preferences": table(PREFERENCES, value_rows),
        "friends": table(FRIENDS, pairs),
    }


def two_singles():
    values = {"Ann": {"A": 600, "B": 400}, "Bo": {"A": 500, "B": 500}}
    return make({"A": 1, "B": 1}, {"Ann": "", "Bo": ""}, values)


def opposed_pairs():
    """In each pair, one prefers A and the other B, so equal shares cannot content both."""
    values = {
        "Ann": {"A": 700, "B": 300},
        "Bo": {"A": 400, "B": 500},
        "Cy": {"A": 500, "B": 400},
        "Di": {"A": 300, "B": 600},
    }
    return make({"A": 2, "B": 2}, {"Ann": "G", "Bo": "G", "Cy": "H", "Di": "H"}, values)


def solve(tables, mechanism="group-rent", *, seed=0, time_limit=600, **options):
    return runner.solve(runner.prepare(tables, mechanism, options), Search(seed, time_limit))


def rooms_of(outcome):
    return dict(outcome.result.assignments.rows("student_id", "room"))


def shares_of(outcome):
    return dict(outcome.result.assignments.rows("student_id", "share"))


def rents_of(outcome, column="rent"):
    return dict(outcome.files["rents"].rows("room", column))


def judge(tables, rows, rents=None, mechanism="group-rent", **options):
    """The findings on rows of student, room and share."""
    cells = [(id, room, None if share is None else Decimal(str(share))) for id, room, share in rows]
    assignments = Table.from_rows(ASSIGNMENTS, ("student_id", "room", "share"), cells)
    files = {}
    if rents:
        amounts = [(room, Decimal(rent)) for room, rent in rents.items()]
        files["rents"] = Table.from_rows(RENTS, ("room", "rent"), amounts)
    return runner.prepare(tables, mechanism, options).check(assignments, files)


def tiny_round(seed, *, grouped=True, pools=("",), alike=False):
    """Up to four rooms, each valued by name, with needs and often too few or too many places."""
    rng = Random(seed)
    rooms = {
        f"r{r}": {
            "capacity": rng.randint(1, 3 if grouped else 2),
            "accessible": rng.random() < 0.5,
            "pool": rng.choice(["", "", *pools]),
        }
        for r in range(rng.randint(1, 4 if grouped else 3))
    }
    amounts = rng.choice([(0, 0, 100, 600), (300, 410.5, 512.37, 700)])
    students, values = {}, {}
    for group in range(rng.randint(1, 4 if grouped else 5)):
        cells = {
            "pool": rng.choice(pools),
            "priority": rng.choice([None, Decimal(1), Decimal(2)]),
            "needs_access": rng.random() < 0.15,
            "group_id": f"g{group}",
        }
        taste = {room: rng.choice(amounts) for room in rooms}
        for member in range(rng.randint(1, 2) if grouped else 1):
            students[id := f"s{group}{member}"] = cells
            values[id] = {
                room: value + rng.choice([0, 5]) if alike else rng.choice(amounts)
                for room, value in taste.items()
            }
    return make(rooms, students, values)
