import math
from decimal import Decimal
from random import Random

import pytest

from fairhall.engine.mechanisms.family_housing.method import exact, subsidies
from tests.mechanisms.family_housing.exhaustive import Definitions
from tests.mechanisms.family_housing.rounds import (
    OVERFLOWING,
    homes_of,
    random_round,
    round_of,
    solve,
    subsidies_of,
)


@pytest.mark.parametrize("by_solver", [False, True])
@pytest.mark.parametrize("options", [{}, {"vacancies": "fill"}, {"budget": 1}, {"budget": 150}])
def test_a_small_round_gets_the_best_assignment(options, by_solver, monkeypatch):
    if by_solver:
        monkeypatch.setattr(exact, "is_tiny", lambda instance: False)
        monkeypatch.setattr(subsidies, "TRIES_A_FAMILY", 0)
    budget = 100 * options.get("budget", math.inf)
    for seed in range(15):
        rng = Random(seed)
        weights = OVERFLOWING if seed % 5 == 0 and not by_solver else None
        tables = random_round(rng, rng.randint(2, 4), rng.randint(3, 4), weights)
        outcome, truth = solve(tables, "wef-subsidy", **options), Definitions(tables)

        given, report = homes_of(outcome), outcome.report
        slack = truth.slack(given, budget)
        least = truth.subsidies(given, slack)
        assert {id: 100 * subsidies_of(outcome)[id] for id in given} == least, seed
        assert report["metrics"]["slack-cents"] == slack, seed
        assert report["status"] == ("none-exists" if slack else "found"), seed
        assert report["proved-best"] and not report["broken-rules"], seed
        for other in truth.assignments(list(given), "vacancies" in options):
            assert not slack or truth.subsidies(other, slack - 1, budget) is None, seed
            if (cents := truth.subsidies(other, slack, budget)) is not None:
                theirs = sum(cents.values()), -truth.total(other)
                assert (sum(least.values()), -truth.total(given)) <= theirs, seed


@pytest.fixture
def no_local_search(monkeypatch):
    """A guarantee must not rest on the luck of a search."""
    monkeypatch.setattr(subsidies, "TRIES_A_FAMILY", 0)


def test_a_preferred_home_stays_empty_only_where_filling_it_is_worse(monkeypatch):
    monkeypatch.setattr(exact, "MOST_FOR_SUBSIDIES", 0)
    monkeypatch.setattr(subsidies, "MOST_MOVED", 0)
    monkeypatch.setattr(subsidies, "MOST_CLOSURES", 0)
    monkeypatch.setattr(subsidies, "MOST_LEVELLINGS", 0)
    for seed in range(10):
        tables = random_round(Random(seed), 6, 9, rules=True)
        truth, given = Definitions(tables), homes_of(solve(tables, "wef-subsidy"))
        slack = truth.slack(given)
        bill = sum(truth.subsidies(given, slack).values())
        for id, own in given.items():
            for home, value in truth.value[id].items():
                if home not in given.values() and value > truth.value[id][own]:
                    assert truth.subsidies(given | {id: home}, slack, bill) is None, seed


def _two_types(extra):
    homes = {f"H{h}": {"capacity": 4, "room_type": f"T{h % 5}"} for h in range(50)}
    sizes = {f"F{i}": 2 + 2 * (i % 2) for i in range(44)}
    wishes = {
        id: {f"T{t}": 500 + 70 * t + extra[t] * (size == 4) for t in range(5)}
        for id, size in sizes.items()
    }
    return round_of(homes, sizes, wishes)


def test_two_types_are_reconciled_or_shown_to_clash(no_local_search):
    assert (
        solve(_two_types([900, 10, 800, 30, 700]), "wef-subsidy").report["status"] == "none-exists"
    )
    assert solve(_two_types([900, -10, 0, -30, -700]), "wef-subsidy").report["status"] == "found"

    reason = solve(_two_types([100] * 5), "wef-subsidy").report["reason"]
    assert len(reason["core"]) == 44 and len(reason["cycle"]) >= 2
    assert "22 families of weight 4 and 22 families of weight 2" in reason["text"]


@pytest.mark.parametrize("vacancies", ["allow", "fill"])
def test_equal_weights_are_freed_of_envy_however_fine_the_values(vacancies, no_local_search):
    rng, homes = Random(1), {f"H{h}": 2 for h in range(22)}
    sizes = {f"F{i}": 2 for i in range(20)}
    wishes = {i: {h: f"{int(h[1:]) % 3}.{rng.randrange(99):020}" for h in homes} for i in sizes}

    report = solve(round_of(homes, sizes, wishes), "wef-subsidy", vacancies=vacancies).report

    assert (report["status"], report["broken-rules"]) == ("found", [])


def test_a_short_budget_says_what_would_do():
    wishes = {id: {"Good": 300, "Poor": 100} for id in "AB"}
    tables = round_of({"Good": 2, "Poor": 2}, {"A": 2, "B": 2}, wishes)

    outcome = solve(tables, "wef-subsidy", budget=50)

    assert sorted(subsidies_of(outcome).values()) == [0, 50]
    assert outcome.report["metrics"]["slack-cents"] == 7500
    assert outcome.report["reason"]["needed-cents"] == 20000
    assert "A budget of 200.00" in outcome.report["reason"]["text"]


def test_ranks_are_paid_by_the_top_value():
    wishes = {id: {"Good": 1, "Poor": 7} for id in "AB"}
    tables = round_of({"Good": 1, "Poor": 1}, {"A": 1, "B": 1}, wishes, "rank")
    paid = subsidies_of(solve(tables, "wef-subsidy", top_value="100.01"))
    assert sorted(paid.values()) == [0, Decimal("50.01")]
