import json
from decimal import Decimal

import pytest

from fairhall import file_commands
from fairhall.engine.mechanisms import runner
from fairhall.engine.mechanisms.rent_division import build_problem
from fairhall.engine.mechanisms.rent_division.kind import RENT_DIVISION
from fairhall.engine.mechanisms.rent_division.sample import HOUSES, houses
from fairhall.engine.mechanisms.shared_rooms.sample import hall_names
from fairhall.engine.spreadsheets.faults import BadInput
from fairhall.engine.spreadsheets.linking import read_input
from fairhall.engine.spreadsheets.writing.files import csv_bytes, template
from tests.mechanisms.rent_division.rounds import make, solve, two_singles


def read(preferences):
    files = {name: csv_bytes(table) for name, table in two_singles().items()}
    files["preferences"] = preferences.encode()
    return read_input(
        [(f"{n}.csv", data) for n, data in files.items()], RENT_DIVISION.tables
    ).tables


@pytest.mark.parametrize(
    ("text", "amount"),
    [
        ("1.234,50", "1234.50"),
        ("$1,234.50", "1234.50"),
        ("1 234", "1234"),
        ("1,234", "1234"),
        ("333.3333", "333.33"),
        ("0.135", "0.14"),
    ],
)
def test_amounts_are_read_as_people_type_them(text, amount):
    tables = read(f'student_id,choice,value\nAnn,A,"{text}"\n')

    assert list(tables["preferences"]["value"]) == [Decimal(amount)]


@pytest.mark.parametrize(
    ("text", "words"),
    [("1.234", "ambiguous"), ("lots", "not a number"), ("1e99", "too large"), ("", "not be empty")],
)
def test_what_is_not_money_is_located(text, words):
    with pytest.raises(BadInput, match=f"row 2, column value: .*{words}"):
        read(f"student_id,choice,value\nAnn,A,{text}\n")


def test_ranks_are_refused_because_money_is_needed():
    with pytest.raises(BadInput, match="Rents need amounts of money, not ranks"):
        read("student_id,choice,rank\nAnn,A,1\n")


ROOMS = {"A": 1, "B": 2, "F": {"capacity": 2, "pool": "F"}}
IN_B = {"fixed_room": "B"}


@pytest.mark.parametrize(
    ("mechanism", "ann", "bo", "words"),
    [
        ("group-rent", "G", {"group_id": "G", "pool": "M"}, r'\(pool "M"\) .* "Ann" \(no pool\)'),
        ("group-rent", {"group_id": "G", **IN_B}, {"group_id": "G", "fixed_room": "F"}, "another"),
        ("group-rent", "G", "G", "must be kept apart"),
        ("group-rent", "G", {"group_id": "G", "fixed_room": "A"}, "1 bed for 2 students"),
        ("group-rent", IN_B, IN_B, "a group takes a whole room"),
        ("group-rent", "", {"fixed_room": "F"}, r'for pool "F", .* "Bo" \(no pool\)'),
        ("bed-rent", "", {"needs_access": True, **IN_B}, "not accessible"),
        ("bed-rent", IN_B, {"pool": "M", **IN_B}, "another pool"),
        ("bed-rent", IN_B, IN_B, "must be kept apart"),
    ],
)
def test_rules_that_cannot_be_kept_are_bad_input(mechanism, ann, bo, words):
    tables = make(ROOMS, {"Ann": ann, "Bo": bo}, {}, avoids=[("Ann", "Bo")])

    with pytest.raises(BadInput, match=f"students, column .*{words}"):
        runner.prepare(tables, mechanism, {})


def test_proportional_shares_refuse_a_negative_value():
    tables = read("student_id,choice,value\nAnn,A,5\nBo,A,-5\n")

    assert solve(tables).report["status"] == "found"
    with pytest.raises(BadInput, match=r"row 3, column value: .* negative"):
        solve(tables, sharing="proportional")


def test_too_many_values_are_refused_before_they_fill_the_memory(monkeypatch):
    monkeypatch.setattr(build_problem, "MOST_VALUES", 3)

    with pytest.raises(BadInput, match="2 sorts of room apart"):
        solve(two_singles())


def test_warnings_name_what_cannot_work():
    students = {"Ann": "G", "Bo": "G", "Cy": "", "Di": ""}
    tables = make({"A": 1}, students, {"Ann": {"A": 1}, "Bo": {"A": 2}})

    warnings = runner.prepare(tables, "group-rent", {"total_rent": "100"}).warnings()

    expected = ["G (2 beds)", "at least 1 group will", "no value: Cy, Di", "like ranks", "(3.00)"]
    for warning, words in zip(warnings, expected, strict=True):
        assert words in warning.problem


@pytest.mark.parametrize("mechanism", ["group-rent", "bed-rent"])
def test_the_templates_make_a_round(mechanism):
    files = [(f"{spec.name}.csv", csv_bytes(template(spec))) for spec in RENT_DIVISION.tables]

    report = solve(read_input(files, RENT_DIVISION.tables).tables, mechanism).report

    assert (report["status"], report["metrics"]["unplaced"]) == ("found", 0)


@pytest.mark.parametrize("students", [1, 2, 7, 40, 400])
def test_the_sample_houses_every_group_without_a_warning(students):
    tables = houses(students, seed=students, first_id=500)
    outcome = solve(tables)

    assert outcome.job.warnings() == []
    assert outcome.report["metrics"]["placed"] == students
    assert min(tables["students"]["student_id"]) == "000500"
    assert not HOUSES.keys() & set(hall_names(500))


def test_audit_reads_the_rents_beside_the_assignments(tmp_path, capsys):
    for name, table in make({"A": 1, "B": 1}, {"Ann": ""}, {"Ann": {"A": 5, "B": 4}}).items():
        (tmp_path / f"{name}.csv").write_bytes(csv_bytes(table))
    common = [str(tmp_path), "--mechanism", "group-rent", "--out", str(tmp_path)]

    def audit():
        status = file_commands.main(
            ["audit", *common, "--assignments", str(tmp_path / "assignments.csv")]
        )
        return status or json.loads((tmp_path / "report.json").read_text())["metrics"]

    assert file_commands.main(["solve", *common]) == 0
    assert audit()["envious"] == 0
    assert "priced-for" not in audit()
    (tmp_path / "rents.csv").write_text("room,rent\nA,5\nB,1\n")
    assert audit()["max-envy"] == 3
    (tmp_path / "rents.csv").write_text("room,rent\nA,5\nB,free\n")
    assert audit() == file_commands.BAD_INPUT
    assert "rents (rents.csv), row 3, column rent" in capsys.readouterr().err
    (tmp_path / "rents.csv").unlink()
    assert audit()["envious"] == 0
