from pathlib import Path

import pytest

import mechanisms
from mechanisms.registry import KINDS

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
