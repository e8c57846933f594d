from collections import Counter
from decimal import Decimal
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from fairhall.engine.mechanisms.rent_division.sample import houses
from tests.mechanisms.rent_division.exhaustive import Reference
from tests.mechanisms.rent_division.rounds import (
    make,
    opposed_pairs,
    rents_of,
    rooms_of,
    shares_of,
    solve,
    tiny_round,
    two_singles,
)

quick = settings(max_examples=80, derandomize=True, deadline=None, database=None)
seeds = st.integers(0, 10**6)


@quick
@given(seeds)
def test_places_by_priority_and_then_finds_the_largest_value(seed):
    tables = tiny_round(seed, pools=("x", "y"))
    outcome, reference = solve(tables, seed=seed), Reference(tables)
    plan, plans = reference.plan_of(rooms_of(outcome)), list(reference.plans())

    assert plan in plans
    assert reference.housed(plan) == max(map(reference.housed, plans))
    rivals = [reference.total_value(other) for other in plans if other.keys() == plan.keys()]
    assert reference.total_value(plan) == pytest.approx(max(rivals))
    assert (outcome.report["status"], outcome.report["broken-rules"]) == ("found", [])


@pytest.mark.parametrize("sharing", ["free", "equal", "proportional"])
@quick
@given(seed=seeds, alike=st.booleans(), total=st.sampled_from([None, 40.01, 700, 5000]))
def test_rents_are_the_best_that_a_full_linear_program_finds(sharing, seed, alike, total):
    tables = tiny_round(seed, alike=alike)
    outcome = solve(tables, sharing=sharing, total_rent=str(total or ""))
    reference, metrics = Reference(tables), outcome.report["metrics"]
    if not (plan := reference.plan_of(rooms_of(outcome))):
        return
    strong = sharing != "free" and reference.best(plan, sharing, True, total) is not None
    notion = "strong" if strong or sharing == "free" else "aggregate"
    most = reference.best(plan, sharing, strong)

    assert metrics["priced-for"] == notion
    assert outcome.report["properties"][f"{notion}-envy-free"]
    assert metrics["max-rational-total"] == pytest.approx(most, abs=0.04)
    assert metrics["total-rent"] == (total or metrics["max-rational-total"])
    affordable = most is not None and metrics["total-rent"] <= most + 1e-6
    assert (metrics["overcharged"] == 0) == affordable
    if total:
        best = reference.best(plan, sharing, strong, total, floor=0)
        if best is None or (affordable and best < -1e-6):
            best = reference.best(plan, sharing, strong, total)
        else:
            assert min(rent for rent in rents_of(outcome).values()) >= 0
        assert least_margin(reference, plan, sharing, outcome) == pytest.approx(best, abs=0.011)


def least_margin(reference, plan, sharing, outcome):
    rents, pick = rents_of(outcome), min if sharing == "equal" else np.mean
    return min(
        pick([reference.value[id, room] for id in members]) - float(rents[room]) / len(members)
        for group, room in plan.items()
        for members in [reference.groups[group]]
    )


@settings(quick, max_examples=40)
@given(seeds)
def test_none_exists_only_if_no_assignment_has_strong_rents(seed):
    rng = Random(seed)
    students = {f"s{i}": f"g{i // 2}" for i in range(6)}
    values = {id: {room: rng.choice([100, 110, 200]) for room in "ABC"} for id in students}
    tables = make(dict.fromkeys("ABC", 2), students, values)
    reference = Reference(tables)
    full = (plan for plan in reference.plans() if len(plan) == 3)
    possible = any(reference.best(plan, "equal", True) is not None for plan in full)

    status = solve(tables, sharing="equal").report["status"]

    assert status == ("found" if possible else "none-exists")


@quick
@given(seeds)
def test_each_group_has_one_representative_without_envy(seed):
    outcome = solve(tiny_round(seed), sharing="equal", fairness="weak", seed=seed)
    explained = [e for e in outcome.explanations() if e.place]
    chosen = [e for e in explained if e.details["representative"]]

    assert outcome.report["status"] == "found"
    assert sorted(e.place for e in chosen) == sorted({e.place for e in explained})
    assert not any(e.details["envy"] for e in chosen)


def test_a_large_round_matches_the_hungarian_method():
    rng = np.random.default_rng(1)
    values = rng.integers(0, 40, (500, 25)) + 10 * np.arange(25)
    types = rng.integers(0, 25, 520)
    tables = make(
        {f"r{r}": {"capacity": 1, "room_type": f"t{t}"} for r, t in enumerate(types)},
        {f"s{i}": "" for i in range(500)},
        {f"s{i}": {f"t{t}": v for t, v in enumerate(own)} for i, own in enumerate(values)},
    )
    by_room = values[:, types]

    report = solve(tables).report

    assert report["metrics"]["total-value"] == by_room[linear_sum_assignment(-by_room)].sum()
    assert report["status"] == "found"


