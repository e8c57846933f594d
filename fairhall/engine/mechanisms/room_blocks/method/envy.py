"""Seeks one of the three envy notions for every department."""

from collections.abc import Collection, Iterator
from fractions import Fraction
from pkgutil import resolve_name

import numpy as np

from fairhall.engine.mechanisms.interface import Status
from fairhall.engine.mechanisms.room_blocks.method import picking
from fairhall.engine.mechanisms.room_blocks.method.context import (
    DISPROVED,
    UNDECIDED,
    Attempt,
    Context,
)
from fairhall.engine.mechanisms.room_blocks.method.flows import finish
from fairhall.engine.mechanisms.room_blocks.method.notions import satisfied
from fairhall.engine.mechanisms.room_blocks.method.obstacles import twin_needs
from fairhall.engine.mechanisms.room_blocks.method.polish import polish
from fairhall.engine.mechanisms.room_blocks.method.repair import Limits, Repair, can_repair
from fairhall.engine.mechanisms.room_blocks.method.shares import from_level
from fairhall.engine.mechanisms.room_blocks.method.stock import FULL, Stock
from fairhall.engine.mechanisms.room_blocks.problem import Array, Notion

WORK = 2_000_000  # of one local search, as `Repair.run` counts it
# The part of the best share that each round of searches keeps, and its work.
SHARES_KEPT = ((FULL, WORK // 8), (Fraction(95, 100), WORK), (Fraction(90, 100), WORK // 2))
MOST_LEADS, MOST_TERMS = 2_000, 50_000  # in a constraint program


def seek_envy_free(context: Context, notion: Notion) -> Attempt:
    stock = context.stock
    for held in _candidates(context, notion):
        if satisfied(stock, held, notion).all():
            return Attempt(Status.FOUND, improve(stock, held, notion))
    found, bound = by_program(context, notion, context.fallback, range(stock.departments))
    if found is not None:
        return Attempt(Status.FOUND, improve(stock, found, notion))
    return DISPROVED if bound < stock.departments else UNDECIDED


def improve(stock: Stock, held: Array, notion: Notion) -> Array:
    """A Pareto improvement, if every department that has the notion keeps it."""
    better = finish(stock, stock.by_level(held))
    keeps = satisfied(stock, better, notion) >= satisfied(stock, held, notion)
    return better if keeps.all() else held


def by_program(
    context: Context, notion: Notion, hint: Array, required: Collection[int]
) -> tuple[Array | None, int]:
    """As `envy_program.solve`, which is slow to load and suits only modest inputs."""
    stock = context.stock
    terms = stock.departments * int((stock.depths[:, None] - stock.tiers).sum())
    modest = terms <= MOST_TERMS and stock.departments * stock.depths.sum() <= MOST_LEADS
    if not modest or stock.total_weight * stock.rooms > 2**40 or not context.clock.has_time():
        return None, stock.departments
    solve = resolve_name("fairhall.engine.mechanisms.room_blocks.method.envy_program:solve")
    answer: tuple[Array | None, int] = solve(context, notion, hint, required)
    return answer


def no_limits(stock: Stock) -> Limits:
    nothing = np.zeros(stock.departments, int)
    return Limits(stock.no_needs(), nothing, nothing + stock.rooms)


def _candidates(context: Context, notion: Notion) -> Iterator[Array]:
    """Assignments that may have the notion, the most desirable first."""
    stock = context.stock
    yield context.fallback
    if can_repair(context):
        for start, limits, work in _searches(context, notion):
            repair = Repair(context, notion, start, limits)
            repair.run(work)
            if repair.succeeds():
                share = stock.share(stock.by_level(repair.held), context.first)
                polish(repair, from_level(stock.to_reach(share), context.first))
                polish(repair, stock.by_level(repair.held))
                yield repair.held
    yield context.round_robin
    if stock.is_equal:
        yield picking.first_choices_first(stock)


def _searches(context: Context, notion: Notion) -> Iterator[tuple[Array, Limits, int]]:
    """Where each search starts, what it keeps to, and its work."""
    stock = context.stock
    if notion is Notion.SD_ENVY_FREE:
        needs = twin_needs(stock)
        limits = Limits(needs, needs[:, -1], needs[:, -1])
        yield context.round_robin, limits, WORK // 2
        yield finish(stock, needs), limits, WORK // 2
        return
    share = stock.share(stock.by_level(context.fallback), context.first)
    # Numbers of rooms stay within 3 of the due, or within a tenth if that is more.
    fewest = np.minimum(stock.to_reach(FULL) - 3, stock.to_reach(Fraction(9, 10)))[:, -1]
    most = np.maximum(stock.to_exceed(FULL) + 3, stock.to_exceed(Fraction(11, 10)))[:, -1] - 1
    for kept, work in SHARES_KEPT:
        limits = Limits(from_level(stock.to_reach(share * kept), context.first), fewest, most)
        yield context.fallback, limits, work // 4
        yield context.round_robin, limits, work
    yield context.round_robin, no_limits(stock), WORK
