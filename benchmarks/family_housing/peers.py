"""The paper's algorithms on single families and single homes, in NumPy, beside ours on types."""

import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from benchmarks.report import Report
from fairhall.engine.mechanisms.family_housing.method.barring import bar
from fairhall.engine.mechanisms.family_housing.method.first_assignments import tight_fit
from fairhall.engine.mechanisms.family_housing.method.graph import Graph
from fairhall.engine.mechanisms.family_housing.method.instance import Instance
from fairhall.engine.mechanisms.family_housing.method.outcome import Run
from fairhall.engine.mechanisms.family_housing.problem import Array, Problem
from fairhall.engine.mechanisms.interface import Search

T = TypeVar("T")

LEAST_SPEED_UP = 200
REPEATS = 5  # of our side, which takes milliseconds


def virtual_houses(instance: Instance) -> Array | None:
    """Algorithm 1, for rounds without hard rules: each family's share, or None if envy must be.

    The virtual house (j, h) is home h with family j in it. A family's best among those that remain
    must include one of its own, or they are all removed.
    """
    value = instance.value[:, np.repeat(np.arange(len(instance.count)), instance.count)]
    remaining = np.ones(value.shape, bool)
    while remaining.any(axis=1).all():
        wants, shares, removed = np.zeros_like(remaining), np.zeros_like(instance.per_weight), False
        for i, own in enumerate(value):
            while remaining[i].any():
                seen = np.multiply.outer(instance.per_weight, own) * remaining
                shares[i] = seen.max()
                best = (seen == shares[i]) & remaining
                wants[i] = best[i]
                if best[i].any():
                    break
                remaining &= ~best
                removed = True
        if not removed:
            violator = _hall_violator(wants)
            if not violator.any():
                return shares
            remaining[violator] &= ~wants[violator]
    return None


def _hall_violator(wants: Array) -> Array:
    tenant = maximum_bipartite_matching(csr_array(wants), perm_type="row")
    reached = ~np.isin(np.arange(len(wants)), tenant)
    while not reached[rivals := tenant[wants[reached].any(axis=0)]].all():
        reached[rivals] = True
    return reached


def floyd_warshall(instance: Instance, held: Array) -> Array:
    """The least subsidies in cents, for an assignment that has no positive cycle."""
    arcs = (
        instance.value[:, held] * instance.per_weight
        - (instance.own(held) * instance.per_weight)[:, None]
    )
    paths = np.where(instance.fits[:, held], arcs, -(2**61))
    for via in range(len(instance)):
        np.maximum(paths, paths[:, via, None] + paths[via], out=paths)
    return np.asarray(-(-paths.max(axis=1) // (instance.per_weight * instance.problem.cent)))


def compare(report: Report, planted: Problem, tailored: Problem) -> None:
    run = Run(planted, Search(time_limit=np.inf))
    instance = run.instance
    shares, slow = _timed(lambda: virtual_houses(instance))
    found, fast = _timed(lambda: bar(instance, run.clock).held, REPEATS)
    same = found is not None and bool((instance.own(found) * instance.per_weight == shares).all())
    rows = [("Algorithm 1 on virtual houses", len(instance), slow, fast, same)]

    instance = Run(tailored, Search()).instance
    held = tight_fit(instance)
    theirs, slow = _timed(lambda: floyd_warshall(instance, held))
    ours, fast = _timed(lambda: Graph(instance, held).subsidies(0), REPEATS)
    rows.append(
        ("Floyd-Warshall on families", len(instance), slow, fast, bool((ours == theirs).all()))
    )

    report.table(
        "Beside the paper's algorithms",
        ("Peer", "Families", "Peer, CPU s", "Ours, CPU ms", "Times faster", "Same result"),
        (
            (name, size, slow, 1000 * fast, slow / fast, "yes" if same else "no")
            for name, size, slow, fast, same in rows
        ),
    )
    for name, _, slow, fast, same in rows:
        report.at_least(f"{name}: times faster", slow / fast, LEAST_SPEED_UP)
        report.at_least(f"{name}: same result", int(same), 1)


def _timed(call: Callable[[], T], repeats: int = 1) -> tuple[T, float]:
    started = time.process_time()
    results = [call() for _ in range(repeats)]
    return results[0], max(time.process_time() - started, 1e-6) / repeats
