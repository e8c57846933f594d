"""What offices do today: families pick in an order drawn by lot, the hardest to house first."""

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.family_housing.method.graph import Graph
from fairhall.engine.mechanisms.family_housing.method.outcome import Run
from fairhall.engine.mechanisms.family_housing.options import Options
from fairhall.engine.mechanisms.family_housing.problem import Problem
from fairhall.engine.mechanisms.interface import Result, Search, Status


def solve(problem: Problem, options: Options, search: Search) -> Result:
    """Nobody may pick a home without which a later family would have none.

    Where the options allow subsidies, it pays the least that its own assignment needs.
    """
    run = Run(problem, search)
    town, headroom = run.town, run.admission.headroom
    search.report(0.3, _("Picking homes in turn"))
    held, left = np.zeros(len(town), int), town.count.copy()
    for i in np.argsort(town.fits @ town.count, kind="stable").tolist():
        (family,) = run.families([i])
        free = np.flatnonzero(town.fits[i] & (left > 0))
        wishes = free[np.argsort(-town.value[i, free], kind="stable")].tolist()
        held[i] = next(t for t in wishes if headroom.take(family, problem.types[town.types[t]][0]))
        left[held[i]] -= 1

    cents, slack = None, 0
    if problem.pays and len(town):
        graph = Graph(town, held)
        slack = graph.score.slack
        cents = graph.subsidies(slack)
    report = {"proved-best": False}
    return run.result(held, Status.FOUND, report, cents=cents, slack=slack, promised=())
