"""The mechanism `blocks`: from the options to a search, and from its answer to tables."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.interface import Result, Search, Status
from fairhall.engine.mechanisms.room_blocks import checks
from fairhall.engine.mechanisms.room_blocks.checks.standing import standings
from fairhall.engine.mechanisms.room_blocks.method.context import Context
from fairhall.engine.mechanisms.room_blocks.method.ladder import descend
from fairhall.engine.mechanisms.room_blocks.method.most import satisfy_most
from fairhall.engine.mechanisms.room_blocks.method.notions import PROPORTIONAL
from fairhall.engine.mechanisms.room_blocks.method.stock import Draw
from fairhall.engine.mechanisms.room_blocks.method.weak import best_weak_share
from fairhall.engine.mechanisms.room_blocks.options import (
    BEST_SHARE,
    BEST_WEAK_SHARE,
    STRONGEST,
    Options,
)
from fairhall.engine.mechanisms.room_blocks.problem import Array, Notion, Problem
from fairhall.engine.mechanisms.room_blocks.tables import ASSIGNMENTS, FAIRNESS
from fairhall.engine.mechanisms.room_blocks.unmet_promise import Why, reason
from fairhall.engine.spreadsheets.table import Table


class Division(NamedTuple):
    held: Array
    status: Status
    rung: str
    report: Mapping[str, Any] = {}


def solve(problem: Problem, options: Options, search: Search) -> Result:
    search.report(0.0, _("Working out each department's due"))
    draw = Draw.of(problem, search.seed)
    context = Context(draw.stock, search)
    division = _divide(context, options)
    search.report(0.9, _("Giving out the rooms"))
    held = draw.undo(division.held)
    report = {"rung": division.rung, **division.report, "waitlist": _waitlist(problem, draw, held)}
    if context.clock.cut_short:
        report["cut-short"] = True
    return Result(
        division.status,
        _assignments(problem, draw, held),
        _promised(division.rung, options),
        {"fairness": _fairness(problem, held)},
        report,
    )


def _divide(context: Context, options: Options) -> Division:
    if options.fairness == BEST_SHARE:
        return Division(context.fallback, Status.FOUND, BEST_SHARE)
    if options.fairness == BEST_WEAK_SHARE:
        return _by_weak_share(context)
    if options.satisfy != "all":
        return _for_most(context, Notion(options.fairness), options.satisfy == "maximal")
    return _for_all(context, options.fairness)


def _by_weak_share(context: Context) -> Division:
    if everything := context.everything:
        return Division(everything.best(everything.weak_shares()), Status.FOUND, BEST_WEAK_SHARE)
    held, bound = best_weak_share(context)
    if bound is None:
        return Division(held, Status.FOUND, BEST_WEAK_SHARE)
    return Division(held, Status.UNDECIDED, BEST_WEAK_SHARE, {"weak-share-bound": float(bound)})


def _for_most(context: Context, notion: Notion, maximal: bool) -> Division:
    held, proved, bound = satisfy_most(context, notion, maximal)
    why = reason(Why.SEARCH_ENDED)
    if bound < context.stock.departments:
        why = reason(Why.AT_MOST, departments=bound)
    reasons = {} if proved and bound == context.stock.departments else {notion.value: why}
    status = Status.FOUND if proved else Status.UNDECIDED
    return Division(held, status, notion.value, {"count-bound": bound, "reasons": reasons})


def _for_all(context: Context, fairness: str) -> Division:
    ladder = descend(context, list(Notion) if fairness == STRONGEST else [Notion(fairness)])
    report = {
        "ladder": {notion.value: attempt.status.value for notion, attempt in ladder.items()},
        "reasons": {notion.value: a.reason for notion, a in ladder.items() if a.reason},
    }
    notion, last = list(ladder.items())[-1]
    status = Status.FOUND if fairness == STRONGEST else last.status
    if any(attempt.status is Status.UNDECIDED for attempt in ladder.values()):
        status = Status.UNDECIDED
    if last.held is None:
        return Division(context.fallback, status, BEST_SHARE, report)
    return Division(last.held, status, notion.value, report)


def _promised(rung: str, options: Options) -> tuple[str, ...]:
    if rung not in list(Notion):
        return ("pareto-optimal",)
    efficiency = ("pareto-optimal",) if rung in PROPORTIONAL else ()
    return (rung, *efficiency) if options.satisfy == "all" else efficiency


def _assignments(problem: Problem, draw: Draw, held: Array) -> Table:
    """Each class is cut into runs of neighbouring rooms, in the drawn order of the departments."""
    order = draw.departments
    takers = [iter(np.repeat(order, column[order]).tolist()) for column in held.T]
    rows = [(r.name, problem.departments[next(takers[r.class_])].name) for r in problem.rooms]
    return Table.from_rows(ASSIGNMENTS, ASSIGNMENTS.names, rows)


def _fairness(problem: Problem, held: Array) -> Table:
    rows = (
        (
            department.name,
            standing.rooms,
            *(notion in standing.notions for notion in Notion),
            checks.inverse(problem, standing.worst_ratio()),
            checks.inverse(problem, standing.best_ratio),
        )
        for department, standing in zip(problem.departments, standings(problem, held), strict=True)
    )
    return Table.from_rows(FAIRNESS, FAIRNESS.names, rows)


def _waitlist(problem: Problem, draw: Draw, held: Array) -> list[str]:
    """Those without a room, by entitlement and then as drawn."""
    waiting = [problem.departments[i] for i in draw.departments if not held[i].any()]
    return [d.name for d in sorted(waiting, key=lambda d: d.entitlement, reverse=True)]
