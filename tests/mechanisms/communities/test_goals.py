from collections import Counter
from random import Random

import pytest

from fairhall.engine.mechanisms import runner
from fairhall.engine.mechanisms.baseline import draw_baseline
from fairhall.engine.mechanisms.communities.method import floors, relaxation, weights
from fairhall.engine.mechanisms.communities.sample import colleges
from fairhall.engine.mechanisms.interface import Search
from tests.mechanisms.communities.exhaustive import Round
from tests.mechanisms.communities.rounds import (
    GOALS,
    places_of,
    prepare,
    random_grids,
    solve,
    tables_of,
    tiny_round,
)


@pytest.mark.parametrize("goal", GOALS)
def test_a_tiny_round_is_found_exactly_when_the_promise_can_be_kept(goal):
    for seed in range(80):
        grids = tiny_round(Random(seed))
        truth, outcome = Round(*grids), solve(tables_of(*grids), seed, goal=goal)
        places, keeping = places_of(outcome), truth.keeping(outcome.result.promised)

        assert places in truth.gains, seed
        if outcome.report["status"] == "found":
            assert places in keeping, seed
            continue
        assert outcome.report["status"] == "none-exists", seed
        assert not list(keeping), seed
        if goal == "justified":
            justified = list(truth.keeping(["justified-envy-free"]))
            assert places in justified, seed
            assert truth.envious_pairs(places) == min(map(truth.envious_pairs, justified)), seed
        else:
            assert places == places_of(solve(tables_of(*grids), seed)), seed


@pytest.mark.parametrize("turns", ["equal", "proportional"])
def test_each_turn_claims_the_best_score_and_wishes_settle_the_rest(turns):
    proportional = turns == "proportional"
    for seed in range(100):
        scores, ranks, quotas = tiny_round(Random(seed), range(3) if proportional else None)
        quotas = [4 if quota is None and proportional else quota for quota in quotas]
        truth = Round(scores, ranks, quotas)
        outcome = solve(tables_of(scores, ranks, quotas), seed, turns=turns)
        places, order = places_of(outcome), [int(name[1:]) for name in outcome.report["order"]]
        claims = {a: truth.claims(a, order, proportional) for a in truth.gains}

        assert outcome.report["status"] == "found", seed
        assert claims[places] == max(own for own in claims.values() if own is not None), seed
        waiting = [i is None for i in places]
        rivals = [a for a in claims if [i is None for i in a] == waiting]
        least = min(truth.total_rank(a) for a in rivals if claims[a] == claims[places])
        assert outcome.report["metrics"]["total-rank"] == least, seed


def test_deferred_acceptance_gives_each_student_their_best_stable_place():
    for seed in range(40):
        rng = Random(seed)
        _, ranks = random_grids(rng, 3, 5, [0], lists="strict")
        grids = [rng.sample(range(9), 5) for _ in range(3)], ranks, rng.choices(range(3), k=3)
        truth, outcome = Round(*grids), solve(tables_of(*grids), seed, goal="deferred-acceptance")
        stable = list(truth.keeping(outcome.result.promised))
        for p, i in enumerate(places_of(outcome)):
            assert truth.rank(p, i) == min(truth.rank(p, a[p]) for a in stable), seed


@pytest.mark.parametrize(
    ("goal", "n", "m", "values", "alike", "lists", "quotas"),
    [
        ("stable", 4, 60, range(-6, 3), False, "strict", None),
        ("stable", 4, 60, (0, 0, 0, 1, 2), False, "strict", (5, 10, 20, 30)),
        ("stable", 4, 60, (0, 0, 0, 0, 0, 1), False, "ties", (5, 10, 15, 20)),
        ("stable", 3, 40, range(-5, 0), False, "ties", (5, 10, 30)),
        ("efficient", 2, 90, range(-4, 9), True, "strict", None),
        ("efficient", 2, 90, range(-999, 999), False, "ties", None),
        ("efficient", 5, 60, (0, 0, 1), False, "strict", None),
        ("efficient", 3, 30, range(9), True, "favourite", None),
        ("efficient", 3, 12, range(1, 7), True, "strict", None),
        ("efficient", 4, 100, range(1, 6), False, "strict", (15, 20, 25, 30)),
        ("justified", 2, 90, range(30), True, "ties", None),
        ("justified", 9, 8, range(5), False, "strict", None),
        ("justified", 4, 200, range(1000), False, "strict", None),
    ],
)
def test_rounds_too_large_to_list_are_found(goal, n, m, values, alike, lists, quotas):
    for seed in range(3):
        scores, ranks = random_grids(Random(seed), n, m, values, alike, lists)
        report = solve(tables_of(scores, ranks, quotas), seed, goal=goal).report
        assert (report["status"], report["broken-rules"]) == ("found", []), seed


