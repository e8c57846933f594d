from decimal import Decimal
from random import Random

import pytest

from tests.mechanisms.family_housing.exhaustive import Definitions
from tests.mechanisms.family_housing.rounds import OVERFLOWING, audit, random_round, round_of


def test_any_assignment_is_measured_by_the_definitions():
    for seed in range(80):
        rng = Random(seed)
        tables = random_round(rng, 4, 5, OVERFLOWING if seed % 4 == 0 else None)
        truth = Definitions(tables)
        given = rng.choice([*truth.assignments(list(truth.weight))] or [{}])

        plain = audit(tables, "wef", given.items())
        paying = audit(tables, "wef-subsidy", given.items(), budget="2")

        assert plain["metrics"]["envious"] == len(truth.envious(given)), seed
        assert plain["metrics"]["prefer-empty"] == len(truth.prefer_empty(given)), seed
        assert plain["metrics"]["total-value"] == pytest.approx(float(truth.total(given))), seed
        assert paying["metrics"]["slack-cents"] == truth.slack(given, 200), seed
        needed = truth.subsidies(given, 0)
        assert plain["properties"]["weighted-envy-freeable"] == (needed is not None), seed
        if needed is None:
            ring, arcs = paying["reason"]["cycle"], truth.arcs(given)
            assert sum(arcs[i, j] for i, j in zip(ring, ring[1:] + ring[:1], strict=True)) > 0, seed
        elif paying["metrics"]["slack-cents"]:
            assert paying["reason"] == {"needed-cents": sum(needed.values())}, seed


@pytest.mark.parametrize(("paid", "envious"), [("3.99", 1), ("4", 0), ("4.01", 1), ("1E15", 1)])
def test_a_cent_too_much_or_too_little_is_envy(paid, envious):
    wishes = {id: {"Good": 5, "Poor": 1} for id in "AB"}
    weighed = {id: {"weight": Decimal("1.0001")} for id in "AB"}
    tables = round_of({"Good": 1, "Poor": 1}, weighed, wishes)
    report = audit(tables, "wef-subsidy", [("A", "Good"), ("B", "Poor", paid)])
    assert report["metrics"]["envious"] == envious


@pytest.mark.parametrize(
    ("rows", "options", "sentence"),
    [
        ([("A", "Big"), ("B", "Big")], {}, "Home Big is given to 2 families: A, B."),
        ([("A", "Small"), ("B", "Big")], {}, "Family A has 3 people, but home Small holds 1."),
        ([("A", "Big"), ("B", "Plain")], {}, "home Plain is not accessible"),
        ([("A", "Big")], {}, "Family B has no home, although"),
        ([("A", "Big"), ("B", "", "5")], {}, "Family B has a subsidy but no home."),
        ([("A", "Plain"), ("B", "Small")], {"vacancies": "fill"}, "A prefers home Big"),
        ([("A", "Big", "7"), ("B", "Small")], {"budget": "5"}, "over the budget of 5.00"),
        ([("A", "Gone"), ("Z", "Big")], {}, "Family Z is not in this round."),
    ],
)
def test_a_broken_rule_is_a_sentence(rows, options, sentence):
    homes = {
        "Big": {"capacity": 3, "accessible": True},
        "Small": {"capacity": 1, "accessible": True},
        "Plain": 3,
    }
    tables = round_of(homes, {"A": 3, "B": {"needs_access": True}}, {"A": {"Big": 2}})
    broken = audit(tables, "wef-subsidy", rows, **options)["broken-rules"]
    assert any(sentence in rule for rule in broken), broken
