import re
from dataclasses import replace
from itertools import combinations

from hypothesis import given, settings

from fairhall.engine.mechanisms.shared_rooms.build_problem import build
from fairhall.engine.mechanisms.shared_rooms.options import Options
from fairhall.engine.mechanisms.shared_rooms.preflight import refuse_for_captwo, warn
from tests.mechanisms.shared_rooms.exhaustive import Oracle, make_tables, tiny_rounds

DOUBLE = {"capacity": 2}


def warnings(rooms, students, requests=(), silent=0, **options):
    """The warnings on rooms 1, 2, ... and students a, b, ..., of whom `silent` list nothing."""
    students = [{"student_id": chr(ord("a") + n), **row} for n, row in enumerate(students)]
    tables = make_tables(
        [{"room": str(n), **row} for n, row in enumerate(rooms, start=1)],
        students,
        [{"student_id": row["student_id"], "choice": "1", "rank": 1} for row in students[silent:]],
        [{"student_id": i, "other_id": j, "kind": kind} for (i, j), kind in requests],
    )
    faults = warn(build(tables, Options(**options)))
    assert all(fault.remedy and fault.table for fault in faults)
    return [fault.problem for fault in faults]


def pools(letters):
    return [{"pool": letter} for letter in letters]


def test_captwo_refuses_each_room_that_is_not_a_double():
    rooms = [{"room": room, "capacity": beds} for beds, room in enumerate("ABC", start=1)]
    tables = make_tables(rooms, [])
    table = replace(tables["rooms"], row_numbers=[2, 3, 7])
    faults = refuse_for_captwo({**tables, "rooms": table}, Options())
    assert [(fault.place, fault.problem) for fault in faults] == [
        ("rooms, row 2, column capacity", 'Room "A" has 1 bed, but CapTwo takes only doubles.'),
        ("rooms, row 7, column capacity", 'Room "C" has 3 beds, but CapTwo takes only doubles.'),
    ]
    assert "shared-rooms" in faults[0].remedy


def test_a_sound_round_has_no_warning():
    assert warnings([DOUBLE] * 2, pools("xxyy"), [("ab", "friend"), ("ba", "friend")]) == []


def test_a_plain_shortage_is_told_once():
    assert warnings([DOUBLE], pools("xxx")) == [
        "The round has 3 students and 2 beds, so at least 1 will be on the waitlist."
    ]


def test_a_pool_with_more_students_than_beds():
    assert warnings([DOUBLE, {"capacity": 4, "pool": "y"}], pools("xxxy")) == [
        "With these pools, at least 1 student will be on the waitlist: "
        'pool "x" has 3 students to place and 2 beds open to it.'
    ]


def test_odd_pools_cannot_fill_doubles():
    (warning,) = warnings([DOUBLE] * 3, pools("xxxyyy"))
    assert "at least 1 student" in warning
    assert "pools cannot share a room" in warning


def test_a_fixed_student_binds_the_pool_of_a_room():
    (warning,) = warnings([DOUBLE], [{"pool": "x", "fixed_room": "1"}, {"pool": "y"}])
    assert 'pool "y" has 1 student to place and 0 beds' in warning


def test_too_few_accessible_beds():
    rooms = [{"capacity": 1, "accessible": True}, DOUBLE]
    assert warnings(rooms, [{"needs_access": True}] * 2) == [
        "The round has 2 students to place with an access need (a, b) and 1 free accessible bed, "
        "so at least 1 will be on the waitlist."
    ]


def test_accessible_beds_in_another_pool_do_not_help():
    rooms = [{"capacity": 2, "accessible": True, "pool": "y"}, DOUBLE]
    (warning,) = warnings(rooms, [{"needs_access": True}])
    assert "their pools cannot all use" in warning


def test_friends_in_different_pools_follow_the_options():
    args = [DOUBLE] * 2, pools("xyy"), [("ab", "friend"), ("ba", "friend"), ("ca", "friend")]
    assert warnings(*args) == [
        "1 pair of friends cannot share a room, because they are in different pools: a with b."
    ]
    assert warnings(*args, friends="either")[0].endswith("a with b, a with c.")
    assert warnings(*args, roommates="dislikes") == []


def test_a_friendship_cancelled_by_an_avoid_row():
    friends = [("ab", "friend"), ("ba", "friend"), ("ba", "avoid")]
    assert warnings([DOUBLE] * 2, pools("xx"), friends) == [
        "1 pair of friends will be kept apart, because an avoid row outweighs a friendship: "
        "a with b."
    ]


def test_only_a_few_of_those_who_listed_nothing_are_named():
    assert warnings([DOUBLE] * 4, pools("x" * 8), silent=7) == [
        "7 students listed no choice, and may get any room: a, b, c, d, e and 2 more."
    ]


def test_a_student_who_named_themselves():
    assert warnings([DOUBLE], pools("x"), [("aa", "friend")]) == [
        "1 student named themselves, which has no effect: a."
    ]


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(tiny_rounds(rooms=3, students=6))
def test_no_warning_overstates_the_waitlist(tables):
    oracle = Oracle(tables)
    free = [i for i, student in oracle.students.items() if not student["fixed_room"]]
    for fault in warn(build(tables, Options())):
        if claim := re.search(r"at least (\d+)", fault.problem):
            for left_out in combinations(free, int(claim[1]) - 1):
                assert not oracle.can_house([i for i in oracle.students if i not in left_out])
