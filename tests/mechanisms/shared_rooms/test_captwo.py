import pytest
from hypothesis import given, settings

from fairhall.engine.mechanisms.options import format_options
from tests.mechanisms.shared_rooms.exhaustive import (
    Oracle,
    as_dict,
    make_tables,
    option_sets,
    tiny_rounds,
)
from tests.mechanisms.shared_rooms.rounds import (
    KINDS,
    random_round,
    rankings,
    requests,
    rooms_of,
    solve,
    students_of,
)


def assert_fair(report):
    assert (report["status"], report["broken-rules"]) == ("found", [])
    assert report["metrics"]["pareto-envious"] == 0


@settings(max_examples=80, derandomize=True, deadline=None)
@given(tiny_rounds(sizes=(2,), rooms=5, students=9, rules=False), option_sets())
def test_the_bare_algorithm_leaves_no_pareto_envy(tables, options):
    outcome = solve(tables, "captwo", improve="no", **format_options(options))
    oracle, assignment = Oracle(tables, options), as_dict(outcome.result.assignments)
    assert oracle.lawful(assignment)
    assert not oracle.pareto_envious(assignment)


@pytest.mark.parametrize(("kind", "roommates"), KINDS)
def test_the_guarantee_holds_around_popular_students_and_outcasts(kind, roommates):
    for seed in range(45):
        tables = random_round(seed, kind=kind, most=60)
        assert_fair(solve(tables, "captwo", seed=seed, improve="no", roommates=roommates).report)


@pytest.mark.parametrize(("kind", "roommates"), KINDS)
@pytest.mark.parametrize("seed", range(5))
def test_improving_keeps_the_guarantee_and_so_does_having_no_time(kind, roommates, seed):
    tables = random_round(seed, kind=kind)
    full, hurried = (
        solve(tables, "captwo", time_limit=limit, roommates=roommates).report for limit in (600, 0)
    )
    assert_fair(full)
    assert_fair(hurried)
    assert "cut-short" not in full
    assert hurried["cut-short"] is True


def test_a_long_chain_of_friends_is_paired_off():
    rooms, students = rooms_of([2] * 1501), students_of(3001)
    chain = requests((i, i + 1) for i in range(3000))
    tables = make_tables(rooms, students, rankings(students, rooms, length=2), chain)
    report = solve(tables, "captwo", improve="no").report
    assert_fair(report)
    assert report["metrics"]["with-friend"] == 3000
