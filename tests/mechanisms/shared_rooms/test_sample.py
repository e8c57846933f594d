import pytest

from fairhall.engine.mechanisms.shared_rooms.build_problem import build
from fairhall.engine.mechanisms.shared_rooms.options import Options
from fairhall.engine.mechanisms.shared_rooms.preflight import warn
from fairhall.engine.mechanisms.shared_rooms.sample import campus
from fairhall.engine.spreadsheets.cells import format_cell, parse_cell


def test_the_seed_decides_the_campus():
    assert campus(60, seed=1) == campus(60, seed=1) != campus(60, seed=2)


@pytest.mark.parametrize("sizes", [(2,), (1,), (1, 2, 2, 3, 4, 6)])
@pytest.mark.parametrize("students", [20, 21, 400])
def test_the_tables_are_sound_input(students, sizes):
    tables = campus(students, seed=students, sizes=sizes)
    for table in tables.values():
        assert len(set(table.rows(*table.spec.key))) == len(table)
        for column in map(table.spec.column, table.header):
            cells = set(table[column.name])
            assert all(parse_cell(column, format_cell(column, cell)) == cell for cell in cells)
            if column.refers:
                known = {cell for name, key in column.refers for cell in tables[name][key]}
                assert cells <= known | {""}
    assert len(build(tables, Options()).students) == students
    assert set(tables["rooms"]["capacity"]) <= set(sizes)
    assert 0 <= sum(tables["rooms"]["capacity"]) - 1.03 * students < max(sizes)


def test_a_campus_has_some_of_everything_and_beds_for_all():
    problem = build(campus(500, seed=3), Options())
    students = problem.students
    assert 0.4 < sum(bool(s.links) for s in students) / len(students) < 0.7
    assert any(s.named - s.links for s in students)
    assert any(s.avoids for s in students)
    assert any(s.needs_access for s in students)
    assert any(s.fixed_room is not None for s in students)
    assert any(s.choices[-1].rank < len(s.choices) for s in students)
    assert {len(s.choices) for s in students} == {3, 4, 5, 6}
    assert {room.pool for room in problem.rooms} == {None, "women", "men"}
    assert len(problem.habits) == 4
    assert [fault for fault in warn(problem) if fault.table == "rooms"] == []


def test_without_rules_the_round_is_plain():
    assert build(campus(300, seed=1, rules=False), Options()).plain


def test_habits_change_nothing_else():
    full, bare = campus(100, seed=1), campus(100, seed=1, habits=False)
    assert not any(name.startswith("habit_") for name in bare["students"].header)
    assert bare.pop("students").columns.items() <= full.pop("students").columns.items()
    assert bare == full


def test_two_rounds_of_a_term_share_no_room_and_no_student():
    first = campus(50, seed=1, halls=["Elm", "Oak"])
    second = campus(50, seed=1, halls=["Yew"], first_id=51)
    for table, column in [("rooms", "room"), ("students", "student_id"), ("students", "email")]:
        assert set(first[table][column]).isdisjoint(second[table][column])
