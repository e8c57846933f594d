"""`run` in a scratch checkout, whose venv has shell scripts in place of Python and Fairhall."""

import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

RUN = Path(__file__).resolve().parents[2] / "run"
PROGRAMS = {
    "python": """
        if [ "$2" = pytest ]; then echo "$@"; exit; fi
        echo "$@" >> installs
        echo chatter
        sleep 0.1
        test ! -e broken
    """,
    "fairhall": 'echo "fairhall $*"; exit 3',
    "pip": "",
    "chromium": "",
    "initdb": "",
}

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs a POSIX shell")


@pytest.fixture
def checkout(tmp_path):
    shutil.copy(RUN, tmp_path)
    (tmp_path / "pyproject.toml").touch()
    (tmp_path / "constraints.txt").touch()
    (tmp_path / ".venv/bin").mkdir(parents=True)
    for name, script in PROGRAMS.items():
        (tmp_path / ".venv/bin" / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / ".venv/bin" / name).chmod(0o755)
    return tmp_path


def start(checkout, *arguments, **settings):
    env = {"PATH": f"{checkout}/.venv/bin:{os.environ['PATH']}", **settings}
    command = [sys.executable, checkout / "run", *arguments]
    return subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True)


def finish(process):
    return process.communicate()[0], process.returncode


def installed(checkout):
    lines = (checkout / "installs").read_text().splitlines()
    return [line.split("--editable ")[1].split()[0] for line in lines]


def test_two_starts_install_once_and_pass_everything_through(checkout):
    both = [start(checkout, "solve", "x") for _ in range(2)]
    assert [finish(process) for process in both] == [("fairhall solve x\n", 3)] * 2
    assert installed(checkout) == ["."]


def test_installs_again_only_when_the_pins_change(checkout):
    finish(start(checkout))
    finish(start(checkout))
    (checkout / "constraints.txt").write_text("django==5.2\n")
    finish(start(checkout))
    assert installed(checkout) == [".", "."]


def test_extras_are_installed_when_first_needed(checkout):
    finish(start(checkout))
    assert finish(start(checkout, "test", "-x")) == (
        "-m pytest -rsfE --numprocesses=auto --dist=worksteal -x\n",
        0,
    )
    finish(start(checkout, DATABASE_URL="postgres:///fairhall"))
    finish(start(checkout, "test"))
    assert installed(checkout) == [".", ".[dev]", ".[dev,postgres]"]


def test_a_failed_installation_is_tried_again(checkout):
    (checkout / "broken").touch()
    assert finish(start(checkout)) == ("", 1)
    (checkout / "broken").unlink()
    assert finish(start(checkout)) == ("fairhall \n", 3)
    assert len(installed(checkout)) == 2


def test_an_old_python_is_told_so(checkout, monkeypatch):
    main = runpy.run_path(str(checkout / "run"))["main"]
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match=r"3\.11 or later"):
        patch.setattr(sys, "version_info", (3, 10, 9))
        main([])
