"""An installation of the benchmark's own, whichever one the shell points to."""

import os
from pathlib import Path

from benchmarks.measuring import Cost, measure_module

SETTINGS = ("FAIRHALL_", "DJANGO_", "DATABASE_URL", "EMAIL_URL")


class Installation:
    def __init__(self, data_folder: Path, database_url: str = "") -> None:
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith(SETTINGS)}
        self.environment["FAIRHALL_DATA"] = str(data_folder)
        if database_url:
            self.environment["DATABASE_URL"] = database_url

    def command(self, *arguments: object) -> Cost:
        """Run `fairhall` with these arguments."""
        return measure_module("fairhall", *arguments, environment=self.environment)

    def call(self, module: str, function: str, path: Path) -> None:
        """Call a function that needs Django, in a process of its own."""
        code = f"from {module} import {function}; {function}({str(path)!r})"
        self.command("shell", "--no-imports", "-c", code)
