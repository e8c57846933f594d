"""A campus with every one of the office's rules, beside a simple lottery."""

import csv
from dataclasses import dataclass
from pathlib import Path

from benchmarks.measuring import COST_HEADER, measure_module
from benchmarks.report import Report
from benchmarks.shared_rooms import inputs, simple_lottery
from benchmarks.solving import Solved, read_result, solve, write_input
from fairhall.engine.mechanisms import runner
from fairhall.engine.mechanisms.shared_rooms.checks.housing import Housing
from fairhall.engine.mechanisms.shared_rooms.checks.waiting import (
    shut_out_and_passed_over,
    waiting_parties,
)
from fairhall.engine.mechanisms.shared_rooms.problem import Problem
from fairhall.engine.mechanisms.shared_rooms.tables import ASSIGNMENTS
from fairhall.engine.spreadsheets.table import Table

PEER = "Simple lottery"
SIZES = 6_000, 60_000
MOST_SECONDS, MOST_MEGABYTES = (15, 90), (500, 2000)
LEAST_GAIN = {
    ("shared-rooms", "beds"): 1.2,
    ("shared-rooms", "rooms"): 1.08,
    ("lottery", "beds"): 0.95,
    ("lottery", "rooms"): 0.95,
}


@dataclass(frozen=True)
class Run:
    solved: Solved
    fill: float  # placed, over the lesser of the beds and the students who would take any
    seniors: int  # the value of the rooms of groups in the best fifth by priority


def compare(report: Report, scratch: Path, quick: bool) -> None:
    rows = []
    for scale, students in enumerate((150,) if quick else SIZES):
        tables = inputs.office(students)
        folder = write_input(tables, scratch / f"office-{students}")
        for priority in ("rooms",) if quick else ("beds", "rooms"):
            problem = runner.prepare(tables, "lottery", {"priority": priority}).problem
            out = folder / "simple"
            cost = measure_module(simple_lottery.__name__, folder, out, priority)
            runs = {PEER: _measure(problem, read_result(out, cost), out)}
            for key in ("shared-rooms", "lottery"):
                runs[key] = _measure(problem, solve(folder, key, priority=priority), folder / key)
                name = f"Office, {students:,}, {key} by {priority}"
                _judge(report, name, runs[key], runs[PEER], (key, priority))
                report.at_most(f"{name}: CPU s", runs[key].solved.cost.cpu, MOST_SECONDS[scale])
                megabytes = runs[key].solved.cost.megabytes
                report.at_most(f"{name}: MB", megabytes, MOST_MEGABYTES[scale])
            rows += [(students, priority, *_row(key, run, runs[PEER])) for key, run in runs.items()]
    figures = "Placed", "Fill", "Whole groups", "Gain", "Seniors", "Pareto-envious", "Passed over"
    report.table("Office rules", ("Students", "Priority", "Method", *COST_HEADER, *figures), rows)


def _measure(problem: Problem, solved: Solved, out: Path) -> Run:
    lines = (out / "assignments.csv").read_text(encoding="utf-8-sig").splitlines()
    assignments = Table.from_rows(ASSIGNMENTS, ASSIGNMENTS.names, list(csv.reader(lines))[1:])
    housing, students, tiers = Housing(problem, assignments), problem.students, problem.tiers
    shut_out = set(shut_out_and_passed_over(housing)[0])
    willing = sum(
        len(party)
        for party in waiting_parties(housing)
        if party[0] not in shut_out and not any(students[i].only_listed for i in party)
    )
    most = min(sum(room.capacity for room in problem.rooms), len(housing.home) + willing)
    fifth = sorted(tiers)[len(tiers) // 5]
    seniors = (v for i, v in housing.value.items() if students[i].group and tiers[i] <= fifth)
    return Run(solved, len(housing.home) / most, sum(seniors))


def _over(run: Run, peer: Run, metric: str) -> float:
    return run.solved[metric] / peer.solved[metric]


def _row(key: str, run: Run, peer: Run) -> tuple[object, ...]:
    return (
        key if key == PEER else f"`{key}`",
        *run.solved.cost,
        run.solved["placed"],
        f"{run.fill:.3f}",
        run.solved["groups-whole"],
        f"{_over(run, peer, 'total-utility'):.3f}",
        f"{run.seniors / max(1, peer.seniors):.3f}",
        run.solved["pareto-envious"],
        run.solved["bed-inversions"],
    )


def _judge(report: Report, name: str, run: Run, peer: Run, case: tuple[str, str]) -> None:
    report.at_least(f"{name}: fill", run.fill, 0.975)
    report.at_least(f"{name}: placed", _over(run, peer, "placed"), 1)
    report.at_least(f"{name}: whole groups", _over(run, peer, "groups-whole"), 0.98)
    report.at_least(f"{name}: gain", _over(run, peer, "total-utility"), LEAST_GAIN[case])
    if case[1] == "rooms":
        report.at_least(f"{name}: seniors", run.seniors / max(1, peer.seniors), 0.88)
    if case[0] == "shared-rooms":
        envious = run.solved["pareto-envious"]
        report.at_most(f"{name}: Pareto-envious", envious, peer.solved["pareto-envious"])
