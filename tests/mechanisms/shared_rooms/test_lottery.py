import subprocess
import sys
from collections import Counter
from pathlib import Path
from statistics import fmean

import pytest
from hypothesis import given, settings

from fairhall.engine.mechanisms.interface import Search
from fairhall.engine.mechanisms.options import format_options
from fairhall.engine.mechanisms.shared_rooms import any_room_size, lottery
from fairhall.engine.mechanisms.shared_rooms.build_problem import build
from fairhall.engine.mechanisms.shared_rooms.options import Options
from tests.mechanisms.shared_rooms.exhaustive import (
    Oracle,
    as_dict,
    make_tables,
    option_sets,
    tiny_rounds,
)
from tests.mechanisms.shared_rooms.rounds import (
    random_round,
    rankings,
    requests,
    rooms_of,
    solve,
    students_of,
)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(tiny_rounds(students=6), option_sets())
def test_each_pick_is_the_best_that_leaves_a_bed_for_the_rest(tables, options):
    result = solve(tables, "lottery", **format_options(options)).result
    oracle, assignment = Oracle(tables, options), as_dict(result.assignments)
    assert oracle.lawful(assignment)
    ways = list(oracle.assignments(assignment))
    seated = {i: room for i, room in assignment.items() if oracle.students[i]["fixed_room"]}

    def worth(group, room):
        return sum(oracle.utility(seated | dict.fromkeys(group, room), i) for i in group)

    for group in result.report["draw"]:
        possible = {way[group[0]] for way in ways if len({way[i] for i in group}) == 1}
        taken = assignment[group[0]]
        assert worth(group, taken) == max(worth(group, room) for room in possible)
        seated |= dict.fromkeys(group, taken)
        ways = [way for way in ways if all(way[i] == taken for i in group)]
    assert seated == assignment


@pytest.mark.parametrize("seed", range(20))
def test_everyone_admitted_has_one_turn_and_a_lawful_bed(seed):
    outcome = solve(random_round(seed, sizes=(1, 2, 3, 4), most=80, rules=True), "lottery")
    draw, notes = outcome.report["draw"], outcome.result.notes
    assert (outcome.report["status"], outcome.report["broken-rules"]) == ("found", [])
    drawn = [id for group in draw for id in group]
    assert sorted([*drawn, "s0"]) == sorted(as_dict(outcome.result.assignments))
    for turn, group in enumerate(draw, start=1):
        assert all(notes[id] == {"turn": turn, "turns": len(draw)} for id in group)


def test_an_access_need_picks_first():
    students = students_of(20)
    students[7]["needs_access"] = True
    tables = make_tables(rooms_of([2] * 10, accessible=True), students)
    assert all(solve(tables, "lottery", seed=n).report["draw"][0] == ["s7"] for n in range(5))


def outcomes(algorithm, tables, draws):
    problem = build(tables, Options())
    return (algorithm.solve(problem, Options(), Search(seed)) for seed in range(draws))


def assert_even(counts, students, due):
    """No student is further than four standard deviations from an equal share."""
    assert all(abs(counts[f"s{i}"] - due) < 4 * due**0.5 for i in range(students))


def test_neither_id_nor_group_size_gives_an_earlier_turn():
    cliques = [(0, 1), (0, 2), (1, 2), (3, 4), (5, 6)]
    tables = make_tables(rooms_of([3] * 14), students_of(14), friends=requests(cliques))
    draws = [result.report["draw"] for result in outcomes(lottery, tables, 1000)]
    assert_even(Counter(id for draw in draws for id in draw[0]), 14, due=100)
    for id in ("s0", "s3", "s13"):
        turns = [next(n for n, group in enumerate(draw) if id in group) for draw in draws]
        assert fmean(turns) == pytest.approx(4.5, abs=0.35)


def test_neither_id_nor_friends_give_better_odds_of_a_bed():
    pairs = requests((i, i + 1) for i in range(0, 8, 2))
    tables = make_tables(rooms_of([2] * 6), students_of(16), friends=pairs)
    waiting = (id for result in outcomes(lottery, tables, 800) for id in result.report["waitlist"])
    assert_even(Counter(waiting), 16, due=200)


def test_the_search_for_utility_favours_no_id_either():
    rooms, students = rooms_of([1] * 16, halls=2), students_of(16)
    tables = make_tables(rooms, students, rankings(students, rooms))
    best = {room["room"] for room in rooms if room["building"] == "h0"}
    homes = (as_dict(result.assignments) for result in outcomes(any_room_size, tables, 150))
    assert_even(Counter(id for home in homes for id in home if home[id] in best), 16, due=75)


def test_a_draw_loads_no_solver_that_it_does_not_need():
    script = """
import sys
from tests.mechanisms.shared_rooms.rounds import make_tables, rooms_of, solve, students_of
solve(make_tables(rooms_of([2, 3] * 9), students_of(50)), "lottery")
print(sorted({"ortools", "scipy"} & sys.modules.keys()))
"""
    root = Path(__file__).parents[3]
    assert subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True) == "[]\n"
