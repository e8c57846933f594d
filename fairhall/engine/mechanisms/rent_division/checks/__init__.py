"""What is true of any assignment with rents, from the definitions alone."""

from collections import defaultdict
from typing import Any

import numpy as np

from fairhall.engine.mechanisms.interface import Findings
from fairhall.engine.mechanisms.rent_division.checks.breaches import broken_rules, missed_total
from fairhall.engine.mechanisms.rent_division.checks.envy import TOLERANCE, Envy
from fairhall.engine.mechanisms.rent_division.checks.ledger import Ledger
from fairhall.engine.mechanisms.rent_division.problem import Array, Problem
from fairhall.engine.spreadsheets.table import Table


def check(problem: Problem, assignments: Table, rents: Table | None = None) -> Findings:
    """Without `rents`, a room's rent is the sum of its shares, and empty rooms are ignored."""
    ledger = Ledger(problem, assignments, rents)
    envy = Envy.of(ledger)
    envious, envious_groups = envy.of_student > TOLERANCE, envy.of_group > TOLERANCE * ledger.sizes
    content = np.bincount(ledger.household[~envious], minlength=len(ledger.sizes))
    ids, gains = [student.id for student in problem.students], ledger.gains

    def payers(chosen: Array) -> list[str]:
        return [ids[i] for i in np.sort(ledger.payers[chosen]).tolist()]

    behind = {
        "placed": [ids[i] for i in sorted(ledger.room_of)],
        "unplaced": [id for i, id in enumerate(ids) if i not in ledger.room_of],
        "fixed": [ids[i] for i in sorted(ledger.room_of.keys() - set(ledger.payers.tolist()))],
        "envious": payers(envious),
        "in-envious-group": payers(envious_groups[ledger.household]),
        "overcharged": payers(gains < 0),
        "negative-share": payers(ledger.shares < 0),
        "worst-off": payers(gains == min(gains.tolist(), default=0)),
    }
    properties = {
        "strong-envy-free": not envious.any(),
        "aggregate-envy-free": not envious_groups.any(),
        "weak-envy-free": bool(content.all()),
        "individually-rational": not behind["overcharged"],
        "non-negative-shares": not behind["negative-share"],
    }
    metrics: dict[str, Any] = {key: len(behind[key]) for key in ("placed", "unplaced")}
    metrics |= {
        "total-rent": sum(ledger.shares.tolist()) / 100,
        "total-value": sum(ledger.own_values.tolist()) / 100,
        "min-utility": int(gains.min()) / 100 if len(gains) else None,
        "envious": len(behind["envious"]),
        "envious-groups": int(envious_groups.sum()),
        "max-envy": int(envy.of_student.max()) / 100 if envious.any() else 0,
        "overcharged": len(behind["overcharged"]),
    }
    if problem.by_bed:
        metrics["pool-price-gap"] = _pool_price_gap(ledger) / 100
    return Findings(
        properties, metrics, broken_rules(ledger), behind, departures=list(missed_total(ledger))
    )


def _pool_price_gap(ledger: Ledger) -> int:
    """The largest difference in bed price between rooms with payers that differ only in pool."""
    twins: dict[object, dict[str | None, list[int]]] = defaultdict(lambda: defaultdict(list))
    for r in ledger.collected.keys() & ledger.price.keys():
        kind = ledger.kind_of[r]
        twins[kind._replace(pool=None)][kind.pool].append(ledger.price[r])
    gaps = (
        max(dearer) - min(cheaper)
        for by_pool in twins.values()
        for dearer in by_pool.values()
        for cheaper in by_pool.values()
        if dearer is not cheaper
    )
    return max(gaps, default=0)
