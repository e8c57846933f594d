"""What offices do today: families pick in an order drawn by lot, the hardest to house first."""

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.family_housing.method.graph import Graph
from fairhall.engine.mechanisms.family_housing.method.outcome import Run
from fairhall.engine.mechanisms.family_housing.options import Options
from fairhall.engine.mechanisms.family_housing.problem import Problem
from fairhall.engine.mechanisms.interface import Result, Search, Status


def solve(problem: Problem, options: Options, search: Search) -> Result:
    """The baseline of family rounds: each family in turn takes its best home left.

    Returns each family's home, with the waitlist in the report. Where the options allow subsidies,
    it pays the least that its own assignment needs, within the budget. The status is always
    `found`, and promises nothing about envy.

    It sorts the types of home once for each family. Subsidies cost a run of Bellman-Ford for each
    step of a search for the least slack.

    This is serial dictatorship in which the families that fit the fewest homes go first, and a
    lottery breaks ties. Hall's condition keeps each from a home without which a later family would
    have none.
    """
    run = Run(problem, search)
    instance, spare_homes = run.instance, run.admission.spare_homes
    search.report(0.3, _("Picking homes in turn"))
    held, left = np.zeros(len(instance), int), instance.count.copy()
    for i in np.argsort(instance.fits @ instance.count, kind="stable").tolist():
        (family,) = run.families([i])
        free = np.flatnonzero(instance.fits[i] & (left > 0))
        wishes = free[np.argsort(-instance.value[i, free], kind="stable")].tolist()
        held[i] = next(
            t for t in wishes if spare_homes.take(family, problem.types[instance.types[t]][0])
        )
        left[held[i]] -= 1

    cents, slack = None, 0
    if problem.pays and len(instance):
        graph = Graph(instance, held)
        slack = graph.score.slack
        cents = graph.subsidies(slack)
    report = {"proved-best": False}
    return run.result(held, Status.FOUND, report, cents=cents, slack=slack, promised=())
