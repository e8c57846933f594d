import json

import pytest

from fairhall.engine.mechanisms.room_blocks.unmet_promise import Cause, reason, sentence
from tests.mechanisms.room_blocks.rounds import at_random, make, solve


def chart_data(outcome):
    return outcome.job.kind.chart_data(outcome.job.problem, outcome.result)


def test_a_department_is_told_its_rooms_against_its_due():
    outcome = solve(make({"Arts": "a b", "Law": "d"}, [3, 1], rooms="abcd"))

    arts, law = outcome.explanations()

    assert (arts.place, arts.details["rooms"], law.details["rooms"]) == ("", ["a", "b", "c"], ["d"])
    assert (arts.details["beds"], arts.details["due"]) == (6, 3)
    keys = ("choices", "unlisted", "size", "held", "due")
    assert [[level[key] for key in keys] for level in arts.details["levels"]] == [
        [["a"], False, 1, 1, 0.75],
        [["b"], False, 2, 2, 1.5],
        [[], True, 4, 3, 3],
    ]
    assert arts.details["rung"] == arts.details["notions"][0] == "sd-envy-free"


def test_only_staff_learn_who_is_envied():
    outcome = solve(make({"Arts": "a b", "Law": "a b"}))

    loser, winner = sorted(outcome.explanations(), key=lambda e: e.details["rooms"] == ["a"])

    assert loser.staff_details["envies"] == [
        {"department": winner.applicant, "level": 1, "held": 0, "theirs": 1, "plainly": True}
    ]
    assert winner.staff_details["envies"] == []
    assert winner.applicant not in json.dumps(loser.details)
    assert outcome.findings.applicants_by_figure["not-sd-envy-free"] == [loser.applicant]


def test_a_long_ranking_is_cut_but_ends_with_the_whole_stock():
    details = solve(make(*at_random(0, 2, 40, ties=0))).explanations()[0].details

    assert [level["level"] for level in details["levels"]] == [*range(1, 12), 40]
    assert details["levels"][-1]["held"] == len(details["rooms"])


def test_departments_without_a_room_wait_by_entitlement():
    outcome = solve(make({"A": "a", "B": "a", "C": "a"}, [1, 3, 2]))

    assert outcome.report["waitlist"] == ["C", "A"]
    assert [e.details.get("waitlist") for e in outcome.explanations()] == [2, None, 1]


@pytest.mark.parametrize(
    ("rankings", "rung", "words"),
    [
        (["a", "a"], 4, "2 departments share only 1 room,"),
        (["ab c", "ab c", "ab c"], 1, "3 departments put the same 2 rooms first"),
        (["a", "b", "ab c"], 1, "The first choices of 3 departments cover only 2 rooms"),
        (["a", "b c"], 1, "2 departments is no whole number of rooms, and rounding each up would"),
        (["abc d", "abc d"], 1, "would need 4 rooms from choices that cover only 3 rooms"),
        (["a b c d", "a b c d", "a b c d"], 2, "At least 2 departments must miss a first choice"),
        (["a b", "a b"], 4, "A complete search showed"),
    ],
)
def test_the_ladder_says_why_a_notion_is_impossible(rankings, rung, words):
    step = chart_data(solve(make(dict(zip("ABC", rankings, strict=False)))))["ladder"][rung]

    assert step["outcome"] == "impossible"
    assert words in step["reason"]


def test_every_reason_has_a_sentence():
    for why in Cause:
        text = sentence("sd-envy-free", reason(why, departments=2, needed=4, rooms=3))
        assert text.endswith(".") and "{" not in text


def test_the_overview_sets_the_result_beside_the_round_robin():
    tables = make({"Arts": "a b c d", "Law": "ab cd"}, [3, 1])

    data = json.loads(json.dumps(chart_data(solve(tables, fairness="optimal-proportional"))))

    assert data["departments"][1] == {
        "department": "Law",
        "entitlement": "1",
        "held": 1,
        "due": 1,
        "top_size": 2,
        "top_held": 1,
        "top_due": 0.5,
        "round_robin_held": 1,
        "round_robin_top_held": 1,
    }
    assert data["round_robin"] == {"mean_tier": 2.25, "merged_share": 2 / 3}
    assert [step["outcome"] for step in data["ladder"][:3]] == ["not tried", "not tried", "reached"]
