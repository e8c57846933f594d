"""Small rounds, written out or drawn by lot."""

from decimal import Decimal

from fairhall.engine.mechanisms import runner
from fairhall.engine.mechanisms.family_housing.tables import ASSIGNMENTS, FAMILIES, PREFERENCES
from fairhall.engine.mechanisms.interface import Search
from fairhall.engine.mechanisms.tables import ROOMS
from fairhall.engine.spreadsheets.table import Table

MECHANISMS = ["wef", "wef-subsidy"]
WEIGHTS = [[None], ["2"], ["1", "1.5", "2.37"]]
OVERFLOWING = ["1.000003", "1.700021", "2.300017", "3.100019"]


def table(spec, rows):
    header = list(dict.fromkeys([*spec.key, *(key for row in rows for key in row)]))
    cells = [[row.get(key, spec.column(key).blank) for key in header] for row in rows]
    return Table.from_rows(spec, header, cells)


def round_of(homes, families, wishes, column="value"):
    """Homes and families map an ID to a capacity or size, or to all their cells."""

    def rows(given, key, short):
        return [{key: id, **(c if isinstance(c, dict) else {short: c})} for id, c in given.items()]

    number = Decimal if column == "value" else int
    listed = [
        {"family_id": id, "choice": choice, column: number(told)}
        for id, choices in wishes.items()
        for choice, told in choices.items()
    ]
    return {
        "rooms": table(ROOMS, rows(homes, "room", "capacity")),
        "families": table(FAMILIES, rows(families, "family_id", "size")),
        "preferences": table(PREFERENCES, listed),
    }


def random_round(rng, families, homes, weights=None, rules=None):
    weights = weights or rng.choice(WEIGHTS)
    rules = rng.random() < 0.5 if rules is None else rules
    worth = rng.choice([[0, 0, 1, 2], [200, 700], range(300, 900), ["0.07", "1.333", "2.5"]])
    stock = {
        f"H{h}": {"capacity": rng.choice([2, 3, 3]) if rules else 3, "accessible": h % 2 == 0}
        for h in range(homes)
    }
    people = {
        f"F{i}": {
            "size": rng.randint(1, 3),
            "weight": (weight := rng.choice(weights)) and Decimal(weight),
            "needs_access": rules and rng.random() < 0.25,
            "priority": rng.choice([None, Decimal(1), Decimal(2)]),
        }
        for i in range(families)
    }
    wishes = {id: {home: rng.choice(worth) for home in stock} for id in people}
    return round_of(stock, people, wishes)


def solve(tables, mechanism, seed=0, **options):
    given = {name.replace("_", "-"): str(value) for name, value in options.items()}
    return runner.solve(runner.prepare(tables, mechanism, given), Search(seed))


def audit(tables, mechanism, rows, **options):
    cells = [(id, home, Decimal(paid[0]) if paid else None) for id, home, *paid in rows]
    assignments = Table.from_rows(ASSIGNMENTS, ASSIGNMENTS.names, cells)
    return runner.audit(runner.prepare(tables, mechanism, options), assignments)


def homes_of(outcome):
    return {id: home for id, home in outcome.result.assignments.rows("family_id", "room") if home}


def subsidies_of(outcome):
    return dict(outcome.result.assignments.rows("family_id", "subsidy"))
