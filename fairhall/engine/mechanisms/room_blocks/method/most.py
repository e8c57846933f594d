"""A notion for as many departments as possible, where not all can have it."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.interface import Status
from fairhall.engine.mechanisms.room_blocks.method import envy
from fairhall.engine.mechanisms.room_blocks.method.context import Context
from fairhall.engine.mechanisms.room_blocks.method.flows import can_meet, finish
from fairhall.engine.mechanisms.room_blocks.method.ladder import seek
from fairhall.engine.mechanisms.room_blocks.method.notions import PROPORTIONAL, satisfied
from fairhall.engine.mechanisms.room_blocks.method.repair import Limits, Repair, can_repair
from fairhall.engine.mechanisms.room_blocks.method.stock import FULL, Stock
from fairhall.engine.mechanisms.room_blocks.method.ways import Way, choose, needs_of
from fairhall.engine.mechanisms.room_blocks.method.weak import ways_to_pass, weak_needs
from fairhall.engine.mechanisms.room_blocks.problem import Array, Notion

BURSTS = 8  # of local search, after each of which some departments are given up
RATES_TRIED = 3


class Most(NamedTuple):
    held: Array
    proved: bool  # that it is a maximum, or maximal if only that was asked for
    bound: int  # no assignment gives the notion to more departments


def satisfy_most(context: Context, notion: Notion, maximal: bool) -> Most:
    stock = context.stock
    if everything := context.everything:
        counts = everything.counts(notion)
        return Most(everything.best(counts), True, int(counts.max()))
    attempt = seek(context, notion)
    if attempt.held is not None:
        return Most(attempt.held, True, stock.departments)
    context.search.report(0.4, _("Seeking fairness for as many departments as possible"))
    bound = min(stock.rooms, stock.departments - (attempt.status is Status.NONE_EXISTS))
    if notion not in PROPORTIONAL:
        return _most_without_envy(context, notion, maximal, bound)
    if maximal and notion is Notion.SD_PROPORTIONAL:
        return Most(context.complete(_admit(stock, stock.to_reach(FULL))), True, bound)
    return _most_with_due(context, notion, maximal, bound)


def _admit(stock: Stock, wishes: Array) -> Array:
    """The wishes of a maximal set of departments, the smaller tried first."""
    needs = stock.no_needs()
    waiting = [np.argsort(wishes[:, -1], kind="stable")]
    while waiting:
        group, trial = waiting.pop(), needs.copy()
        trial[group] = wishes[group]
        if can_meet(stock, trial):
            needs = trial
        elif len(group) > 1:
            waiting += np.array_split(group, 2)[::-1]
    return needs


def _most_with_due(context: Context, notion: Notion, maximal: bool, bound: int) -> Most:
    stock = context.stock
    if notion is Notion.SD_PROPORTIONAL:
        due = stock.to_reach(FULL)
        ways = [Way.of(i, due) for i in range(stock.departments)]
        held = context.complete(_admit(stock, due))
    else:
        ways = ways_to_pass(stock, FULL, stock.rooms, evenly=True)
        held = context.complete(weak_needs(stock, context.round_robin))
    for keep_present in (False, True) if maximal else (False,):
        present = np.flatnonzero(satisfied(stock, held, notion)).tolist()
        if len(present) >= bound:
            return Most(held, True, bound)
        chosen = choose(context, ways, present if keep_present else ())
        if len(chosen.ways) > len(present):
            held = context.complete(needs_of(stock, chosen.ways))
        if not keep_present:
            bound = min(bound, chosen.bound)
    return Most(held, _count(stock, held, notion) >= min(bound, chosen.bound), bound)


def _most_without_envy(context: Context, notion: Notion, maximal: bool, bound: int) -> Most:
    stock = context.stock
    strong = notion is Notion.SD_ENVY_FREE
    implied = Notion.SD_PROPORTIONAL if strong else Notion.WEAK_SD_PROPORTIONAL
    with_due = _most_with_due(context, implied, False, min(stock.rooms, stock.departments))
    if notion is not Notion.WEAK_SD_ENVY_FREE:
        bound = min(bound, with_due.bound)
    held, count = with_due.held, _count(stock, with_due.held, notion)
    candidates = _candidates(context, notion, with_due.held)
    while count < bound and (other := next(candidates, None)) is not None:
        if (more := _count(stock, other, notion)) > count:
            held, count = other, more
    limit = bound
    for keep_present in (False, True) if maximal else (False,):
        if count < bound:
            present = np.flatnonzero(satisfied(stock, held, notion) & keep_present).tolist()
            other, limit = envy.by_program(context, notion, held, present)
            if other is not None and (more := _count(stock, other, notion)) > count:
                held, count = other, more
            bound = bound if keep_present else min(bound, limit)
    held = envy.improve(stock, held, notion)
    return Most(held, _count(stock, held, notion) >= min(bound, limit), bound)


def _candidates(context: Context, notion: Notion, start: Array) -> Iterator[Array]:
    stock = context.stock
    yield context.fallback
    yield context.round_robin
    if notion is not Notion.SD_ENVY_FREE:
        if can_repair(context):
            yield from _salvage(Repair(context, notion, start, envy.no_limits(stock)))
        return
    for totals, members in _common_rates(stock)[:RATES_TRIED]:
        needs = _admit(stock, stock.to_reach(FULL) * members[:, None])
        admitted = needs[:, -1] > 0
        needs[:, -1] = totals
        yield (held := finish(stock, needs))
        if can_repair(context):
            repair = Repair(context, notion, held, Limits(stock.no_needs(), totals, totals))
            repair.give_up(np.flatnonzero(~admitted))
            yield from _salvage(repair)


def _salvage(repair: Repair) -> Iterator[Array]:
    """Searches in bursts, and gives up the most envious after each."""
    for _burst in range(BURSTS):
        repair.run(envy.WORK // BURSTS)
        yield repair.held.copy()
        if repair.succeeds():
            return
        costs = repair.costs() * (repair.weights > 0)
        repair.give_up(np.argsort(-costs, kind="stable")[: 1 + np.count_nonzero(costs) // 4])


def _common_rates(stock: Stock) -> list[tuple[Array, Array]]:
    """Numbers of rooms, and who has the top rate of rooms to entitlement; the most such first.

    All that have `sd-envy-free` are at that rate exactly, since the whole stock is a level.
    """
    weights, plans = stock.weights.astype(object), []
    distinct = sorted(set(weights.tolist()))[:100]
    for unit in sorted({1, *distinct, *(math.gcd(*pair) for pair in combinations(distinct, 2))}):
        rate = stock.least_top_rate(unit)
        caps = weights * rate.numerator // rate.denominator
        exact = weights % rate.denominator == 0
        order = np.lexsort((caps.astype(float), ~exact))
        fits = order[caps[order].cumsum() <= stock.rooms]
        members = exact & np.isin(np.arange(stock.departments), fits)
        caps = np.minimum(caps, stock.rooms).astype(np.int64)
        # The others share what is left, in proportion to their caps.
        spare, running = stock.rooms - caps[members].sum(), (caps * ~members).cumsum()
        shared = np.diff(running * spare // max(1, running[-1]), prepend=0)
        plans.append((rate, caps * members + shared, members))
    plans.sort(key=lambda plan: (-plan[2].sum(), plan[0]))
    return list({rate: (totals, members) for rate, totals, members in plans}.values())


def _count(stock: Stock, held: Array, notion: Notion) -> int:
    return int(satisfied(stock, held, notion).sum())
