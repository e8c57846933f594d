"""Whole rounds at three sizes beside the round robin, then the best share beside the paper."""

from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import COST_HEADER, measure_call
from benchmarks.report import Report
from benchmarks.room_blocks import inputs, literal
from benchmarks.solving import Solved, solve, write_input
from fairhall.engine.mechanisms.interface import Search
from fairhall.engine.mechanisms.room_blocks import checks
from fairhall.engine.mechanisms.room_blocks.checks.graphs import tiers_to_merge
from fairhall.engine.mechanisms.room_blocks.checks.standing import standings
from fairhall.engine.mechanisms.room_blocks.method.context import Context
from fairhall.engine.mechanisms.room_blocks.method.instance import Shuffle
from fairhall.engine.mechanisms.room_blocks.method.picking import round_robin
from fairhall.engine.mechanisms.room_blocks.options import BEST_SHARE, BEST_WEAK_SHARE, STRONGEST
from fairhall.engine.mechanisms.room_blocks.problem import Notion, Problem
from fairhall.engine.mechanisms.runner import prepare
from fairhall.engine.spreadsheets.table import Tables

RUNS = {
    STRONGEST: {},
    BEST_SHARE: {"fairness": BEST_SHARE},
    BEST_WEAK_SHARE: {"fairness": BEST_WEAK_SHARE},
    "maximum": {"fairness": "sd-proportional", "satisfy": "maximum"},
    "maximal": {"fairness": "sd-proportional", "satisfy": "maximal"},
}
MOST_SECONDS = {
    "Campus": dict(zip(RUNS, (10, 10, 30, 10, 10), strict=True)),
    "Tenfold": dict(zip(RUNS, (20, 10, 70, 20, 20), strict=True)),
    "Individuals": {STRONGEST: 20, BEST_WEAK_SHARE: 20},
}
MOST_MEGABYTES = 1000


class Trial(NamedTuple):
    name: str
    problem: Problem
    runs: dict[str, Solved]
    turns_share: float  # of the round robin
    turns_tier: float


def run(report: Report, scratch: Path, quick: bool) -> None:
    if quick:
        trials = [_try("Campus", inputs.campus(4, 60, 16), scratch, [STRONGEST, BEST_SHARE])]
    else:
        rounds = {
            "Campus": inputs.campus(40, 5_000, 100),
            "Tenfold": inputs.campus(100, 50_000, 300),
            "Individuals": inputs.individuals(1_000),
        }
        trials = [_try(n, tables, scratch, list(MOST_SECONDS[n])) for n, tables in rounds.items()]
    _show(report, trials)
    for trial in trials:
        _judge(report, trial)
    _beside_the_paper(report, trials[0].problem)


def _try(name: str, tables: Tables, scratch: Path, runs: list[str]) -> Trial:
    folder, problem = write_input(tables, scratch / name), prepare(tables, "blocks", {}).problem
    solved = {key: solve(folder, "blocks", **RUNS[key]) for key in runs}
    shuffle = Shuffle.of(problem, seed=0)
    turns = shuffle.undo(round_robin(shuffle.instance))
    share = checks.least_share(standings(problem, turns), tiers_to_merge(problem))
    return Trial(name, problem, solved, float(share), checks.mean_tier(problem, turns) or 0)


def _show(report: Report, trials: list[Trial]) -> None:
    rows: list[tuple[object, ...]] = []
    for trial in trials:
        for key, solved in trial.runs.items():
            figures = (solved["merged-share"], solved["mean-tier"])
            rows.append((trial.name, f"`{key}`", *solved.cost, _outcome(key, solved), *figures))
        rows.append((trial.name, "Round robin", *[""] * 4, trial.turns_share, trial.turns_tier))
    header = ("Round", "Run", *COST_HEADER, "Outcome", "Merged share", "Mean tier")
    report.table("The whole command", header, rows)


def _outcome(key: str, solved: Solved) -> str:
    words = [solved.report["status"]]
    if key == STRONGEST:
        words.append(f"`{solved.report['rung']}`")
    elif "satisfy" in RUNS[key]:
        words.append(f"{solved['sd-proportional-count']} departments")
    return ", ".join(words + ["cut short"] * solved.report.get("cut-short", False))


def _judge(report: Report, trial: Trial) -> None:
    name, runs = trial.name, trial.runs
    for key, solved in runs.items():
        report.at_most(f"{name}, {key}: CPU s", solved.cost.cpu, MOST_SECONDS[name][key])
    report.at_most(f"{name}: peak MB", max(s.cost.megabytes for s in runs.values()), MOST_MEGABYTES)
    if BEST_SHARE not in runs:
        return
    strongest = runs[STRONGEST]
    promise = [*Notion, BEST_SHARE].index(strongest.report["rung"]) + 1
    report.at_most(f"{name}: rung of the ladder", promise, 3)
    kept = strongest["merged-share"] / runs[BEST_SHARE]["merged-share"]
    report.at_least(f"{name}: part of the best share", kept, 0.9)
    worst = max(solved["mean-tier"] for key, solved in runs.items() if key != BEST_WEAK_SHARE)
    report.at_most(f"{name}: mean tier over the round robin's", worst / trial.turns_tier, 1.05)


def _beside_the_paper(report: Report, problem: Problem) -> None:
    context = Context(Shuffle.of(problem, seed=0).instance, Search())
    merged = tiers_to_merge(problem)
    held, ours = measure_call(lambda: context.fallback)
    share, theirs = measure_call(lambda: literal.best_share(problem, merged or 1))
    if share != context.instance.share(context.instance.by_level(held), context.first):
        raise RuntimeError("The two methods disagree on the best share.")
    report.table(
        "The best share at campus size, without start-up and files",
        ("Method", "CPU s", "Merged share"),
        [("Fairhall", ours.cpu, float(share)), ("The paper's, on SciPy", theirs.cpu, float(share))],
    )
    report.at_least("Times faster than the paper's method", theirs.cpu / ours.cpu, 4)
