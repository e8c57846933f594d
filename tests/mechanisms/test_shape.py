from pathlib import Path

import pytest

import mechanisms
from mechanisms.interface import Holds
from mechanisms.registry import KINDS, MECHANISMS

FILES = (
    "tables.py",
    "options.py",
    "problem.py",
    "building.py",
    "preflight.py",
    "method/__init__.py",
    "checks/__init__.py",
    "explain.py",
    "overview.py",
    "desk.py",
    "sample.py",
    "kind.py",
)


@pytest.mark.parametrize("key", KINDS)
def test_every_kind_has_the_same_files(key):
    folder = Path(mechanisms.__file__).parent / key.replace("-", "_")

    assert [name for name in FILES if not (folder / name).is_file()] == []


@pytest.mark.parametrize("key", [k for k, (_, m) in MECHANISMS.items() if m.holds is Holds.BED])
def test_a_mechanism_that_lets_beds_can_take_in_the_students_of_other_rounds(key):
    kind = MECHANISMS[key][0]

    assert kind.applicants == "students"
    assert {"pool", "fixed_room"} <= set(kind.table("students").names)
    assert {"rooms", "friends"} <= {spec.name for spec in kind.tables}
