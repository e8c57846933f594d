from fractions import Fraction
from random import Random

import pytest

from fairhall.engine.mechanisms.family_housing import wef
from fairhall.engine.mechanisms.family_housing.sample import estate
from tests.mechanisms.family_housing.exhaustive import Definitions
from tests.mechanisms.family_housing.rounds import (
    OVERFLOWING,
    homes_of,
    random_round,
    round_of,
    solve,
)


@pytest.mark.parametrize("by_solver", [False, True])
@pytest.mark.parametrize("vacancies", ["allow", "fill"])
def test_a_small_round_gets_the_best_assignment(vacancies, by_solver, monkeypatch):
    if by_solver:
        monkeypatch.setattr(wef, "is_tiny", lambda instance: False)
    for seed in range(25):
        rng = Random(seed)
        weights = OVERFLOWING if seed % 5 == 0 else None
        tables = random_round(rng, rng.randint(1, 4), rng.randint(1, 5), weights)
        outcome, truth = solve(tables, "wef", vacancies=vacancies), Definitions(tables)

        given = homes_of(outcome)
        tried = [given, *truth.assignments(list(given), vacancies == "fill")]
        ours, *others = [(len(truth.envious(a)), -truth.total(a)) for a in tried]
        assert ours == min(others), seed
        assert outcome.report["status"] == ("none-exists" if ours[0] else "found"), seed
        assert outcome.report["proved-best"] and not outcome.report["broken-rules"], seed


def test_each_step_of_a_proof_follows_from_those_before():
    kinds = set()
    for seed in range(120):
        tables = random_round(Random(seed), 4, 5)
        outcome, truth = solve(tables, "wef"), Definitions(tables)
        barred = dict.fromkeys(truth.homes, 0)
        for step in outcome.report.get("reason", {}).get("steps", []):
            kinds.add(step["kind"])
            named = step.get("families", [])
            best = {
                id: {h: v for h, v in truth.value[id].items() if truth.weight[id] > barred[h]}
                for id in named
            }
            top = {id: max(best[id].values()) for id in named if best[id]}
            wanted = {h for id in top for h, value in best[id].items() if value == top[id]}
            weight = Fraction(str(step.get("weight", 1)))
            if step["kind"] == "envy":
                for home in step["rooms"]:
                    seen = {id: truth.value[id].get(home, 0) / weight for id in named}
                    assert any(seen[id] > top[id] / truth.weight[id] for id in named), seed
            elif step["kind"] == "crowd":
                assert wanted == set(step["rooms"]) and len(wanted) < len(named), seed
            elif step["kind"] == "shortage":
                assert {home for id in named for home in best[id]} == set(step["rooms"]), seed
                assert len(step["rooms"]) < len(named), seed
            barred |= dict.fromkeys(step.get("rooms", []), weight)
    assert kinds >= {"envy", "crowd", "shortage"}


@pytest.mark.parametrize("vacancies", ["allow", "fill"])
def test_the_search_leaves_no_free_upgrade(vacancies, monkeypatch):
    monkeypatch.setattr(wef, "MOST_FOR_WEF", 0)
    for seed in range(4):
        tables = random_round(Random(seed), 9, 13, OVERFLOWING if seed == 0 else None)
        outcome = solve(tables, "wef", vacancies=vacancies)
        assert list(Definitions(tables).free_upgrades(homes_of(outcome))) == [], seed
        assert outcome.report["broken-rules"] == [], seed


def test_a_coveted_home_stays_empty_only_where_that_is_allowed():
    wishes = {"A": {"Top": 9, "Left": 5}, "B": {"Top": 9, "Right": 5}}
    tables = round_of({"Top": 2, "Left": 2, "Right": 2}, {"A": 2, "B": 2}, wishes)

    assert homes_of(solve(tables, "wef")) == {"A": "Left", "B": "Right"}
    filled = solve(tables, "wef", vacancies="fill").report
    assert (filled["status"], filled["metrics"]["prefer-empty"]) == ("none-exists", 0)
    assert [step["kind"] for step in filled["reason"]["steps"]] == ["search"]
    assert "stay empty would remove all envy" in filled["reason"]["text"]


def test_a_family_that_values_nothing_crowds_nobody_out():
    tables = round_of({"Big": 3, "Small": 1}, {"A": 1, "B": 3}, {"A": {"Big": 9, "Small": 4}})
    outcome = solve(tables, "wef")
    assert (outcome.report["status"], homes_of(outcome)) == ("found", {"A": "Small", "B": "Big"})


def test_a_large_round_is_disproved_without_a_search():
    report = solve(estate(60, 1), "wef").report
    assert (report["status"], report["proved-best"]) == ("none-exists", False)
    assert report["reason"]["steps"][-1]["kind"] == "shortage"
