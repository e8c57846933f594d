from random import Random

import pytest

from tests.mechanisms.shared_rooms.exhaustive import make_tables
from tests.mechanisms.shared_rooms.rounds import rankings, requests, rooms_of, solve, students_of


def with_and_without_habits(capacities, count, halls):
    """Two pools, 40% with a friend, and four habits of three answers."""
    rng, rooms = Random(0), rooms_of(capacities, halls)
    students = [row | {"pool": "xy"[i // 2 % 2]} for i, row in enumerate(students_of(count))]
    answered = [row | {f"habit_{n}": rng.choice("abc") for n in range(4)} for row in students]
    rest = rankings(students, rooms, rng), requests((i, i + 1) for i in range(0, count * 2 // 5, 2))
    return make_tables(rooms, answered, *rest), make_tables(rooms, students, *rest)


@pytest.mark.parametrize(
    ("capacities", "count", "halls", "least"),
    [([2] * 200, 400, 4, 0.78), ([1, 2, 3, 4] * 20, 190, 3, 0.55)],
)
def test_strangers_are_matched_at_no_cost(capacities, count, halls, least):
    rounds = with_and_without_habits(capacities, count, halls)
    matched, plain = (solve(tables).report["metrics"] for tables in rounds)
    assert matched["habit-agreement"] >= least
    for key in ("placed", "pareto-envious", "total-utility"):
        assert matched[key] == plain[key]


def test_the_smallest_round_is_matched_too():
    students = [row | {"habit_bed": "ab"[i % 2]} for i, row in enumerate(students_of(4))]
    tables = make_tables(rooms_of([2, 2]), students)
    assert all(solve(tables, seed=n).report["metrics"]["habit-agreement"] == 1 for n in range(4))


def test_pairs_of_friends_are_matched_as_pairs():
    students = [row | {"habit_bed": "ab"[i // 2 % 2]} for i, row in enumerate(students_of(40))]
    pairs = requests((i, i + 1) for i in range(0, 40, 2))
    metrics = solve(make_tables(rooms_of([4] * 10), students, friends=pairs)).report["metrics"]
    assert (metrics["habit-agreement"], metrics["with-friend"]) == (1, 40)


@pytest.mark.parametrize(("mechanism", "options"), [("lottery", {}), ("captwo", {"improve": "no"})])
def test_the_lottery_and_the_bare_algorithm_ignore_habits(mechanism, options):
    one, other = with_and_without_habits([2] * 20, 40, 2)
    assert solve(one, mechanism, **options).result == solve(other, mechanism, **options).result
