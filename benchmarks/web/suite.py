"""The steps around a run beside `fairhall solve`, and the pages at two sizes."""

import json
from pathlib import Path
from typing import Any

from benchmarks.installation import Installation
from benchmarks.measuring import COST_HEADER, Cost, measure_module
from benchmarks.report import Report
from benchmarks.shared_rooms.inputs import mixed
from benchmarks.solving import solve, write_input

Readings = dict[str, dict[str, Any]]  # by step or by page


def run(report: Report, scratch: Path, quick: bool) -> None:
    sizes = (60, 120) if quick else (1_000, 10_000)
    folders = [write_input(mixed(size), scratch / str(size)) for size in sizes]
    small, large = map(_walk, folders)
    _steps(report, sizes[1], large["steps"], solve(folders[1], "shared-rooms").cost)
    _pages(report, sizes, small["pages"], large["pages"])
    _previews(report, sizes[1], large["previews"], _audit(folders[1]))


def _audit(folder: Path) -> Cost:
    result = ["--assignments", folder / "shared-rooms/assignments.csv", "--out", folder / "audit"]
    return measure_module("fairhall", "audit", folder, "--mechanism", "shared-rooms", *result)


def _previews(report: Report, students: int, previews: Readings, audit: Cost) -> None:
    rows = [(name, *page["cost"][:2]) for name, page in previews.items()]
    peer = ("`fairhall audit` on the same files", audit.cpu, audit.wall)
    report.table(f"Edits: {students:,} students", ("Page", *COST_HEADER[:2]), [*rows, peer])
    slowest: float = max(page["cost"][0] for page in previews.values())
    report.at_most("The slowest preview over `fairhall audit`, CPU time", slowest / audit.cpu, 1)


def _walk(folder: Path) -> dict[str, Readings]:
    Installation(folder / "data").call("benchmarks.web.workflow", "walk", folder)
    readings: dict[str, Readings] = json.loads((folder / "readings.json").read_bytes())
    return readings


def _steps(report: Report, students: int, steps: Readings, command: Cost) -> None:
    compute = Cost(*steps.pop("Compute")["cost"])
    rows = [(name, *step["cost"], step["queries"]) for name, step in steps.items()]
    _, cpu, wall, megabytes, queries = zip(*rows, strict=True)
    rows += [
        ("**Together**", sum(cpu), sum(wall), max(megabytes), sum(queries)),
        ("`fairhall solve` on the same files", *command, 0),
        ("The run itself, with lotteries and reasons", compute.cpu, compute.wall, "", 0),
    ]
    title = f"From upload to publication: {students:,} students"
    report.table(title, ("Step", *COST_HEADER, "Queries"), rows)
    report.at_most("The steps together over `fairhall solve`, CPU time", sum(cpu) / command.cpu, 5)


def _pages(report: Report, sizes: tuple[int, int], small: Readings, large: Readings) -> None:
    def figures(page: dict[str, Any]) -> list[int]:
        cpu, wall, _ = page["cost"]
        return [page["queries"], round(1000 * cpu), round(1000 * wall), round(page["bytes"] / 1000)]

    def both(name: str) -> list[str]:
        pairs = zip(figures(small[name]), figures(large[name]), strict=True)
        return [f"{before:,} → {after:,}" for before, after in pairs]

    report.table(
        f"Pages: {sizes[0]:,} → {sizes[1]:,} students",
        ("Page", "Queries", "CPU ms", "Wall ms", "kB"),
        ((name, *both(name)) for name in large),
    )
    growing = sum(large[name]["queries"] > small[name]["queries"] for name in large)
    report.at_most("Pages that take more queries at the larger size", growing, 0)
    report.at_most(
        "The largest page, kB", max(page["bytes"] for page in large.values()) / 1000, 500
    )
