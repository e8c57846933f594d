"""Whole rounds at two sizes beside the lottery, then the peers, then habits, then office rules."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import COST_HEADER
from benchmarks.report import Report
from benchmarks.shared_rooms import inputs, office, peers
from benchmarks.shared_rooms.ceiling import utility_ceiling
from benchmarks.solving import Solved, solve, write_input
from fairhall.engine.mechanisms.runner import prepare
from fairhall.engine.spreadsheets.table import Tables

MOST_GROWTH = 15  # in time and in memory, for ten times the students
LARGEST_CEILING = 10_000  # students; the ceiling's weighted matching takes quadratic time


@dataclass(frozen=True)
class Case:
    name: str
    tables: Callable[[int], Tables]
    options: dict[str, str] = field(default_factory=dict)


class Bounds(NamedTuple):
    """Each is given for a campus, and for ten times that."""

    least_gain: tuple[float, float]
    most_envious: tuple[int, int]


CASES = (
    Case("Doubles", inputs.doubles),
    Case("Mixed", inputs.mixed),
    Case("Dislikes", inputs.dislikes, {"roommates": "dislikes"}),
)
BOUNDS = {
    "Doubles": Bounds((1.08, 1.08), (0, 0)),
    "Mixed": Bounds((1.10, 1.10), (5, 25)),
    "Dislikes": Bounds((1.12, 1.08), (0, 0)),
}
# No targets: the lottery gives most of these students their first choice, so little is to gain.
EASY_CASES = (
    Case("Easy doubles", inputs.easy_doubles),
    Case("Easy dislikes", inputs.easy_dislikes, {"roommates": "dislikes"}),
)
MOST_SECONDS, MOST_LOTTERY_SECONDS, MOST_MEGABYTES = (15, 90), (10, 40), (500, 2000)


@dataclass(frozen=True)
class Trial:
    case: Case
    students: int
    folder: Path
    ours: Solved
    lottery: Solved
    ceiling: float | None  # on total utility

    @property
    def gain(self) -> float:
        return self.ours["total-utility"] / self.lottery["total-utility"]

    @property
    def gain_in_words(self) -> str:
        most = self.ceiling and self.ceiling / self.lottery["total-utility"]
        return f"{self.gain:.3f}" + (f" (ceiling {most:.3f})" if most else "")

    @property
    def runs(self) -> dict[str, Solved]:
        return {"`shared-rooms`": self.ours, "`lottery`": self.lottery}


def run(report: Report, scratch: Path, quick: bool) -> None:
    sizes = (100, 300) if quick else (10_000, 100_000)
    campus, tenfold = ([_try(case, size, scratch) for case in CASES] for size in sizes)
    easy = [_try(case, sizes[0], scratch) for case in EASY_CASES]
    _show_rounds(report, campus + easy + tenfold)
    for scale, trials in enumerate((campus, tenfold)):
        _judge_rounds(report, trials, scale)
    _growth(report, campus, tenfold)
    peers.compare(report, campus[0].folder, campus[0].ours, campus[0].lottery)
    _habits(report, scratch, 100 if quick else 2_000)
    office.compare(report, scratch, quick)


def _try(case: Case, students: int, scratch: Path) -> Trial:
    tables = case.tables(students)
    folder = write_input(tables, scratch / f"{case.name}-{students}")
    ours, lottery = (solve(folder, key, **case.options) for key in ("shared-rooms", "lottery"))
    ceiling = None
    if set(tables["rooms"]["capacity"]) == {2} and students <= LARGEST_CEILING:
        ceiling = utility_ceiling(prepare(tables, "shared-rooms", case.options).problem)
    return Trial(case, students, folder, ours, lottery, ceiling)


def _show_rounds(report: Report, trials: list[Trial]) -> None:
    report.table(
        "The whole command",
        ("Round", "Students", "Mechanism", *COST_HEADER, "Placed", "Gain", "Pareto-envious"),
        (
            (
                trial.case.name,
                trial.students,
                name + (", cut short" if solved.report.get("cut-short") else ""),
                *solved.cost,
                solved["placed"],
                trial.gain_in_words if solved is trial.ours else "",
                solved["pareto-envious"],
            )
            for trial in trials
            for name, solved in trial.runs.items()
        ),
    )


def _judge_rounds(report: Report, trials: list[Trial], scale: int) -> None:
    size = f"{trials[0].students:,}"
    for trial in trials:
        bounds, name = BOUNDS[trial.case.name], f"{trial.case.name}, {size}"
        most_envious = min(bounds.most_envious[scale], trial.lottery["pareto-envious"])
        report.at_most(f"{name}: CPU s", trial.ours.cost.cpu, MOST_SECONDS[scale])
        report.at_least(f"{name}: gain", trial.gain, bounds.least_gain[scale])
        report.at_most(f"{name}: Pareto-envious", trial.ours["pareto-envious"], most_envious)
    slowest = max(trial.lottery.cost.cpu for trial in trials)
    report.at_most(f"Slowest lottery, {size}: CPU s", slowest, MOST_LOTTERY_SECONDS[scale])
    largest = max(solved.cost.megabytes for trial in trials for solved in trial.runs.values())
    report.at_most(f"Largest peak, {size}: MB", largest, MOST_MEGABYTES[scale])


def _growth(report: Report, campus: list[Trial], tenfold: list[Trial]) -> None:
    rows = [
        (small.case.name, name, after.cpu / before.cpu, after.megabytes / before.megabytes)
        for small, large in zip(campus, tenfold, strict=True)
        for name in small.runs
        for before, after in [(small.runs[name].cost, large.runs[name].cost)]
    ]
    title = f"Growth from {campus[0].students:,} to {tenfold[0].students:,} students"
    report.table(title, ("Round", "Mechanism", "CPU time, times", "Memory, times"), rows)
    report.at_most("Largest growth of CPU time", max(row[2] for row in rows), MOST_GROWTH)
    report.at_most("Largest growth of memory", max(row[3] for row in rows), MOST_GROWTH)


def _habits(report: Report, scratch: Path, students: int) -> None:
    asked = write_input(inputs.strangers(students, habits=True), scratch / "habits")
    unasked = write_input(inputs.strangers(students, habits=False), scratch / "no-habits")
    ours, blind = solve(asked, "shared-rooms"), solve(unasked, "shared-rooms")
    runs = {"With habits": ours, "Without the columns": blind, "Lottery": solve(asked, "lottery")}
    keys = ("placed", "pareto-envious", "total-utility", "habit-agreement")
    report.table(
        f"Habits: {students:,} students",
        ("Run", *COST_HEADER, "Placed", "Pareto-envious", "Total utility", "Agreement"),
        (
            (name, *run.cost, *("" if run[key] is None else run[key] for key in keys))
            for name, run in runs.items()
        ),
    )
    report.at_least("Habits: agreement", ours["habit-agreement"], 0.78)
    report.at_least("Habits: placed", ours["placed"], blind["placed"])
    report.at_most("Habits: Pareto-envious", ours["pareto-envious"], blind["pareto-envious"])
    report.at_least("Habits: utility kept", ours["total-utility"] / blind["total-utility"], 1)
