"""With subsidies: the least slack, then the least total subsidy, then the most value."""

from typing import Any

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.family_housing import unmet_promise
from fairhall.engine.mechanisms.family_housing.method import exact
from fairhall.engine.mechanisms.family_housing.method.barring import bar
from fairhall.engine.mechanisms.family_housing.method.graph import Graph
from fairhall.engine.mechanisms.family_housing.method.outcome import Run
from fairhall.engine.mechanisms.family_housing.method.programs import least_slack_exactly
from fairhall.engine.mechanisms.family_housing.method.starts import most_valuable, tight_fit
from fairhall.engine.mechanisms.family_housing.method.subsidies import least_slack
from fairhall.engine.mechanisms.family_housing.method.two_types import FamilyTypes
from fairhall.engine.mechanisms.family_housing.options import SubsidyOptions
from fairhall.engine.mechanisms.family_housing.problem import Problem
from fairhall.engine.mechanisms.interface import Result, Search, Status


def solve(problem: Problem, options: SubsidyOptions, search: Search) -> Result:
    run = Run(problem, search)
    town = run.town
    if not len(town):
        return run.result(np.zeros(0, int), Status.FOUND, {"proved-best": True})
    search.report(0.1, _("Looking for an assignment that needs no subsidy"))
    unpaid = bar(town, run.clock).held
    if unpaid is not None and town.permits(unpaid):
        return run.result(unpaid, Status.FOUND, {"proved-best": True})

    types = FamilyTypes(town)
    graph, searched = _nearest(run, types)
    slack, status = graph.score.slack, Status.FOUND
    report: dict[str, Any] = {"proved-best": searched.best}
    if slack:
        clash = types.clash() or ()
        status = Status.NONE_EXISTS if clash or searched.impossible else Status.UNDECIDED
        report["reason"] = _reason(run, graph, clash, searched.impossible)
    return run.result(graph.held, status, report, cents=graph.subsidies(slack), slack=slack)


def _nearest(run: Run, types: FamilyTypes) -> tuple[Graph, exact.Searched]:
    town, clock = run.town, run.clock
    if exact.is_tiny(town):
        graphs = (Graph(town, held) for held in exact.every_assignment(town))
        best = next(graphs)
        for graph in graphs:
            if graph.rivals(best.score) and graph.score < best.score:
                best = graph
        return best, exact.Searched(best.held, best=True, impossible=best.score.slack > 0)
    clock.search.report(0.2, _("Housing everyone"))
    starts = [tight_fit(town), most_valuable(town), types.assignment()]
    permitted = [held for held in starts if held is not None and town.permits(held)]
    best = least_slack(town, permitted, run.rng, clock)
    if len(town) > exact.MOST_FOR_SUBSIDIES:
        return best, exact.Searched(best.held)
    clock.search.report(0.8, _("Searching all assignments"))
    searched = least_slack_exactly(best, clock)
    return Graph(town, searched.held), searched


def _reason(run: Run, graph: Graph, clash: tuple[list[int], ...], searched: bool) -> dict[str, Any]:
    cycle = graph.tightest[1]
    needed = None if cycle else graph.bill(0)
    sides = [run.families(side) for side in clash]
    proved = searched or bool(clash)
    text = unmet_promise.with_subsidies(run.problem, graph.score.slack, proved, needed, sides)
    reason: dict[str, Any] = {"text": text}
    if cycle:
        reason["cycle"] = [family.id for family in run.families(graph.enviers(cycle))]
    else:
        reason["needed-cents"] = needed
    if clash and not searched:
        reason["core"] = sorted(family.id for side in sides for family in side)
    return reason
