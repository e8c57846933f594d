"""A run's computation, in a child process that can be killed and never touches the database."""

import multiprocessing
import os
import platform
import signal
import threading
import traceback
from collections import defaultdict
from collections.abc import Callable, Generator
from dataclasses import asdict, dataclass
from importlib.metadata import version
from multiprocessing.connection import Connection
from typing import Any

from mechanisms import road
from mechanisms.baseline import draw_baseline, draws_for
from mechanisms.interface import Explanation, Search
from mechanisms.registry import find_mechanism
from spreadsheets.archive import pack, unpack
from spreadsheets.faults import BadInput

LIBRARIES = ("fairhall", "numpy", "scipy", "ortools")  # they may choose among equal optima
HEARTBEAT_SECONDS = 0.5


@dataclass(frozen=True)
class Order:
    snapshot: bytes
    mechanism: str
    options: dict[str, str]
    seed: int
    time_limit: float


@dataclass(frozen=True)
class Progress:
    done: float
    step: str


@dataclass(frozen=True)
class Failure:
    reason: str


@dataclass(frozen=True)
class Solution:
    report: dict[str, Any]
    baseline: list[dict[str, Any]]
    overview: dict[str, Any]
    files: bytes
    warnings: list[dict[str, Any]]
    explanations: list[Explanation]
    marks: dict[str, list[str]]  # by applicant
    names: dict[str, str]
    versions: dict[str, str]


def compute(order: Order, report: Callable[[float, str], None]) -> Solution:
    kind, _ = find_mechanism(order.mechanism)
    report(0, "Reading the frozen input")
    tables = unpack(order.snapshot, kind.tables)
    job = road.prepare(tables, order.mechanism, order.options)
    search = Search(order.seed, order.time_limit, lambda done, step: report(0.55 * done, step))
    outcome = road.solve(job, search)
    applicants, baseline = tables[kind.applicants], []
    draws = draws_for(len(applicants)) if kind.baseline else 0
    for number, figures in enumerate(draw_baseline(job, order.seed, draws), start=1):
        report(0.55 + 0.3 * number / draws, "Drawing lots on the same data, to compare")
        baseline.append(figures)
    report(0.85, "Working out everyone's reasons")
    marks = defaultdict(list)
    for figure, counted in outcome.findings.behind.items():
        for applicant in counted:
            marks[applicant].append(figure)
    return Solution(
        report=outcome.report,
        baseline=baseline,
        overview=dict(kind.overview(job.problem, outcome.result)),
        files=pack(outcome.files)[1],
        warnings=[asdict(warning) for warning in job.warnings()],
        explanations=outcome.explanations(),
        marks=dict(marks),
        names={
            code: name if kind.named else ""
            for code, name in applicants.rows(applicants.spec.key[0], "name")
        },
        versions={name: version(name) for name in LIBRARIES}
        | {"python": platform.python_version()},
    )


def compute_apart(order: Order) -> Generator[Progress | Solution | Failure, None, None]:
    """The latest progress at every heartbeat, then the end. Closing it kills the child."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    child = context.Process(target=_child, args=[theirs], daemon=True)
    child.start()
    theirs.close()
    try:
        ours.send(order)
        news = Progress(0, "Starting")
        while isinstance(news, Progress):
            yield news
            if ours.poll(HEARTBEAT_SECONDS):
                news = ours.recv()
                while isinstance(news, Progress) and ours.poll():
                    news = ours.recv()
        yield news
    except (EOFError, ConnectionError):
        yield Failure("The computation was stopped from outside, perhaps for lack of memory.")
    finally:
        child.kill()
        child.join()
        ours.close()


def _child(parent: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the worker to handle
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        parent.send(compute(parent.recv(), lambda done, step: parent.send(Progress(done, step))))
    except BadInput as error:
        parent.send(Failure(str(error)))
    except MemoryError:
        parent.send(Failure("The computation ran out of memory."))
    except Exception:
        traceback.print_exc()
        parent.send(Failure("Fairhall failed in the computation. The server's log has details."))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
