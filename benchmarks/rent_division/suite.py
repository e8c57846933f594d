"""Whole rounds at two sizes, what pools cost, and the two linear programs."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import COST_HEADER, measure_module
from benchmarks.rent_division import inputs
from benchmarks.report import Report
from benchmarks.solving import Solved, solve, write_input
from fairhall.engine.spreadsheets.table import Tables

TIMES_AS_FAST = 20
RENT_A_GROUP = 1_200


class Case(NamedTuple):
    name: str
    tables: Tables
    mechanism: str
    most_seconds: int
    most_megabytes: int | None = None
    options: dict[str, str] = {}


def run(report: Report, scratch: Path, quick: bool) -> None:
    cases = _quick_cases() if quick else _cases()
    rows, bounds = [], []
    for number, case in enumerate(cases):
        folder = write_input(case.tables, scratch / str(number))
        solved = solve(folder, case.mechanism, **case.options)
        students = len(case.tables["students"])
        name = f"{case.name}, {students:,} students"
        rows.append((case.name, students, *solved.cost, solved["placed"], solved["priced-for"]))
        report.at_most(f"{name}: CPU s", solved.cost.cpu, case.most_seconds)
        if case.most_megabytes:
            report.at_most(f"{name}: MB", solved.cost.megabytes, case.most_megabytes)
        if case.mechanism == "bed-rent" and not solved["unplaced"]:
            bounds.append(_beside_one_pool(report, case, solved, scratch / f"{number}-mixed"))
    header = ["Round", "Students", *COST_HEADER, "Placed", "Priced for"]
    report.table("The whole command", header, rows)
    header = ["Students", "Total value", "If rooms could mix pools", "Share", "Pool price gap"]
    report.table("What three pools cost", header, bounds)
    peers = [
        _beside_a_program(report, scratch, "algorithm_1", "total-rent", 30 if quick else 1_000),
        _beside_a_program(report, scratch, "spliddit", "min-utility", 30 if quick else 2_000),
    ]
    header = ["Groups", "Method", "CPU s", "Peak MB", "Figure", "Answer"]
    report.table("Beside linear programs", header, (row for rows in peers for row in rows))


def _cases() -> Iterator[Case]:
    for scale, for_groups, for_beds in ((1, (10, 500), (10, 500)), (10, (20, 1500), (95, 2000))):
        groups, total = inputs.groups(2_000 * scale), _total(2_000 * scale)
        yield Case("Groups, the most that is fair", groups, "group-rent", *for_groups)
        for sharing in ("equal", "proportional"):
            options = {"sharing": sharing, **total}
            yield Case(f"Groups, {sharing} shares", groups, "group-rent", *for_groups, options)
        yield Case("Beds", inputs.beds(10_000 * scale, 1.04), "bed-rent", *for_beds)
    yield Case("Too few beds", inputs.beds(10_000, 0.95), "bed-rent", 13, 500)
    yield Case("Groups value every room", inputs.groups(300, "every room"), "group-rent", 10)
    yield Case("Groups name single rooms", inputs.groups(1_000, "some rooms"), "group-rent", 12)


def _quick_cases() -> Iterator[Case]:
    yield Case("Groups name single rooms", inputs.groups(30, "some rooms"), "group-rent", 12)
    yield Case("Beds", inputs.beds(150, 1.04), "bed-rent", 10, 500)


def _total(groups: int) -> dict[str, str]:
    return {"total_rent": f"{groups * RENT_A_GROUP}.01"}


def _beside_one_pool(report: Report, case: Case, ours: Solved, folder: Path) -> tuple[object, ...]:
    bound = solve(write_input(inputs.in_one_pool(case.tables), folder), "bed-rent")["total-value"]
    share = ours["total-value"] / bound
    report.at_most(f"Value lost to pools, {ours['placed']:,} students: %", 100 * (1 - share), 0.1)
    return ours["placed"], ours["total-value"], bound, f"{share:.3%}", ours["pool-price-gap"]


def _beside_a_program(
    report: Report, scratch: Path, peer: str, figure: str, groups: int
) -> list[tuple[object, ...]]:
    folder = write_input(inputs.groups(groups), scratch / peer)
    options = {"rebates": "allow", **_total(groups)} if figure == "min-utility" else {}
    arguments = [f"{key}={value}" for key, value in options.items()]
    rows: list[tuple[object, ...]] = []
    answers = []
    for method in (peer, "fairhall"):
        cost = measure_module("benchmarks.rent_division.programs", method, folder, *arguments)
        answers.append(answer := json.loads((folder / f"{method}.json").read_text()))
        rows.append(
            (groups, method, answer["cpu"], cost.megabytes, figure, f"{answer[figure]:,.2f}")
        )
    theirs, ours = answers
    report.at_least(f"Times as fast as {peer}", theirs["cpu"] / ours["cpu"], TIMES_AS_FAST)
    cents = abs(round(100 * theirs[figure]) - round(100 * ours[figure]))
    report.at_most(f"Cents from {peer} in {figure}", cents, int(figure == "min-utility"))
    return rows
