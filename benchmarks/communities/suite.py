"""Every goal at two sizes beside a plain round robin, then two other implementations."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.communities import peers
from benchmarks.communities.inputs import houses
from benchmarks.measuring import COST_HEADER, measure_call
from benchmarks.report import Report
from benchmarks.solving import solve, write_input
from fairhall.engine.mechanisms.communities.build_problem import build
from fairhall.engine.mechanisms.communities.method import round_robin
from fairhall.engine.mechanisms.communities.method.instance import Instance
from fairhall.engine.mechanisms.communities.method.proposals import Proposals
from fairhall.engine.mechanisms.communities.options import Options
from fairhall.engine.mechanisms.communities.problem import Ints
from fairhall.engine.spreadsheets.table import Tables

MOST_MEGABYTES = 1000
LEAST_SPEEDUP = 100


class Case(NamedTuple):
    goal: str
    scale: str
    seats: float | None  # for each student
    most_seconds: tuple[int, int]  # for a campus, and for ten times that
    most_share: float | None = None  # of the mean rank of `yardstick`
    yardstick: Callable[[Instance], Ints] = peers.plain_round_robin


CASES = (
    Case("balanced", "1 to 5", 1.05, (10, 25)),
    Case("balanced", "three decimals", 0.9, (10, 25)),
    Case("stable", "-2 to 2", None, (10, 25), 0.8),
    Case("efficient", "1 to 5", 1.05, (10, 60), 0.65),
    Case("justified", "three decimals", None, (10, 25), 0.85),
    Case("deferred-acceptance", "1 to 5", 0.95, (10, 20), 1.1, peers.lottery_ties),
)


def run(report: Report, scratch: Path, quick: bool) -> None:
    sizes = (60,) if quick else (5_000, 50_000)
    rows = [
        _try(report, case, students, case.most_seconds[scale], scratch)
        for scale, students in enumerate(sizes)
        for case in (CASES[::3] if quick else CASES)
    ]
    header = ("Goal", "Scores", "Seats", "Students", *COST_HEADER, "Status")
    report.table("The whole command", (*header, "Mean rank", "Plain round robin"), rows)
    _race(report, *((60, 60) if quick else (800, 5_000)))


def _instance(tables: Tables) -> Instance:
    return Instance.of(build(tables, Options()), seed=0)


def _try(report: Report, case: Case, students: int, seconds: int, scratch: Path) -> list[object]:
    tables = houses(students, case.scale, case.seats)
    folder = write_input(tables, scratch / f"{case.goal} {case.scale} {students}")
    solved, instance = solve(folder, "communities", goal=case.goal), _instance(tables)
    status, rank = solved.report["status"], solved["mean-rank"]

    name = f"`{case.goal}`, {case.scale}, {students:,}"
    report.at_least(f"{name}: found", int(status == "found"), 1)
    report.at_most(f"{name}: CPU s", solved.cost.cpu, seconds)
    report.at_most(f"{name}: MB", solved.cost.megabytes, MOST_MEGABYTES)
    if case.most_share:
        share = rank / peers.mean_rank(instance, case.yardstick(instance))
        report.at_most(f"{name}: share of mean rank", share, case.most_share)
    plain = peers.mean_rank(instance, peers.plain_round_robin(instance))
    seats = case.seats or "free"
    return [f"`{case.goal}`", case.scale, seats, students, *solved.cost, status, rank, plain]


def _race(report: Report, picking: int, proposing: int) -> None:
    rows: list[tuple[object, ...]] = []

    def race(
        name: str,
        tables: Tables,
        ours: Callable[[Instance], Ints],
        theirs: Callable[[Instance], Ints],
    ) -> tuple[Ints, Ints]:
        one, other = _instance(tables), _instance(tables)  # each keeps its own sorting
        our_places, our_cost = measure_call(lambda: ours(one))
        their_places, their_cost = measure_call(lambda: theirs(other))
        speedup = their_cost.cpu / max(our_cost.cpu, 1e-6)
        ranks = one.total_rank(their_places), one.total_rank(our_places)
        rows.append((name, one.m, their_cost.cpu, our_cost.cpu, speedup, *ranks))
        report.at_least(f"{name}: times as fast", speedup, LEAST_SPEEDUP)
        report.at_most(f"{name}: difference in total rank", abs(ranks[0] - ranks[1]), 0)
        return our_places, their_places

    tables = houses(picking, "1 to 5", 1.05)
    race("One scipy assignment a turn", tables, round_robin.balanced, peers.assignment_a_turn)
    ours, theirs = race(
        "`matching`",
        houses(proposing, "1 to 5", 0.95),
        lambda instance: Proposals(instance).run(instance.quota),
        peers.hospital_resident,
    )
    report.at_most("`matching`: students placed otherwise", int(np.sum(ours != theirs)), 0)
    header = ("Peer", "Students", "Its CPU s", "Ours", "Times as fast", "Its total rank", "Ours")
    report.table("Solving alone", header, rows)
