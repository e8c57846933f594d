import subprocess
import sys

import pytest

from fairhall.engine.mechanisms import runner
from fairhall.engine.mechanisms.room_blocks import build_problem, sample
from fairhall.engine.mechanisms.room_blocks.kind import ROOM_BLOCKS
from fairhall.engine.mechanisms.shared_rooms.sample import campus
from fairhall.engine.spreadsheets.faults import BadInput
from fairhall.engine.spreadsheets.linking import read_input
from fairhall.engine.spreadsheets.writing.files import csv_bytes
from tests.mechanisms.room_blocks.rounds import make, solve

FILES = {
    "rooms": "room,building,room_type,capacity\n1,Elm,Single,1\n2,Elm,Double,2\n3,Oak,Double,2\n",
    "departments": "department,entitlement\nArts,\nLaw,2.5\n",
    "preferences": "department,choice,rank\nArts,Elm,1\n",
}


def read(**changed):
    files = [(f"{name}.csv", text.encode()) for name, text in (FILES | changed).items()]
    return read_input(files, ROOM_BLOCKS.tables).tables


@pytest.mark.parametrize(
    ("table", "row", "place"),
    [
        ("departments", "Music,0", (4, "entitlement")),
        ("departments", "Music,-1", (4, "entitlement")),
        ("preferences", "Law,Ash,1", (3, "choice")),
        ("preferences", "Music,Elm,1", (3, "department")),
    ],
)
def test_bad_input_is_located(table, row, place):
    with pytest.raises(BadInput) as error:
        read(**{table: FILES[table] + row})

    assert [(f.table, f.row, f.column) for f in error.value.faults] == [(table, *place)]


def test_values_are_an_order_in_which_the_most_specific_choice_counts():
    values = "department,choice,value\nArts,Elm,900\nArts,2,-1\nLaw,Oak,0\n"

    built = runner.prepare(read(preferences=values), "blocks", {}).problem

    assert built.tiers[:, [room.class_ for room in built.rooms]].tolist() == [[0, 2, 1], [0, 0, 0]]
    assert built.weights.tolist() == [2, 5]


@pytest.mark.parametrize("fairness", ["strongest", "optimal-proportional"])
def test_counting_departments_needs_a_notion(fairness):
    with pytest.raises(BadInput, match="Option satisfy"):
        runner.prepare(read(), "blocks", {"fairness": fairness, "satisfy": "maximum"})


def test_an_empty_or_oversized_round_is_refused(monkeypatch):
    with pytest.raises(BadInput, match="There are no departments"):
        runner.prepare(make({}, rooms="a"), "blocks", {})
    monkeypatch.setattr(build_problem, "MOST_CELLS", 3)
    with pytest.raises(BadInput, match="Rank room types or buildings"):
        runner.prepare(read(), "blocks", {})


def test_staff_are_warned_of_too_few_rooms_and_of_missing_rankings():
    short, silent = runner.prepare(make({"Arts": "a", "Law": ""}), "blocks", {}).warnings()

    assert "2 departments share 1 room" in short.problem
    assert '1 department ranked nothing: "Law"' in silent.problem


@pytest.mark.parametrize("rooms", [campus(120, 1)["rooms"], make({"A": "abcdefghijk"})["rooms"]])
def test_the_sample_is_a_valid_round(rooms):
    tables = sample.departments(rooms, seed=2)

    again = read(**{name: csv_bytes(table).decode() for name, table in tables.items()})

    assert 5 <= len(again["departments"]) <= 8
    assert all(email.endswith("@example.edu") for email in again["departments"]["email"])
    outcome = solve(again, fairness="optimal-proportional")
    assert outcome.job.warnings() == []
    assert outcome.report["metrics"]["unplaced"] == 0


def test_the_registry_entry_loads_no_solver():
    code = "import sys, fairhall.engine.mechanisms.room_blocks.kind\n"
    code += "print({'scipy', 'ortools'} & {*sys.modules})"

    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
