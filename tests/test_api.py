import io
import json
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import fairhall
from fairhall import cli
from fairhall.engine.mechanisms.registry import KINDS
from fairhall.engine.spreadsheets.writing.files import csv_bytes
from fairhall.frames import cell_text
from kinds.registry import PAGES
from tests.support import SMALL


@pytest.fixture
def frames():
    ids = {"student_id": str, "other_id": str}
    return {name: pd.read_csv(io.StringIO(text), dtype=ids) for name, text in SMALL.items()}


@pytest.mark.parametrize("kind", KINDS)
def test_frames_give_what_the_command_gives_and_pass_its_audit(kind, tmp_path):
    tables = PAGES[kind].samples(40, 1)[0].tables
    mechanism = KINDS[kind].mechanisms[0].key
    for name, table in tables.items():
        (tmp_path / f"{name}.csv").write_bytes(csv_bytes(table))
    out = tmp_path / "out"
    cli.main(["solve", str(tmp_path), "--mechanism", mechanism, "--seed", "3", "--out", str(out)])

    frames = fairhall.read(tmp_path, mechanism)
    result = fairhall.solve(frames, mechanism, seed=3)

    assert result.report == json.loads((out / "report.json").read_text())
    written = pd.read_csv(out / "assignments.csv", dtype="string")
    assert result.assignments.iloc[:, :2].equals(written.iloc[:, :2])
    audit = fairhall.audit(frames, mechanism, result.tables)
    assert (audit.status, audit.report["properties"]) == (None, result.report["properties"])


def test_ids_stay_text_and_the_unplaced_have_a_missing_room(frames):
    result = fairhall.solve(frames, "shared-rooms", options={"friend_weight": 0.5})
    rooms = result.assignments.set_index("student_id")["room"]
    assert list(rooms.index[rooms.isna()]) == result.people["unplaced"] == ["005"]
    assert rooms["001"] == rooms["002"]
    assert (result.status, result.report["options"]["friend_weight"]) == ("found", "0.5")


def test_a_named_index_is_a_column_and_money_is_exact(frames):
    frames["rooms"] = frames["rooms"].set_index("room").assign(rent=[0.1 + 0.2, 4200.0])
    rooms = fairhall.read(frames, "lottery")["rooms"]
    assert dict(zip(rooms["room"], rooms["rent"], strict=True)) == {
        "Elm 1": Decimal("0.30"),
        "Oak 1": Decimal("4200.00"),
    }


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (12.0, "12"),
        (np.float32(0.1), "0.1"),
        (1e-7, "0.0000001"),
        (1.234, "1.2340"),
        (-5, "-5"),
        (np.True_, "yes"),
        (pd.NA, ""),
        (float("nan"), ""),
        (None, ""),
    ],
)
def test_a_cell_is_written_as_the_reader_expects(value, text):
    assert cell_text(value) == text


def test_bad_input_names_every_place(frames):
    frames["rooms"]["capacity"] = ["2", "many"]
    frames["preferences"].loc[0, "choice"] = "Nowhere"
    with pytest.raises(fairhall.BadInput) as raised:
        fairhall.solve(frames, "shared-rooms")
    places = {(fault.table, fault.row, fault.column) for fault in raised.value.faults}
    assert places == {("rooms", 3, "capacity"), ("preferences", 2, "choice")}


def test_a_mapping_names_an_odd_column(frames):
    frames["rooms"] = frames["rooms"].rename(columns={"capacity": "Zzz"})
    mapping = {"files": {"rooms": {"columns": {"Zzz": "capacity"}}}}
    assert list(fairhall.read(frames, "lottery", mapping=mapping)["rooms"]["capacity"]) == [2, 2]


def test_an_audit_reports_a_broken_rule(frames):
    crowded = pd.DataFrame({"student_id": ["001", "002", "003"], "room": "Elm 1"})
    [broken, *_] = fairhall.audit(frames, "shared-rooms", crowded).report["broken-rules"]
    assert "Elm 1" in broken


def test_wrong_arguments_say_what_is_right(frames):
    with pytest.raises(fairhall.BadInput, match="captwo"):
        fairhall.solve(frames, "best")
    with pytest.raises(fairhall.BadInput, match="friend_weight"):
        fairhall.solve(frames, "shared-rooms", options={"weight": 1})
    with pytest.raises(TypeError, match="dictionary of DataFrames"):
        fairhall.solve(frames["rooms"], "shared-rooms")
    with pytest.raises(TypeError, match="rooms must be a DataFrame"):
        fairhall.solve(frames | {"rooms": [1]}, "shared-rooms")
    for seed in (-1, None, 0.5):
        with pytest.raises(ValueError, match="seed"):
            fairhall.solve(frames, "shared-rooms", seed=seed)


@pytest.mark.parametrize(
    "count",
    [
        lambda beds: beds.groupby("room").size().rename("capacity"),
        lambda beds: beds.groupby("room").agg({"capacity": ["sum"]}),
        lambda beds: beds.groupby("room").agg({"capacity": ["sum"]}).reset_index(),
    ],
)
def test_what_groupby_returns_is_a_table(frames, count):
    frames["rooms"] = count(pd.DataFrame({"room": ["Elm 1", "Elm 1", "Oak 1"], "capacity": 1}))
    frames["preferences"]["choice"] += " 1"
    assert list(fairhall.read(frames, "lottery")["rooms"]["capacity"]) == [2, 1]


def test_a_pivot_is_a_wide_sheet(frames):
    ranks = pd.DataFrame({"student_id": "001", "choice": ["Elm 1", "Oak 1"], "rank": [2, 1]})
    frames["preferences"] = ranks.pivot(index="student_id", columns="choice")
    read = fairhall.read(frames, "lottery")["preferences"]
    assert dict(zip(read["choice"], read["rank"], strict=True)) == {"Elm 1": 2, "Oak 1": 1}


def test_a_table_may_be_a_path_or_none(frames, tmp_path):
    frames["rooms"].to_excel(tmp_path / "stock.xlsx", index=False)
    read = fairhall.read(frames | {"rooms": tmp_path / "stock.xlsx", "friends": None}, "lottery")
    assert list(read["rooms"]["room"]) == ["Elm 1", "Oak 1"]
    assert not len(read.get("friends", ()))


def test_an_audit_takes_a_result_or_a_path(frames, tmp_path):
    result = fairhall.solve(frames, "lottery")
    result.assignments.to_csv(tmp_path / "last year.csv", index=False)
    for given in (result, str(tmp_path / "last year.csv")):
        assert fairhall.audit(frames, "lottery", given).people == result.people
    with pytest.raises(ValueError, match="by name: assignments"):
        fairhall.audit(frames, "lottery", {"rooms": result.assignments})


def test_it_describes_itself():
    assert fairhall.mechanisms().loc["wef", "kind"] == "family-housing"
    required = fairhall.columns("captwo").query("required and table == 'rooms'")
    assert list(required["column"]) == ["room", "capacity"]


def test_it_loads_only_when_it_is_used():
    """Every command and web process imports the package, and none of them needs pandas."""
    code = "import sys, fairhall; assert 'solve' in dir(fairhall) and 'pandas' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
    assert not hasattr(fairhall, "unknown")
