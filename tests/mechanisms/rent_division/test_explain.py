import json
from decimal import Decimal

import pytest

from fairhall.engine.mechanisms.rent_division.chart_data import chart_data
from fairhall.engine.mechanisms.rent_division.explanations import alternatives
from fairhall.engine.mechanisms.rent_division.sample import houses
from tests.mechanisms.rent_division.rounds import make, opposed_pairs, solve, two_singles


def details(outcome):
    return {e.applicant: e.details for e in outcome.explanations()}


def test_a_student_alone_learns_their_share_in_the_next_best_room():
    assert details(solve(two_singles(), total_rent="1000"))["Ann"] == {
        "room": "A",
        "sharing": "free",
        "group_size": 1,
        "fixed": False,
        "share": 55000,
        "rent": 55000,
        "value": 60000,
        "gain": 5000,
        "representative": False,
        "next_best": {
            "room": "B",
            "label": "B",
            "price": 45000,
            "value": 40000,
            "share": 45000,
            "gain": -5000,
            "group_better_off": None,
        },
        "envy": None,
        "overcharge": None,
    }


@pytest.mark.parametrize("sharing", ["free", "proportional"])
def test_a_share_elsewhere_is_withheld_where_it_reveals_a_roommates_value(sharing):
    ann = solve(opposed_pairs(), sharing=sharing).explanations()[0]
    best = ann.details["next_best"]

    assert (best["share"], best["gain"], best["group_better_off"]) == (None, None, False)
    assert "Bo" not in json.dumps(ann.details)
    assert (ann.staff_details["group"], ann.staff_details["members"]) == ("G", ["Ann", "Bo"])


@pytest.mark.parametrize(
    ("fairness", "cause"),
    [("strong", "no-fair-rents"), ("aggregate", "group-as-a-whole"), ("weak", "one-member")],
)
def test_envy_has_an_amount_and_a_cause(fairness, cause):
    outcome = solve(opposed_pairs(), sharing="equal", fairness=fairness)
    envious = {id: own for id, own in details(outcome).items() if own["envy"]}

    assert list(envious) == outcome.findings.applicants_by_figure["envious"] != []
    for own in envious.values():
        assert own["envy"] == {"amount": own["next_best"]["gain"] - own["gain"], "cause": cause}


def test_an_overcharge_is_laid_to_the_total():
    overcharge = details(solve(two_singles(), total_rent="1200"))["Bo"]["overcharge"]

    assert overcharge == {"amount": 5000, "cause": "total-too-high"}


def test_the_unplaced_learn_their_position_and_why():
    students = {
        "Ann": {"priority": Decimal(2)},
        "Bo": {"priority": Decimal(1)},
        "Cy": {"needs_access": True},
    }
    outcome = solve(make({"A": 1}, students, {"Ann": {"A": 9000}}))
    told = {id: (own.get("waitlist"), own.get("cause")) for id, own in details(outcome).items()}

    assert told == {"Ann": (1, "rooms-taken"), "Bo": (None, None), "Cy": (2, "no-room-fits")}
    assert outcome.report["waitlist"] == ["Ann", "Cy"]


@pytest.mark.parametrize("sharing", ["free", "equal", "proportional"])
def test_staff_see_that_no_other_room_is_better_for_the_group(sharing):
    outcome = solve(houses(80, seed=3), sharing=sharing)
    told = next(e for e in outcome.explanations() if e.details["group_size"] == 3)
    files = outcome.files

    own, *others = alternatives(
        outcome.job.problem, files["assignments"], files["rents"], told.applicant
    )

    assert (own["own"], own["room"], own["rent"]) == (True, told.place, told.details["rent"])
    assert own["gain"] == told.staff_details["group_gain"]
    assert sum(entry["rooms"] for entry in (own, *others)) == len(files["rents"])
    assert {entry["misfit"] for entry in others} >= {None, "beds"}
    for entry in others:
        assert not entry["fits"] or entry["gain"] <= own["gain"]
        assert 0 <= entry["rent"] - sum(member["share"] for member in entry["members"]) < 3
    json.dumps(others)


@pytest.mark.parametrize("mechanism", ["group-rent", "bed-rent"])
def test_the_overview_agrees_with_the_report(mechanism):
    outcome = solve(houses(600, seed=1), mechanism, total_rent="350000")
    data = json.loads(json.dumps(chart_data(outcome.job.problem, outcome.result)))
    classes, totals = data["classes"], data["totals"]

    assert outcome.report["metrics"]["unplaced"] == 0
    assert totals["rent"] == totals["asked"] == 35_000_000
    assert data["worst_off"]["student_id"] in outcome.findings.applicants_by_figure["worst-off"]
    assert len({entry["label"] for entry in classes}) == len(classes) <= 60
    assert (data["more_classes"] > 0) == (mechanism == "bed-rent")
    assert all(0.7 < entry["bed_rent"] / entry["list_price"] < 1.3 for entry in classes)
    json.dumps([(e.details, e.staff_details) for e in outcome.explanations()])
