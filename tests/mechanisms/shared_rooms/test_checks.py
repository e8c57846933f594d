import json
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fairhall.engine.mechanisms.shared_rooms.build_problem import build
from fairhall.engine.mechanisms.shared_rooms.checks import check
from fairhall.engine.mechanisms.shared_rooms.checks.housing import Housing
from fairhall.engine.mechanisms.shared_rooms.options import Options
from fairhall.engine.mechanisms.shared_rooms.sample import campus
from fairhall.engine.mechanisms.shared_rooms.tables import ASSIGNMENTS
from fairhall.engine.spreadsheets.table import Table
from tests.mechanisms.shared_rooms.exhaustive import (
    Oracle,
    as_table,
    make_tables,
    option_sets,
    some_assignment,
    tiny_rounds,
)
from tests.mechanisms.shared_rooms.office_oracle import OfficeOracle, office_options, office_rounds

quick = settings(max_examples=200, derandomize=True, deadline=None, database=None)


def assert_agrees(tables, options, assignment):
    oracle = OfficeOracle(tables, options)
    findings = check(build(tables, options), as_table(assignment))
    properties, metrics = oracle.figures(assignment)
    behind = {key: set(ids) for key, ids in findings.applicants_by_figure.items()}

    assert findings.properties == properties
    assert findings.metrics == pytest.approx(metrics, abs=1e-5)
    assert (not findings.broken_rules) == oracle.lawful(assignment)
    assert oracle.applicants_by_figure(assignment).items() <= behind.items()
    assert behind["not-pareto-proportional"] == (
        oracle.not_pareto_proportional(assignment) or set()
    )
    assert behind["below-share"] == {
        i
        for i in assignment
        if not oracle.students[i]["fixed_room"]
        and oracle.utility(assignment, i) < oracle.share(assignment, i)
    }
    shares = oracle.agreements(assignment)
    assert behind["habit-mismatch"] == {i for pair in shares if shares[pair] < 1 for i in pair}
    parts = [ids for key, ids in behind.items() if key.startswith(("choice-", "no-list"))]
    assert sorted(i for ids in parts for i in ids) == sorted(assignment)
    assert behind.get("choice-1", set()) == behind["first-choice"]
    json.dumps([findings.metrics, findings.applicants_by_figure], allow_nan=False)


@pytest.mark.parametrize("lawful", [True, False])
@quick
@given(tables=tiny_rounds(rooms=5), options=option_sets(), data=st.data())
def test_every_figure_matches_its_definition(lawful, tables, options, data):
    assert_agrees(tables, options, data.draw(some_assignment(Oracle(tables, options), lawful)))


@pytest.mark.parametrize("lawful", [True, False])
@settings(quick, max_examples=100)
@given(tables=office_rounds(), options=office_options(), rng=st.randoms(use_true_random=True))
def test_so_does_every_figure_of_an_office_round(lawful, tables, options, rng):
    assert_agrees(tables, options, OfficeOracle(tables, options).some_assignment(rng, lawful))


@pytest.mark.parametrize("size", [2, 3])
@settings(quick, max_examples=60)
@given(data=st.data())
def test_pareto_proportionality_in_full_equal_rooms(size, data):
    tables = data.draw(tiny_rounds(sizes=(size,), rooms=3, rules=False, full=True))
    beds = data.draw(st.permutations([*tables["rooms"]["room"]] * size))
    assignment = dict(zip(tables["students"]["student_id"], beds, strict=True))
    assert_agrees(tables, Options(friends="either"), assignment)


def doubles(*names, **columns):
    return [{"room": name, "capacity": 2, **columns} for name in names]


def students(ids):
    return [{"student_id": i} for i in ids]


def findings_for(tables, assignment, **options):
    return check(build(tables, Options(**options)), as_table(assignment))


