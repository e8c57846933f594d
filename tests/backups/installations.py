"""Installations of their own, each driven through real processes."""

import json
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

from tests.servers import environment_for

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
FIXTURE = HERE / "demo.backup"
KEY = "the made-up secret key of the stored backups"


class Installation:
    def __init__(self, folder, **settings):
        self.folder = folder
        self.environment = environment_for(folder, **{"FAIRHALL_SECRET_KEY": KEY} | settings)

    def fairhall(self, *arguments, status=0):
        """Returns all that the command printed."""
        done = subprocess.run(
            [sys.executable, "-m", "fairhall", *map(str, arguments)],
            env=self.environment,
            cwd=ROOT,
            capture_output=True,
            text=True,
        )
        told = done.stdout + done.stderr
        assert done.returncode == status and "Traceback" not in told, told
        return told

    def call(self, function, *arguments):
        """Run a function of this folder, named as `module.function`, inside the installation."""
        module, name = function.split(".")
        code = f"from tests.backups.{module} import {name}; {name}(*{list(map(str, arguments))})"
        return self.fairhall("shell", "--no-imports", "-c", code)

    def exports(self):
        self.call("campus.write_exports", self.folder / "exports.zip")
        return exports_in(self.folder / "exports.zip")


def exports_in(path):
    with ZipFile(path) as archive:
        return json.loads(archive.read("exports.json"))
