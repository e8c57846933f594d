"""Small rounds for the tests."""

from decimal import Decimal
from random import Random

from fairhall.engine.mechanisms import runner
from fairhall.engine.mechanisms.interface import Search
from fairhall.engine.mechanisms.room_blocks.tables import ASSIGNMENTS, DEPARTMENTS, PREFERENCES
from fairhall.engine.mechanisms.tables import ROOMS
from fairhall.engine.spreadsheets.table import Table


def make(rankings, entitlements=None, rooms=None):
    """A ranking is tiers of one-letter rooms, such as "ab c", or a list of lists of names."""
    tiers = {d: r.split() if isinstance(r, str) else r for d, r in rankings.items()}
    choices = [(d, room, k) for d in tiers for k, tier in enumerate(tiers[d], 1) for room in tier]
    rooms = rooms or sorted({room for _, room, _ in choices})
    entitled = zip(rankings, map(Decimal, entitlements or [1] * len(rankings)), strict=True)
    return {
        "rooms": Table.from_rows(ROOMS, ("room", "capacity"), [(room, 2) for room in rooms]),
        "departments": Table.from_rows(DEPARTMENTS, ("department", "entitlement"), entitled),
        "preferences": Table.from_rows(PREFERENCES, ("department", "choice", "rank"), choices),
    }


def at_random(seed, departments=None, rooms=None, ties=None):
    """Rankings and entitlements. Every room is listed."""
    random = Random(seed)
    departments = departments or random.randint(1, 4)
    rooms = rooms or random.randint(1, {1: 3, 2: 6, 3: 5, 4: 4}[departments])
    ties = random.choice([0, 0.5, 0.8]) if ties is None else ties
    appeal = {f"r{room:03}": random.random() for room in range(rooms)}
    rankings = {}
    for i in range(departments):
        rankings[f"D{i:02}"] = tiers = []
        for room in sorted(appeal, key=lambda room: appeal[room] + random.random()):
            if not tiers or random.random() >= ties:
                tiers.append([])
            tiers[-1].append(room)
    nearly_thirds = ["0.333333333333333333333333", "0.666666666666666666666667", "1"]
    sizes = random.choice([["1"], ["1"], ["1", "2"], ["0.5", "1", "1.5"], nearly_thirds])
    return rankings, [random.choice(sizes) for _ in rankings]


def solve(tables, seed=0, time_limit=60, **options):
    return runner.solve(runner.prepare(tables, "blocks", options), Search(seed, time_limit))


def owners(outcome):
    return dict(outcome.result.assignments.rows("room", "department"))


def audit(tables, rows):
    assignments = Table.from_rows(ASSIGNMENTS, ASSIGNMENTS.names, rows)
    return runner.audit(runner.prepare(tables, "blocks", {}), assignments)
