"""Files that an office might upload, read with the real descriptions of their tables."""

import pytest

from mechanisms.shared_rooms.tables import STUDENTS
from spreadsheets.reading import read_files


def read(spec, text):
    return read_files([(f"{spec.name}.csv", text.encode())], [spec])


def accepted(spec, text):
    """The table, and the text of its notices."""
    reading = read(spec, text)
    assert reading.faults == []
    return reading.tables[spec.name], "\n".join(map(str, reading.notices))


@pytest.mark.parametrize("title", ["Same Gender", "Same room as last year?", "same-smoking"])
def test_a_header_that_only_resembles_a_rule_sets_none(title):
    table, told = accepted(STUDENTS, f"student_id,{title}\n1,Yes\n")
    assert table.header == ["student_id", title]
    assert 'has no effect. Did you mean "same_' in told


def test_a_literal_prefix_counts_in_any_case_and_a_guessed_one_is_told():
    table, told = accepted(STUDENTS, "student_id,SAME_Age,Habit: bedtime\n1,adult,late\n")
    assert table.header == ["student_id", "same_age", "habit_bedtime"]
    assert told.endswith('"Habit: bedtime" was read as habit_bedtime.')
    assert "same_age" not in told
