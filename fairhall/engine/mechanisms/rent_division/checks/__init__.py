"""What is true of any assignment with rents, from the definitions alone."""

from collections import defaultdict
from typing import Any

import numpy as np

from fairhall.engine.mechanisms.interface import Findings
from fairhall.engine.mechanisms.rent_division.checks.breaches import broken_rules, missed_total
from fairhall.engine.mechanisms.rent_division.checks.envy import TOLERANCE, Envy
from fairhall.engine.mechanisms.rent_division.checks.housing import Housing
from fairhall.engine.mechanisms.rent_division.problem import Array, Problem
from fairhall.engine.spreadsheets.table import Table


def check(problem: Problem, assignments: Table, rents: Table | None = None) -> Findings:
    """Without `rents`, a room's rent is the sum of its shares, and empty rooms are ignored."""
    housing = Housing(problem, assignments, rents)
    envy = Envy.of(housing)
    envious, envious_groups = envy.of_student > TOLERANCE, envy.of_group > TOLERANCE * housing.sizes
    content = np.bincount(housing.household[~envious], minlength=len(housing.sizes))
    ids, gains = [student.id for student in problem.students], housing.gains

    def payers(chosen: Array) -> list[str]:
        return [ids[i] for i in np.sort(housing.payers[chosen]).tolist()]

    by_figure = {
        "placed": [ids[i] for i in sorted(housing.room_of)],
        "unplaced": [id for i, id in enumerate(ids) if i not in housing.room_of],
        "fixed": [ids[i] for i in sorted(housing.room_of.keys() - set(housing.payers.tolist()))],
        "envious": payers(envious),
        "in-envious-group": payers(envious_groups[housing.household]),
        "overcharged": payers(gains < 0),
        "negative-share": payers(housing.shares < 0),
        "worst-off": payers(gains == min(gains.tolist(), default=0)),
    }
    properties = {
        "strong-envy-free": not envious.any(),
        "aggregate-envy-free": not envious_groups.any(),
        "weak-envy-free": bool(content.all()),
        "individually-rational": not by_figure["overcharged"],
        "non-negative-shares": not by_figure["negative-share"],
    }
    metrics: dict[str, Any] = {key: len(by_figure[key]) for key in ("placed", "unplaced")}
    metrics |= {
        "total-rent": sum(housing.shares.tolist()) / 100,
        "total-value": sum(housing.own_values.tolist()) / 100,
        "min-utility": int(gains.min()) / 100 if len(gains) else None,
        "envious": len(by_figure["envious"]),
        "envious-groups": int(envious_groups.sum()),
        "max-envy": int(envy.of_student.max()) / 100 if envious.any() else 0,
        "overcharged": len(by_figure["overcharged"]),
    }
    if problem.by_bed:
        metrics["pool-price-gap"] = _pool_price_gap(housing) / 100
    departures = list(missed_total(housing))
    return Findings(properties, metrics, broken_rules(housing), by_figure, departures=departures)


def _pool_price_gap(housing: Housing) -> int:
    """The largest difference in bed price between rooms with payers that differ only in pool."""
    twins: dict[object, dict[str | None, list[int]]] = defaultdict(lambda: defaultdict(list))
    for r in housing.collected.keys() & housing.price.keys():
        kind = housing.kind_of[r]
        twins[kind._replace(pool=None)][kind.pool].append(housing.price[r])
    gaps = (
        max(dearer) - min(cheaper)
        for by_pool in twins.values()
        for dearer in by_pool.values()
        for cheaper in by_pool.values()
        if dearer is not cheaper
    )
    return max(gaps, default=0)