def test_a_friend_in_a_better_room_beside_a_stranger_is_pareto_envy():
    tables = make_tables(
        doubles("best", "worst"),
        students("abcd"),
        [{"student_id": "a", "choice": "best", "rank": 1}],
        [{"student_id": "a", "other_id": "b"}, {"student_id": "b", "other_id": "a"}],
    )
    findings = findings_for(tables, {"a": "worst", "d": "worst", "b": "best", "c": "best"})
    assert findings.applicants_by_figure["pareto-envious"] == ["a"]
    assert findings.applicants_by_figure["envious"] == ["a", "b"]


def test_utilities_that_floats_would_tell_apart_are_equal():
    tables = make_tables(
        doubles("own", "friend's"),
        students("ab"),
        [
            {"student_id": "a", "choice": "own", "value": Decimal("0.3")},
            {"student_id": "a", "choice": "friend's", "value": Decimal("0.1")},
        ],
        [{"student_id": "a", "other_id": "b"}],
    )
    options = {"friends": "either", "friend_weight": Decimal("0.2")}
    assert findings_for(tables, {"a": "own", "b": "friend's"}, **options).applicants_by_figure[
        "envious"
    ] == ["b"]


def test_tied_choices_share_a_place():
    ranks = {"x": 2, "y": 2, "z": 9}
    tables = make_tables(
        doubles(*"wxyz"),
        students("abcde"),
        [{"student_id": i, "choice": c, "rank": ranks[c]} for i in "abcd" for c in ranks],
    )
    behind = findings_for(tables, dict(zip("abcde", "xyzww", strict=True))).applicants_by_figure
    assert {key: ids for key, ids in behind.items() if key.startswith(("choice", "no-list"))} == {
        "choice-1": ["a", "b"],
        "choice-2": ["c"],
        "choice-none": ["d"],
        "no-list": ["e"],
    }


def test_each_broken_rule_is_a_sentence():
    tables = make_tables(
        [{"room": "1", "capacity": 1}, {"room": "2", "capacity": 2, "pool": "x"}],
        [
            {"student_id": "a", "pool": "x", "needs_access": True},
            {"student_id": "b"},
            {"student_id": "c", "pool": "y", "fixed_room": "1"},
            {"student_id": "d", "pool": "x", "fixed_room": "2"},
        ],
        friends=[{"student_id": "b", "other_id": "a", "kind": "avoid"}],
    )
    rows = [("a", "1"), ("b", "1"), ("c", "2"), ("c", "1"), ("d", "9"), ("z", "1")]
    findings = check(
        build(tables, Options()), Table.from_rows(ASSIGNMENTS, ASSIGNMENTS.names, rows)
    )
    assert findings.broken_rules == [
        'Student "c" is assigned more than once.',
        'Student "d" is in "9", which is not a room of this round.',
        '"z" is not a student of this round.',
        'Room "1" has 1 bed but holds 2 students.',
        'Room "1" mixes pools: no pool, "x".',
        'Student "a" needs access, but room "1" is not accessible.',
        'Student "a" shares room "1" with "b", but they must be kept apart.',
        'Student "c" is fixed in room "1" but is in "2".',
        'Student "c" is in room "2", which is only for pool "x".',
        'Student "d" is fixed in room "2" but has no bed.',
    ]
    assert findings.applicants_by_figure["unplaced"] == ["d"]


def test_a_campus_takes_a_few_trial_swaps_a_student(monkeypatch):
    tables = campus(2000, seed=1, sizes=(1, 2, 4))
    beds = [room for room, size in tables["rooms"].rows("room", "capacity") for _ in range(size)]
    by_pool = sorted(tables["students"].rows("pool", "student_id"))
    tried, rule_closing = [], Housing.rule_closing
    monkeypatch.setattr(
        Housing, "rule_closing", lambda *args: tried.append(1) or rule_closing(*args)
    )

    findings = findings_for(tables, {i: bed for (_, i), bed in zip(by_pool, beds, strict=False)})

    assert 0 < findings.metrics["envious"] <= len(tried) < 10 * len(by_pool)
