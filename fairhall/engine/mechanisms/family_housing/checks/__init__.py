"""Judges any assignment of a family round from the definitions, in whole numbers."""

from collections import defaultdict
from typing import Any

from fairhall.engine.mechanisms.family_housing.checks.breaches import broken_rules
from fairhall.engine.mechanisms.family_housing.checks.envy import Envy
from fairhall.engine.mechanisms.family_housing.checks.housing import Housing
from fairhall.engine.mechanisms.family_housing.checks.subsidies import LeastSubsidies
from fairhall.engine.mechanisms.family_housing.problem import Problem, choice_of
from fairhall.engine.mechanisms.interface import Findings
from fairhall.engine.spreadsheets.table import Table


def check(problem: Problem, assignments: Table) -> Findings:
    housing = Housing(problem, assignments)
    subsidies = LeastSubsidies(housing)
    waiting = [family.id for family in housing.waiting]
    by_choice = _by_choice(housing)
    counted = {
        "placed": [family.id for family in housing.families],
        "unplaced": waiting,
        "waitlisted": waiting,
        "fits-nowhere": [family.id for family in problem.fitting_nowhere],
        "envious": housing.ids(Envy(housing).envious()),
        "prefer-empty": housing.ids(housing.prefers_empty),
        "subsidised": [
            f.id for f, paid in zip(housing.families, housing.cents, strict=True) if paid
        ],
        "first-choice": by_choice.get("choice-1", []),
    }
    metrics: dict[str, Any] = {key: len(ids) for key, ids in counted.items()}
    metrics["total-value"] = round(sum(housing.own.tolist()) / problem.scale, 6)
    metrics["subsidy-cents"] = sum(housing.cents)
    if problem.pays:
        metrics["slack-cents"] = subsidies.slack(problem.budget)
    properties = {
        "weighted-envy-free": not counted["envious"],
        "weighted-envy-freeable": not subsidies.cycle,
    }
    report: dict[str, Any] = {}
    if subsidies.cycle:
        report["reason"] = {"cycle": subsidies.cycle}
    elif counted["envious"] or metrics.get("slack-cents"):
        report["reason"] = {"needed-cents": subsidies.needed}
    broken, departures = broken_rules(housing)
    return Findings(properties, metrics, broken, counted | by_choice, report, departures)


def _by_choice(housing: Housing) -> dict[str, list[str]]:
    ranks: dict[int, list[str]] = defaultdict(list)
    unlisted: list[str] = []
    for family, home in zip(housing.families, housing.homes, strict=True):
        choice = choice_of(family, home)
        (ranks[choice.rank] if choice else unlisted).append(family.id)
    deepest = max(ranks, default=1)
    listed = {f"choice-{rank}": ranks[rank] for rank in range(1, deepest + 1)}
    return listed | {"choice-none": unlisted}
