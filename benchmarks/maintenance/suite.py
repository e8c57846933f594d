"""Backup, restore, export, erasure and anonymising, on SQLite and on PostgreSQL if it is there."""

import json
from pathlib import Path

from benchmarks.installation import Installation
from benchmarks.measuring import COST_HEADER, Cost
from benchmarks.opening_day import postgres
from benchmarks.report import Report
from benchmarks.shared_rooms.inputs import mixed
from benchmarks.solving import write_input

TERM = "benchmarks.maintenance.term"


def run(report: Report, scratch: Path, quick: bool) -> None:
    students, backup = 60 if quick else 10_000, scratch / "term.backup"
    source = Installation(scratch / "source")
    source.call(TERM, "publish_round", write_input(mixed(students), scratch / "input"))
    source.command("backup", backup)

    databases = {"SQLite": _measure(scratch / "sqlite", backup)}
    if not quick and (programs := postgres.programs()):
        with postgres.private_server(programs) as url:
            databases["PostgreSQL"] = _measure(scratch / "postgresql", backup, url)

    report.table(
        f"A term of {students:,} students, whose backup has {backup.stat().st_size / 1e6:.1f} MB",
        ("Task", "Database", *COST_HEADER),
        ((task, name, *cost) for name, costs in databases.items() for task, cost in costs.items()),
    )
    # On SQLite, every other change waits for these two, and gives up after 30 seconds.
    for task in ("Erase a person", "Anonymise the term"):
        report.at_most(f"{task}, SQLite: wall s", databases["SQLite"][task].wall, 30)


def _measure(folder: Path, backup: Path, database_url: str = "") -> dict[str, Cost]:
    """The two commands are whole processes. The other tasks share one, and leave out its start."""
    copy, readings = Installation(folder, database_url), folder / "readings.json"
    costs = {
        "`fairhall restore`": copy.command("restore", backup),
        "`fairhall backup`": copy.command("backup", folder / "copy.backup"),
    }
    copy.call(TERM, "measure_privacy", readings)
    return costs | {task: Cost(*cost) for task, cost in json.loads(readings.read_bytes()).items()}
