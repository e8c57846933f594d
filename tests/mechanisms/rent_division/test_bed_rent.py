from collections import Counter
from decimal import Decimal
from itertools import combinations, permutations
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fairhall.engine.mechanisms.rent_division.sample import houses
from fairhall.engine.mechanisms.rent_division.tables import STUDENTS
from fairhall.engine.spreadsheets.table import Table
from tests.mechanisms.rent_division.exhaustive import Reference
from tests.mechanisms.rent_division.rounds import (
    make,
    rents_of,
    rooms_of,
    shares_of,
    solve,
    tiny_round,
)

quick = settings(max_examples=80, derandomize=True, deadline=None, database=None)
seeds = st.integers(0, 10**6)


@quick
@given(seeds, st.sampled_from([("",), ("x", "y"), ("x", "y", "")]))
def test_no_choice_of_pools_places_more_or_gives_more_value(seed, pools):
    tables = tiny_round(seed, grouped=False, pools=pools)
    outcome, reference = solve(tables, "bed-rent", seed=seed), Reference(tables, by_bed=True)
    plan, plans = reference.plan_of(rooms_of(outcome)), list(reference.plans())

    assert plan in plans
    for level, priority in enumerate((1, 2, None)):
        before = {g for g in plan if reference.needs[g][2] in (1, 2)[:level]}
        best = max(reference.housed(other)[level] for other in plans if before <= other.keys())
        assert reference.housed(plan)[level] == best, priority
    rivals = [reference.total_value(other) for other in plans if other.keys() == plan.keys()]
    assert reference.total_value(plan) == pytest.approx(max(rivals))
    assert (outcome.report["status"], outcome.report["broken-rules"]) == ("found", [])


@quick
@given(seeds, st.sampled_from([None, 333.33]))
def test_bed_prices_are_the_best_that_a_full_linear_program_finds(seed, total):
    tables = tiny_round(seed, grouped=False)
    outcome = solve(tables, "bed-rent", total_rent=str(total or ""), rebates="allow")
    reference = Reference(tables, by_bed=True)
    if plan := reference.plan_of(rooms_of(outcome)):
        reached = outcome.report["metrics"]["min-utility" if total else "total-rent"]
        assert reached == pytest.approx(reference.best(plan, "equal", True, total), abs=0.011)


def wings(women, men):
    rooms = {
        f"{pool}{kind}": {"capacity": 1, "pool": pool, "room_type": kind}
        for pool in "FM"
        for kind in ("big", "small")
    }
    students = {f"{pool}{n}": {"pool": pool} for pool in "FM" for n in (1, 2)}
    values = {
        id: dict(zip(("big", "small"), women if id < "M" else men, strict=True)) for id in students
    }
    return solve(make(rooms, students, values), "bed-rent")


def test_like_rooms_cost_each_pool_the_same_where_that_is_fair():
    outcome = wings(women=(700, 600), men=(500, 400))

    assert rents_of(outcome) == {"Fbig": 500, "Fsmall": 400, "Mbig": 500, "Msmall": 400}


def test_the_gap_between_pools_is_no_wider_than_fairness_needs():
    outcome = wings(women=(700, 400), men=(500, 400))

    assert outcome.report["metrics"]["pool-price-gap"] == 100
    assert outcome.report["status"] == "found"


def test_a_shortage_falls_on_every_pool_by_lot():
    students = {f"s{i}": {"pool": "xyz"[i % 3]} for i in range(120)}
    outcome = solve(make({f"r{r}": 2 for r in range(40)}, students, {}), "bed-rent")
    waiting = Counter(students[id]["pool"] for id in outcome.report["waitlist"])

    assert waiting.total() == 40
    assert min(waiting[pool] for pool in "xyz") >= 6


def test_a_fixed_student_gives_the_room_a_pool_and_pays_elsewhere():
    students = {"Ann": {"pool": "F", "fixed_room": "A"}, "Bo": {"pool": "M"}, "Di": {"pool": "F"}}
    values = {"Bo": {"A": 900, "B": 300}, "Di": {"A": 200}}
    outcome = solve(make({"A": 2, "B": 1}, students, values), "bed-rent")

    assert rooms_of(outcome) == {"Ann": "A", "Bo": "B", "Di": "A"}
    assert shares_of(outcome) == {"Ann": None, "Bo": 300, "Di": 200}
    assert rents_of(outcome) == rents_of(outcome, "bed_price") == {"A": 200, "B": 300}


@quick
@given(seeds)
def test_those_who_avoid_each_other_are_parted_whenever_their_class_allows(seed):
    rng, ids = Random(seed), "abcdef"
    avoids = rng.sample(list(combinations(ids, 2)), rng.randint(1, 11))
    students = {id: {"fixed_room": "A" if id == "a" else ""} for id in ids}
    beds = rng.choice(["AABBCC", "AAABBB"])
    fewest = min(
        sum(room[one] == room[other] for one, other in avoids)
        for order in set(permutations(beds))
        if (room := dict(zip(ids, order, strict=True)))["a"] == "A"
    )

    outcome = solve(make(Counter(beds), students, {}, avoids), "bed-rent", seed=seed)

    assert len(outcome.report["broken-rules"]) == fewest


def test_without_time_the_result_is_still_fair_and_says_so():
    tables = houses(200, seed=1)
    tables["rooms"] = tables["rooms"].take(range(60))

    hurried, calm = (solve(tables, "bed-rent", time_limit=seconds).report for seconds in (0, 600))

    assert hurried["cut-short"]
    assert "cut-short" not in calm
    assert (hurried["status"], hurried["broken-rules"]) == ("found", [])
    assert hurried["metrics"]["placed"] >= calm["metrics"]["placed"] - 6


def test_pools_cost_little_of_the_total_value():
    tables = houses(600, seed=1)
    mixed = Table(STUDENTS, {**tables["students"].columns, "pool": [""] * 600})

    apart = solve(tables, "bed-rent", total_rent="300000.01")
    together = solve({**tables, "students": mixed}, "bed-rent")

    assert sum(shares_of(apart).values()) == Decimal("300000.01")
    value, bound = (outcome.report["metrics"]["total-value"] for outcome in (apart, together))
    assert 0.999 * bound <= value <= bound
