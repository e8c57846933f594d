import pytest

from tests.mechanisms.rent_division.rounds import judge, make, opposed_pairs, two_singles

PAIRS = [("Ann", "A", 400), ("Bo", "A", 400), ("Cy", "B", 400), ("Di", "B", 400)]


def test_envy_of_students_and_of_groups_differ():
    findings = judge(opposed_pairs(), PAIRS, sharing="equal")

    assert findings.applicants_by_figure["envious"] == ["Bo", "Cy"]
    assert findings.applicants_by_figure["worst-off"] == ["Bo", "Cy"]
    assert findings.applicants_by_figure["in-envious-group"] == []
    assert findings.metrics["max-envy"] == 100
    assert findings.properties == {
        "strong-envy-free": False,
        "aggregate-envy-free": True,
        "weak-envy-free": True,
        "individually-rational": True,
        "non-negative-shares": True,
    }


def test_under_free_sharing_a_student_has_their_part_of_the_groups_envy():
    rows = [("Ann", "A", 700), ("Bo", "A", 500.01), ("Cy", "B", -1), ("Di", "B", 801)]
    findings = judge(opposed_pairs(), rows)

    assert findings.metrics["max-envy"] == 50.01
    assert (
        findings.applicants_by_figure["envious"]
        == findings.applicants_by_figure["in-envious-group"]
        == ["Ann", "Bo"]
    )
    assert findings.applicants_by_figure["overcharged"] == ["Bo", "Di"]
    assert findings.applicants_by_figure["negative-share"] == ["Cy"]


@pytest.mark.parametrize(("share", "envious"), [(600.03, 0), (600.04, 1)])
def test_three_cents_are_allowed_for_rounding(share, envious):
    findings = judge(two_singles(), [("Ann", "A", share), ("Bo", "B", 400)])

    assert findings.metrics["envious"] == envious


def test_an_empty_room_counts_only_if_it_has_a_rent_and_fits():
    rooms = {"A": 1, "B": 1, "C": {"capacity": 1, "pool": "other"}}
    tables = make(rooms, {"Ann": ""}, {"Ann": {"A": 500, "B": 450, "C": 900}})
    rows = [("Ann", "A", 500)]

    assert judge(tables, rows).metrics["envious"] == 0
    assert judge(tables, rows, {"A": 500, "B": 400, "C": 0}).metrics["max-envy"] == 50


def test_every_broken_rule_is_a_sentence():
    rooms = {"A": 1, "B": {"capacity": 2, "pool": "F"}, "C": 2, "D": 1}
    students = {
        "Ann": {"group_id": "G", "needs_access": True},
        "Bo": "G",
        "Cy": {"pool": "M"},
        "Di": {"fixed_room": "C"},
        "Ed": "",
        "Flo": "",
    }
    rows = [("Ann", "A", 5), ("Bo", "B", None), ("Cy", "A", 5), ("Di", "D", 7), ("Ed", "", 1)]
    rows += [("Flo", "Z", 1), ("Gus", "A", 1), ("Ann", "B", 1)]
    tables = make(rooms, students, {}, avoids=[("Cy", "Ann")])

    assert judge(tables, rows, {"A": 11}, total_rent="20").broken_rules == [
        'Student "Flo" is in the unknown room "Z".',
        'Student "Gus" is not in this round.',
        'Student "Ann" has more than one row.',
        'Room "A" has 1 bed and 2 students.',
        'Room "A" holds 2 groups, but a group takes a whole room.',
        'Room "A" holds students of different pools.',
        'Room "A" is not accessible, and "Ann" needs access.',
        'Room "A" holds "Ann" and "Cy", who must live apart.',
        'Room "B" is for pool "F", and "Bo" is not in it.',
        'The members of group "G" are not all in one room.',
        'Student "Di" is not in the fixed room "C".',
        'Student "Bo" has a room and no share of its rent.',
        'Student "Di" has a share of rent, but a fixed room, which is billed elsewhere.',
        'Student "Ed" has a share of rent, but no room.',
        'The shares in room "A" add up to 10.00, not 11.00.',
        "All shares add up to 10.00, not to the total of 20.00.",
    ]


def test_beds_in_one_room_have_one_price():
    findings = judge(opposed_pairs(), [*PAIRS[:3], ("Di", "B", 400.02)], mechanism="bed-rent")

    assert findings.broken_rules == [
        'A bed in room "B" costs 400.00, but not everyone there pays that.'
    ]


def test_an_empty_assignment_places_nobody():
    findings = judge(two_singles(), [])

    assert findings.applicants_by_figure["unplaced"] == ["Ann", "Bo"]
    assert findings.broken_rules == []
