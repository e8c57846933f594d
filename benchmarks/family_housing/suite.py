"""Whole rounds at two sizes beside the tight fit and the lottery, and then the peers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.family_housing import inputs, peers
from benchmarks.measuring import COST_HEADER
from benchmarks.report import Report
from benchmarks.solving import Solved, solve, write_input
from fairhall.engine.mechanisms.baseline import draw_baseline
from fairhall.engine.mechanisms.family_housing.method.first_assignments import (
    most_valuable,
    tight_fit,
)
from fairhall.engine.mechanisms.family_housing.method.graph import Graph
from fairhall.engine.mechanisms.family_housing.method.outcome import Run
from fairhall.engine.mechanisms.family_housing.problem import Problem
from fairhall.engine.mechanisms.interface import Search
from fairhall.engine.mechanisms.runner import prepare
from fairhall.engine.spreadsheets.table import Tables

SIZES, QUICK_SIZES = (1_000, 10_000), (50, 60)
MOST_MEGABYTES = (500, 1_000)
TIE_BREAKS = (5, 1)
MOST_OF_LOTTERY = 0.85
BUDGET_A_FAMILY = 150


@dataclass(frozen=True)
class Case:
    name: str
    tables: Callable[[int], Tables]
    scale: int  # 0 or 1: which of the sizes
    figure: str  # the metric to compare
    goal: float | str | None = None  # the most of the tight fit's figure, or the status to reach
    seconds: int = 0  # a round without a goal is shown, and not judged
    fill: bool = False
    budgeted: bool = False
    quick: bool = False  # whether the quick run has it

    @property
    def mechanism(self) -> str:
        return "wef" if self.figure == "envious" else "wef-subsidy"


CASES = (
    Case("Ranks", inputs.ranks, 0, "envious", 0.92, 15, quick=True),
    Case("Ranks, `fill`", inputs.ranks, 0, "envious", 0.92, 15, fill=True),
    Case("Values for single homes", inputs.single_homes, 0, "envious", 0.97, 20),
    Case("Planted", inputs.planted, 0, "envious", "found", 10),
    Case("Sizes share homes", inputs.values, 0, "slack-cents", 1.1, 20),
    Case("Homes for each size", inputs.tailored, 0, "subsidy-cents", 1.1, 10),
    Case("Waitlist", inputs.waitlist, 1, "envious", 0.96, 30),
    Case("Waitlist on the estate", inputs.estate_waitlist, 1, "envious"),
    Case("Planted", inputs.planted, 1, "envious", "found", 10),
    Case("Budget", inputs.values, 1, "slack-cents", 0.98, 45, budgeted=True, quick=True),
    Case("Homes for each size", inputs.tailored, 1, "subsidy-cents", 1.1, 25),
    Case("Two types that clash", inputs.clash, 1, "slack-cents", "none-exists", 35),
)


@dataclass(frozen=True)
class Trial:
    case: Case
    families: int
    ours: Solved
    tight: int
    lottery: Mapping[str, Any]

    @property
    def figure(self) -> float:
        return self.ours[self.case.figure]


def run(report: Report, scratch: Path, quick: bool) -> None:
    sizes = QUICK_SIZES if quick else SIZES
    trials = [
        _try(case, sizes[case.scale], scratch / str(number))
        for number, case in enumerate(CASES)
        if case.quick or not quick
    ]
    header = ("Round", "Families", "Mechanism", *COST_HEADER, "Status", "Figure")
    report.table("The whole command", (*header, "Ours", "Tight fit", "Lottery"), map(_row, trials))
    for trial in trials:
        _judge(report, trial)
    problems = (prepare(make(sizes[0]), "wef", {}) for make in (inputs.planted, inputs.tailored))
    peers.compare(report, *(job.problem for job in problems))


def _try(case: Case, families: int, folder: Path) -> Trial:
    tables = case.tables(families)
    options = {"vacancies": "fill"} if case.fill else {}
    if case.budgeted:
        options["budget"] = str(BUDGET_A_FAMILY * families)
    ours = solve(write_input(tables, folder), case.mechanism, **options)
    job = prepare(tables, case.mechanism, options)
    tight = max(_tight(job.problem, case.figure, seed) for seed in range(TIE_BREAKS[case.scale]))
    return Trial(case, families, ours, tight, next(draw_baseline(job, seed=0, draws=1)))


def _tight(problem: Problem, figure: str, seed: int) -> int:
    instance = Run(problem, Search(seed)).instance
    held = most_valuable(instance) if problem.fill else tight_fit(instance)
    if figure == "envious":
        return int(instance.envious(held).sum())
    score = Graph(instance, held).score
    return score.slack if figure == "slack-cents" else score.cents


def _row(trial: Trial) -> tuple[object, ...]:
    case, report = trial.case, trial.ours.report
    status = report["status"] + (", cut short" if report.get("cut-short") else "")
    lottery = trial.lottery[case.figure]
    if case.figure == "subsidy-cents" and trial.lottery["slack-cents"]:
        lottery = "leaves envy"
    named = case.name, trial.families, f"`{case.mechanism}`"
    return *named, *trial.ours.cost, status, f"`{case.figure}`", trial.figure, trial.tight, lottery


def _judge(report: Report, trial: Trial) -> None:
    case, name = trial.case, f"{trial.case.name}, {trial.families:,}"
    if case.goal is None:
        return
    report.at_most(f"{name}: CPU s", trial.ours.cost.cpu, case.seconds)
    report.at_most(f"{name}: peak MB", trial.ours.cost.megabytes, MOST_MEGABYTES[case.scale])
    if isinstance(case.goal, str):
        report.at_least(f"{name}: {case.goal}", int(trial.ours.report["status"] == case.goal), 1)
        return
    report.at_most(f"{name}: of the tight fit", trial.figure / max(trial.tight, 1), case.goal)
    if case.figure == "subsidy-cents":
        report.at_most(f"{name}: slack", trial.ours["slack-cents"], 0)
    if case.figure == "envious":
        share = trial.figure / max(trial.lottery["envious"], 1)
        report.at_most(f"{name}: of the lottery", share, MOST_OF_LOTTERY)
