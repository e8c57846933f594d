import json
from random import Random

from fairhall.engine.mechanisms.communities.chart_data import chart_data
from fairhall.engine.mechanisms.communities.explanations import explanations
from fairhall.engine.mechanisms.interface import Result, Status
from tests.mechanisms.communities.exhaustive import Round
from tests.mechanisms.communities.rounds import (
    assignment,
    community,
    prepare,
    solve,
    tables_of,
    tiny_round,
)


def given(places):
    return Result(Status.FOUND, assignment(places))


def test_a_student_is_told_the_first_true_reason_and_staff_the_scores():
    scores = [[3, 4, 0, 0], [3, 0, "2.5", 0], [1, 0, 0, 0], [5, 0, 0, 2], [0] * 4]
    ranks = [[rank, None, None, None] for rank in (1, 1, 2, 4, 3)]
    problem = prepare(tables_of(scores, ranks, [1, 1, 1, 2, 0])).problem

    first = explanations(problem, given([3, 0, 1, 3]))[0]

    assert (first.applicant, first.place) == ("s000", "C03")
    assert first.details == {
        "rank": 4,
        "listed": True,
        "preferred": [
            {"community": "C00", "rank": 1, "closed": False, "reason": "outscored"},
            {"community": "C01", "rank": 1, "closed": False, "reason": "balanced"},
            {"community": "C02", "rank": 2, "closed": False, "reason": "even"},
            {"community": "C04", "rank": 3, "closed": True, "reason": "outscored"},
        ],
        "more_preferred": 0,
    }
    standings = [tuple(entry.values()) for entry in first.staff_details["preferred"]]
    assert standings[:3] == [("C00", 3, 4, False), ("C01", 3, 2.5, True), ("C02", 1, None, False)]
    assert first.staff_details["score"] == 5
    assert first.staff_details["justified_envy"] == ["C01"]
    assert first.staff_details["move"] == {"community": "C02", "harmless": False}


def test_swaps_moves_and_envy_are_true():
    swaps = 0
    for seed in range(150):
        rng = Random(seed)
        grids = tiny_round(rng)
        truth, problem = Round(*grids), prepare(tables_of(*grids)).problem
        a = rng.choice(list(truth.gains))
        json.dumps(chart_data(problem, given(a)), allow_nan=False)
        for p, told in enumerate(explanations(problem, given(a))):
            staff = json.loads(json.dumps([told.details, told.staff_details]))[1]
            envied = [community(j) for who, j in truth.justified_envy(a) if who == p]
            assert sorted(staff["justified_envy"]) == envied
            assert bool(staff["move"]) == any(who == p for who, _ in truth.moves(a))
            if staff["swap"]:
                swaps += 1
                partners = [s for who, s in truth.swaps(a) if who == p]
                partner = int(staff["swap"]["student"][1:])
                assert partner in partners
                assert truth.rank(p, a[partner]) == min(truth.rank(p, a[s]) for s in partners)
    assert swaps > 10


def test_the_waitlist_has_positions_and_long_lists_are_cut():
    outcome = solve(tables_of([[1] * 20] * 12, None, [1] * 12), seed=3)
    waiting = {told.applicant: told.details for told in outcome.explanations() if not told.place}
    assert [waiting[who]["waitlist"] for who in outcome.report["waitlist"]] == [*range(1, 9)]
    assert outcome.report["waitlist"] != sorted(waiting)
    assert {(len(told["preferred"]), told["more_preferred"]) for told in waiting.values()} == {
        (10, 2)
    }


def test_overview():
    tables = tables_of([[4, 5, 1], [4, 4, 2]], [[1, 1, 1], [2, 2, 2]], [None, 9])
    data = chart_data(prepare(tables).problem, given([0, 0, 1]))
    assert data["communities"][0] == {
        "community": "C00",
        "quota": None,
        "size": 2,
        "total_score": 9,
        "mean_score": 4.5,
        "lowest_score": 4,
        "first_choices": 2,
        "wanted": 3,
        "envies": 0,
    }
    assert data["envy"]["share"] == [[0, -0.8889], [0.75, 0]]
    assert data["envy"]["breaks"] == [[False, False], [True, False]]
    assert (data["distinct_scores"], data["mean_rank"]) == (4, 1.3333)


def test_the_matrix_keeps_the_most_envious():
    scores = [[0, 0]] * 69 + [[1, 1]]
    envy = chart_data(prepare(tables_of(scores)).problem, given([0, 0]))["envy"]
    assert (len(envy["share"]), envy["left_out"], envy["communities"][-1]) == (60, 10, "C69")
    assert envy["breaks"][-1][0]