@pytest.mark.parametrize(
    ("options", "shares"),
    [
        ({}, ("600", "500")),
        ({"total_rent": "1000"}, ("550", "450")),
        ({"total_rent": "1200"}, ("650", "550")),
        ({"total_rent": "50"}, ("50", "0")),
        ({"total_rent": "50", "rebates": "allow"}, ("75", "-25")),
        ({"total_rent": "0"}, ("0", "0")),
    ],
)
def test_two_singles(options, shares):
    assert tuple(shares_of(solve(two_singles(), **options)).values()) == tuple(map(Decimal, shares))


def test_nobody_is_paid_to_live_in_a_room_unless_rebates_are_allowed():
    tables = make({"A": 2}, {"Ann": "G", "Bo": "G"}, {"Ann": {"A": 900}, "Bo": {"A": 100}})

    assert shares_of(solve(tables, total_rent="400")) == {"Ann": 400, "Bo": 0}
    assert shares_of(solve(tables, total_rent="400", rebates="allow")) == {"Ann": 600, "Bo": -200}
    assert shares_of(solve(tables, total_rent="400", sharing="proportional")) == {
        "Ann": 360,
        "Bo": 40,
    }


def test_a_spare_room_leaves_strong_fairness_undecided():
    tables = opposed_pairs()
    assert solve(tables, sharing="equal").report["status"] == "none-exists"

    tables["rooms"] = make({"A": 2, "B": 2, "C": 2}, {}, {})["rooms"]
    assert solve(tables, sharing="equal").report["status"] == "undecided"


def test_an_empty_room_asks_the_least_that_draws_no_envy():
    tables = make({"A": 1, "B": 1, "C": 1}, {"Ann": ""}, {"Ann": {"A": 600, "B": 450}})

    assert rents_of(solve(tables, total_rent="500")) == {"A": 500, "B": 350, "C": 0}


def test_a_fixed_group_pays_nothing_and_its_room_leaves_the_round():
    students = {"Ann": {"group_id": "G", "fixed_room": "A"}, "Bo": "G", "Cy": ""}
    outcome = solve(make({"A": 3, "B": 1}, students, {"Cy": {"A": 900, "B": 300}}))

    assert rooms_of(outcome) == {"Ann": "A", "Bo": "A", "Cy": "B"}
    assert shares_of(outcome) == {"Ann": None, "Bo": None, "Cy": 300}
    assert rents_of(outcome) == {"A": None, "B": 300}
    assert outcome.findings.applicants_by_figure["fixed"] == ["Ann", "Bo"]


@pytest.mark.parametrize("mechanism", ["group-rent", "bed-rent"])
@pytest.mark.parametrize("cells", [{}, {"fixed_room": "A"}, {"needs_access": True}])
def test_the_smallest_rounds(mechanism, cells):
    outcome = solve(make({"A": 1}, {"Ann": cells}, {}), mechanism, total_rent="10")

    assert (outcome.report["status"], outcome.report["broken-rules"]) == ("found", [])
    assert shares_of(outcome) == {"Ann": None if cells else 10}
    assert len(outcome.explanations()) == 1
    chart_data = outcome.job.kind.chart_data(outcome.job.problem, outcome.result)
    assert chart_data["totals"]["payers"] == (not cells)


@pytest.mark.parametrize("sharing", ["free", "equal", "proportional"])
def test_the_largest_amounts_add_up_to_the_cent(sharing):
    values = {"Ann": {"A": 10**9, "B": 10**8}, "Bo": {"A": 999_999_999.99}, "Cy": {"B": 0.01}}
    tables = make({"A": 2, "B": 2, "C": 2}, {"Ann": "G", "Bo": "G", "Cy": ""}, values)

    outcome = solve(tables, sharing=sharing, total_rent="999999999999.99")

    assert sum(shares_of(outcome).values()) == Decimal("999999999999.99")
    assert outcome.report["properties"]["aggregate-envy-free"]


@pytest.mark.parametrize("mechanism", ["group-rent", "bed-rent"])
def test_the_order_of_the_rows_changes_nothing(mechanism):
    tables = houses(150, seed=2)
    shuffled = {name: t.take(Random(1).sample(range(len(t)), len(t))) for name, t in tables.items()}

    first, second = (solve(t, mechanism, seed=5, total_rent="80000.01") for t in (tables, shuffled))

    assert first.files == second.files


@pytest.mark.parametrize("mechanism", ["group-rent", "bed-rent"])
def test_the_seed_decides_who_waits_and_who_pays_the_odd_cent(mechanism):
    tables = make({"A": 1, "B": 1}, dict.fromkeys("xyz", ""), {})
    seen = Counter()
    for seed in range(90):
        seen.update(shares_of(solve(tables, mechanism, seed=seed, total_rent="0.01")).items())

    assert len(seen) == 9
    assert min(seen.values()) >= 15
