from random import Random

import numpy as np

from fairhall.engine.mechanisms import runner
from fairhall.engine.mechanisms.communities.checks import improvements, pareto, prices
from fairhall.engine.mechanisms.communities.checks.seating import Seating
from fairhall.engine.mechanisms.communities.tables import ASSIGNMENTS
from fairhall.engine.spreadsheets.table import Table
from tests.mechanisms.communities.exhaustive import Round
from tests.mechanisms.communities.rounds import (
    assignment,
    prepare,
    random_grids,
    student,
    tables_of,
    tiny_round,
)


def ids(pairs):
    return sorted({student(p) for p, _ in pairs})


def test_every_property_and_figure_follows_its_definition():
    for seed in range(200):
        rng = Random(seed)
        weighted = seed % 4 == 0
        scores, ranks, quotas = tiny_round(rng, range(5) if weighted else None)
        quotas = [4 if quota is None and weighted else quota for quota in quotas]
        truth = Round(scores, ranks, quotas)
        job = prepare(tables_of(scores, ranks, quotas), turns="proportional" if weighted else "")
        for a in rng.choices(list(truth.gains), k=3):
            found = job.check(assignment(a), {})

            assert found.broken_rules == []
            assert len(found.properties) == 11 + weighted
            assert found.properties == {key: truth.holds(a, key) for key in found.properties}, seed
            assert found.metrics["total-rank"] == truth.total_rank(a)
            assert found.metrics["envious-pairs"] == truth.envious_pairs(a)
            assert found.applicants_by_figure["justified-envious"] == ids(truth.justified_envy(a))
            assert found.applicants_by_figure["could-move"] == ids(truth.moves(a))
            glad = [(p, s) for p, s in truth.swaps(a) if (p, a[s]) in truth.wishes(a)]
            assert found.applicants_by_figure["could-swap"] == ids(glad)
            by_choice = [
                who
                for key, who in found.applicants_by_figure.items()
                if key.startswith(("cho", "no-"))
            ]
            assert (
                sorted(p for who in by_choice for p in who) == found.applicants_by_figure["placed"]
            )


def test_prices_prove_only_what_is_true_and_the_search_decides_the_rest():
    verdicts = set()
    for seed in range(60):
        rng = Random(seed)
        grids = *random_grids(rng, 3, 5, range(-1, 6), seed % 2), rng.choice([[None] * 3, [2] * 3])
        truth, problem = Round(*grids), prepare(tables_of(*grids)).problem
        a = max(rng.sample(list(truth.gains), 15), key=lambda a: sum(truth.gains[a]))
        if moves := pareto.list_moves(Seating(problem, np.array(a))):
            optimal = truth.holds(a, "pareto-optimal")
            assert improvements.exists(moves) is not optimal, seed
            verdicts.add((optimal, prices.prove_optimal(moves)))
    assert verdicts == {(True, True), (True, False), (False, False)}


def test_optimality_is_left_open_beyond_the_search(monkeypatch):
    # Only a ring of three helps: each student prefers the next community, and lists no other.
    ranks = [[{0: 2, 1: 1}.get((i - p) % 3) for p in range(30)] for i in range(3)]
    job = prepare(tables_of([[1] * 30] * 3, ranks))
    places = assignment([p % 3 for p in range(30)])
    assert job.check(places, {}).properties["pareto-optimal"] is False
    monkeypatch.setattr(pareto, "MOST_SEARCHED", 29)
    assert job.check(places, {}).properties["pareto-optimal"] is None


def test_broken_rules_are_sentences():
    job = prepare(tables_of([[1] * 4] * 2, None, [1, 2]))
    rows = [("s000", "C00"), ("s001", "C00"), ("s001", "C01"), ("s002", "Nowhere"), ("x", "C01")]
    report = runner.audit(job, Table.from_rows(ASSIGNMENTS, ASSIGNMENTS.names, rows))
    assert report["broken-rules"] == [
        'Student "s001" is listed more than once.',
        'Student "s002" is in "Nowhere", which is unknown.',
        'Student "x" is not in this round.',
        '"C00" has 2 students, over its quota of 1.',
        '"C01" has an empty seat, with 2 students on the waitlist.',
    ]
    assert report["properties"]["pareto-optimal"] is False


def test_an_empty_assignment_places_nobody():
    metrics = runner.audit(prepare(tables_of([[1, 2]])), assignment([]))["metrics"]
    assert (metrics["placed"], metrics["waitlisted"], metrics["mean-rank"]) == (0, 2, None)
