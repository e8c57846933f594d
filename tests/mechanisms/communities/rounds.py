"""Rounds for tests. Grids have a row for each community."""

from decimal import Decimal

from fairhall.engine.mechanisms import runner
from fairhall.engine.mechanisms.communities.tables import (
    ASSIGNMENTS,
    COMMUNITIES,
    PREFERENCES,
    SCORES,
    STUDENTS,
)
from fairhall.engine.mechanisms.interface import Search
from fairhall.engine.spreadsheets.table import Table

GOALS = ["balanced", "stable", "efficient", "justified", "deferred-acceptance"]


def community(i):
    return "" if i is None else f"C{i:02}"


def student(p):
    return f"s{p:03}"


def tables_of(scores, ranks=None, quotas=None, by="rank"):
    """A score of 0 and a rank of None are left out."""
    n, m = len(scores), len(scores[0])
    cells = [(i, p) for i in range(n) for p in range(m)]
    given = [(community(i), student(p), Decimal(scores[i][p])) for i, p in cells if scores[i][p]]
    listed = [
        (student(p), community(i), ranks[i][p])
        for i, p in cells
        if ranks and ranks[i][p] is not None
    ]
    limits = zip(map(community, range(n)), quotas or [None] * n, strict=True)
    return {
        "communities": Table.from_rows(COMMUNITIES, ("community", "quota"), limits),
        "students": Table.from_rows(STUDENTS, ("student_id",), [(student(p),) for p in range(m)]),
        "preferences": Table.from_rows(PREFERENCES, (*PREFERENCES.key, by), listed),
        "scores": Table.from_rows(SCORES, SCORES.names, given),
    }


def random_grids(rng, n, m, values, alike=False, lists="ties"):
    scores = [[rng.choice(values) for _ in range(m)] for _ in range(n)]

    def ranking():
        if lists == "ties":
            return [rng.choice([None, 1, 2, 2, 5]) for _ in range(n)]
        merit = [rng.random() + 0.3 * i for i in range(n)]
        ranks = [1 + sorted(merit).index(own) for own in merit]
        return ranks if lists == "strict" else [1 if rank == 1 else None for rank in ranks]

    ranks = list(zip(*(ranking() for _ in range(m)), strict=True))
    return [scores[0]] * n if alike else scores, ranks


def tiny_round(rng, values=None):
    """Scores, ranks and quotas, with every awkward thing about as likely as not."""
    n, m = rng.choice([(1, 3), (2, 1), (2, 4), (2, 6), (3, 2), (3, 4), (3, 5), (4, 3)])
    values = values or rng.choice([(0, 1), (0, 0, 1, 2), range(9), range(-3, 4), (-4, -3, 3, 4)])
    lists = rng.choice(["ties", "strict", "favourite"])
    scores, ranks = random_grids(rng, n, m, values, rng.random() < 0.4, lists)
    quotas = [rng.choice([0, 1, 1, 2, 2, 3, None]) for _ in range(n)]
    return scores, ranks, quotas if rng.random() < 0.6 else [None] * n


def prepare(tables, **options):
    return runner.prepare(tables, "communities", options)


def solve(tables, seed=0, **options):
    return runner.solve(prepare(tables, **options), Search(seed))


def places_of(outcome):
    names = outcome.result.assignments["community"]
    return tuple(int(name[1:]) if name else None for name in names)


def assignment(places):
    rows = [(student(p), community(i)) for p, i in enumerate(places)]
    return Table.from_rows(ASSIGNMENTS, ASSIGNMENTS.names, rows)