def test_two_communities_are_decided_at_any_size():
    # Whatever the second takes, it turns away a fan whom it scores above the one that it holds.
    scores = [[3, 3, 2, 2] + [0] * 20, [1, 1, 0, 0] + [0] * 20]
    ranks = [[1, 1, 2, 2] + [1] * 20, [2, 2, 1, 1] + [2] * 20]
    report = solve(tables_of(scores, ranks), goal="justified").report
    assert report["status"] == "none-exists"
    assert report["properties"]["justified-envy-free"]


def test_a_large_round_without_a_result_is_undecided():
    tables = tables_of([range(1, 21)] * 2, [[1] * 20, [2] * 20], [10, 10])
    report = solve(tables, goal="justified").report
    assert (report["status"], report["metrics"]["envious-pairs"]) == ("undecided", 1)


@pytest.mark.parametrize("unsampled", [30, 1500])
def test_floors_serve_where_weights_fail(monkeypatch, unsampled):
    monkeypatch.setattr(relaxation, "LARGEST_UNSAMPLED", unsampled)
    monkeypatch.setattr(weights, "MOST_FLOWS", 0)
    rng = Random(1)
    (essays, *_), ranks = random_grids(rng, 5, 150, range(200, 900), lists="strict")
    scores = [[essay + rng.randrange(60) for essay in essays] for _ in range(5)]
    tables = tables_of(scores, ranks, [20, 30, 30, 30, 30])

    efficient, balanced = solve(tables, goal="efficient").report, solve(tables).report

    assert efficient["status"] == "found"
    assert efficient["waitlist"] == balanced["waitlist"] != []
    assert efficient["metrics"]["total-rank"] < 0.8 * balanced["metrics"]["total-rank"]
    monkeypatch.setattr(floors, "MOST_PROGRAMS", 0)
    assert solve(tables, goal="efficient").report["status"] == "undecided"


def test_weights_may_be_tuned_on_a_sample(monkeypatch):
    monkeypatch.setattr(weights, "SAMPLE", 100)
    monkeypatch.setattr(floors, "MOST_PROGRAMS", 0)
    assert solve(colleges(400, 1), goal="efficient").report["status"] == "found"


@pytest.mark.parametrize("goal", ["efficient", "justified"])
def test_a_search_without_time_says_so_and_keeps_the_hard_rules(goal):
    report = runner.solve(prepare(colleges(200, 1), goal=goal), Search(time_limit=0)).report
    assert (report["cut-short"], report["broken-rules"]) == (True, [])


@pytest.mark.parametrize("goal", GOALS)
def test_the_order_of_rows_does_not_matter(goal):
    tables, rng = colleges(60, 2), Random(0)
    mixed = {name: t.take(rng.sample(range(len(t)), len(t))) for name, t in tables.items()}
    one, other = solve(tables, 5, goal=goal), solve(mixed, 5, goal=goal)
    assert (one.result, one.report) == (other.result, other.report)


@pytest.mark.parametrize("goal", GOALS)
def test_the_seed_settles_ties(goal):
    tables = tables_of([[1, 1, 1]] * 2, [[1, 1, 1], [2, 2, 2]], [1, 1])
    seen = Counter(places_of(solve(tables, seed, goal=goal)) for seed in range(60))
    assert len(seen) == 6
    assert max(seen.values()) < 20


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("quotas", [[None], [0], [0, 0], [1, 0]])
def test_the_smallest_rounds(goal, quotas):
    report = solve(tables_of([[0]] * len(quotas), None, quotas), goal=goal).report
    assert report["status"] == "found"
    assert report["metrics"]["placed"] == (quotas[0] != 0)


def test_a_step_leaves_more_to_wishes():
    tables = tables_of([[71, 79], [79, 71]], [[1, 2], [2, 1]])
    assert places_of(solve(tables)) == (1, 0)
    assert places_of(solve(tables, step="10")) == (0, 1)


def test_the_baseline_is_deferred_acceptance_whatever_the_options():
    tables = colleges(80, 3)
    (drawn,) = draw_baseline(prepare(tables, turns="proportional"), 0, 1)
    assert solve(tables, 1, goal="deferred-acceptance").report["metrics"].items() <= drawn.items()
