"""Without subsidies: the fewest envious families, and then the most value."""

from functools import partial

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.family_housing import unmet_promise
from fairhall.engine.mechanisms.family_housing.method.barring import Barring, bar
from fairhall.engine.mechanisms.family_housing.method.exact import (
    MOST_FOR_WEF,
    Searched,
    every_assignment,
    is_tiny,
)
from fairhall.engine.mechanisms.family_housing.method.floors import fewest_envious, standing
from fairhall.engine.mechanisms.family_housing.method.outcome import Run
from fairhall.engine.mechanisms.family_housing.method.programs import fewest_envious_exactly
from fairhall.engine.mechanisms.family_housing.method.starts import most_valuable, tight_fit
from fairhall.engine.mechanisms.family_housing.method.upgrades import upgraded
from fairhall.engine.mechanisms.family_housing.options import Options
from fairhall.engine.mechanisms.family_housing.problem import Problem
from fairhall.engine.mechanisms.interface import Result, Search, Status


def solve(problem: Problem, options: Options, search: Search) -> Result:
    run = Run(problem, search)
    town = run.town
    if not len(town):
        return run.result(np.zeros(0, int), Status.FOUND, {"proved-best": True})
    search.report(0.1, _("Looking for an assignment without envy"))
    barring = bar(town, run.clock)
    if barring.held is not None and town.permits(barring.held):
        return run.result(barring.held, Status.FOUND, {"proved-best": True})

    held, best, impossible = _nearest(run, barring)
    envious = standing(town, held)[0]
    if not envious:
        return run.result(held, Status.FOUND, {"proved-best": best})
    proved = impossible or barring.impossible
    text = unmet_promise.without_subsidies(envious, proved, barring.held is not None)
    if not proved:
        return run.result(held, Status.UNDECIDED, {"proved-best": best, "reason": {"text": text}})
    steps = (
        [run.step(step) for step in barring.steps]
        if barring.impossible
        else [{"kind": "search", "text": unmet_promise.search_step(problem)}]
    )
    reason = {"text": text, "steps": steps}
    return run.result(held, Status.NONE_EXISTS, {"proved-best": best, "reason": reason})


def _nearest(run: Run, barring: Barring) -> Searched:
    town, clock = run.town, run.clock
    if is_tiny(town):
        held = min(every_assignment(town), key=partial(standing, town))
        return Searched(held, best=True, impossible=bool(town.envious(held).any()))
    start = most_valuable(town) if run.problem.fill else tight_fit(town)
    lowest = np.full(len(town.count), len(town.levels) - 1)
    held = fewest_envious(town, start, [lowest, barring.floors], run.rng, clock)
    if len(town) > MOST_FOR_WEF:
        return Searched(held)
    clock.search.report(0.8, _("Searching all assignments"))
    searched = fewest_envious_exactly(town, held, clock)
    return searched._replace(held=upgraded(town, searched.held))
