from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings

from fairhall.engine.mechanisms.shared_rooms.build_problem import build
from fairhall.engine.mechanisms.shared_rooms.options import Options
from fairhall.engine.spreadsheets.faults import BadInput
from fairhall.engine.spreadsheets.table import Table
from tests.mechanisms.shared_rooms.exhaustive import Oracle, make_tables, option_sets, tiny_rounds
from tests.mechanisms.shared_rooms.rounds import requests, rooms_of, students_of


@settings(max_examples=60, derandomize=True, deadline=None)
@given(tiny_rounds(), option_sets())
def test_values_and_links_follow_their_definitions(tables, options):
    problem, oracle = build(tables, options), Oracle(tables, options)
    assert Fraction(problem.friend_weight, problem.scale) == oracle.weight
    for i, student in enumerate(problem.students):
        for r, room in enumerate(problem.rooms):
            assert Fraction(problem.value(i, r), problem.scale) == oracle.value(student.id, room.id)
        for k, other in enumerate(problem.students):
            assert (k in student.links) == oracle.linked(student.id, other.id)
            assert (k in student.avoids) == oracle.kept_apart(student.id, other.id)


def test_gaps_in_ranks_close_and_ties_stay():
    ranks = {"h2": 9, "h1": 4, "h0": 4}
    rows = [{"student_id": "s0", "choice": hall, "rank": rank} for hall, rank in ranks.items()]
    problem = build(make_tables(rooms_of([1, 1, 1]), students_of(1), rows), Options())
    assert problem.students[0].choices == (("h0", 1, 2), ("h1", 1, 2), ("h2", 2, 1))
    assert problem.scale == 2


def test_values_keep_more_digits_than_decimal_arithmetic_does():
    value = Decimal("1" + "0" * 30 + ".000001")
    rows = [{"student_id": "s0", "choice": "r0", "value": value}]
    problem = build(make_tables(rooms_of([1]), students_of(1), rows), Options())
    assert (problem.value(0, 0), problem.scale) == (10**36 + 1, 10**6)


def test_the_table_of_friends_may_be_missing():
    tables = make_tables(rooms_of([2]), students_of(2))
    del tables["friends"]
    assert [student.links for student in build(tables, Options()).students] == [set(), set()]


def test_every_fixed_room_that_breaks_a_rule_is_named_by_its_row():
    rooms, students = rooms_of([1, 2, 2, 2, 2]), students_of(8, pool="x")
    rooms[2]["pool"] = "y"
    for student, room in zip(students, [0, 0, 1, 2, 3, 3, 4, 4], strict=True):
        student["fixed_room"] = f"r{room}"
    students[2]["needs_access"] = True
    students[5]["pool"] = "y"
    tables = make_tables(rooms, students, friends=requests([(6, 7)], "avoid"))
    tables["students"] = Table(tables["students"].spec, tables["students"].columns, range(2, 10))
    with pytest.raises(BadInput) as raised:
        build(tables, Options())
    due = {3: "only bed", 4: "not accessible", 5: 'for pool "y"', 7: '"s4"', 9: "kept apart"}
    assert [fault.row for fault in raised.value.faults] == list(due)
    for fault in raised.value.faults:
        assert due[fault.row] in fault.problem
        assert (fault.table, fault.column) == ("students", "fixed_room")
