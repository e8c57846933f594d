"""Weak proportionality, and the best weak share (Theorems 7, 20 and 21)."""

from fractions import Fraction

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.interface import Status
from fairhall.engine.mechanisms.room_blocks.method import picking
from fairhall.engine.mechanisms.room_blocks.method.context import (
    DISPROVED,
    UNDECIDED,
    Attempt,
    Context,
)
from fairhall.engine.mechanisms.room_blocks.method.notions import satisfied
from fairhall.engine.mechanisms.room_blocks.method.shares import climb
from fairhall.engine.mechanisms.room_blocks.method.stock import FULL, Stock
from fairhall.engine.mechanisms.room_blocks.method.ways import Way, choose_for_all, needs_of
from fairhall.engine.mechanisms.room_blocks.problem import Array, Notion

WORK = 6_000_000  # of all programs for one weak share, as `Chosen.work` counts it
NEAR = Fraction(5, 4)  # a search may stop once the best is proved to be within this factor
CLOSE = Fraction(101, 100)  # bisection gives way to attempts to beat the best


def ways_to_pass(stock: Stock, share: Fraction, most: int, evenly: bool) -> list[Way]:
    """To exceed a share at one level, or if `evenly` to meet it at all, with at most so many."""
    above = stock.to_exceed(share)
    widest = np.diff(above, append=-1) != 0  # of the levels that need the same number
    departments, levels = (widest & (above <= np.minimum(stock.sizes, most))).nonzero()
    ways = [
        Way(i, [k], [int(above[i, k])])
        for i, k in zip(departments.tolist(), levels.tolist(), strict=True)
    ]
    if evenly and share:
        exact = stock.to_reach(share)
        whole = (exact < above).all(axis=1) & (exact[:, -1] <= most)
        ways += [Way.of(i, exact) for i in np.flatnonzero(whole).tolist()]
    return ways


def seek_weak_proportional(context: Context) -> Attempt:
    stock, notion = context.stock, Notion.WEAK_SD_PROPORTIONAL
    if satisfied(stock, context.fallback, notion).all():
        return Attempt(Status.FOUND, context.fallback)
    for held in (context.round_robin, picking.there_and_back(stock)):
        if satisfied(stock, held, notion).all():
            return Attempt(Status.FOUND, context.complete(weak_needs(stock, held)))
    chosen = choose_for_all(context, ways_to_pass(stock, FULL, _most(stock), evenly=True))
    if chosen.ways:
        return Attempt(Status.FOUND, context.complete(needs_of(stock, chosen.ways)))
    return DISPROVED if chosen.bound < stock.departments else UNDECIDED


def weak_needs(stock: Stock, held: Array) -> Array:
    """Small needs that keep weak proportionality for each department that has it."""
    own, above, due = stock.by_level(held), stock.to_exceed(FULL), stock.to_reach(FULL)
    passes = own >= above
    evenly = due * (own >= due).all(axis=1, keepdims=True)
    return np.where(
        passes.any(axis=1, keepdims=True), _only_at(above, passes.argmax(axis=1)), evenly
    )


def best_weak_share(context: Context) -> tuple[Array, Fraction | None]:
    """An assignment and, unless it is proved best, a proved bound on the weak share."""
    stock = context.stock
    if stock.rooms < stock.departments:
        return context.fallback, None
    needs = _stretch(stock, stock.by_level(context.round_robin))
    bound = ceiling = Fraction(stock.total_weight, int(stock.weights.max()))
    work = 0
    while True:
        best, attained = stock.weak_share(needs)
        context.search.report(float(best / bound) * 0.9, _("Raising the least share"))
        last_step = ceiling <= best * CLOSE
        target = best if last_step else (best + ceiling) / 2
        if work > WORK:
            if bound <= best * NEAR or ceiling <= best * NEAR:
                break
            target = min(target, best * NEAR)
        ways = ways_to_pass(stock, target, _most(stock), evenly=last_step and not attained)
        chosen = choose_for_all(context, ways)
        work += chosen.work
        if chosen.ways:
            needs = _stretch(stock, needs_of(stock, chosen.ways))
            continue
        if chosen.bound < stock.departments:
            if last_step:
                return context.complete(needs), None
            bound = target
        elif last_step or context.clock.cut_short:
            break
        ceiling = target
    return context.complete(needs), bound


def _stretch(stock: Stock, own: Array) -> Array:
    """Needs with a weak share no worse than that of `own`: the best at the same levels."""
    levels = (own / stock.sizes).argmax(axis=1)
    stretched = climb(
        stock,
        _only_at(own, levels),
        to_exceed=lambda share: _only_at(stock.to_exceed(share), levels),
        measure=lambda needs: min(stock.ratios(needs, levels)),
        ceiling=Fraction(stock.total_weight, int(stock.weights.max())),
    )
    return max(stretched, own, key=stock.weak_share)


def _only_at(needs: Array, levels: Array) -> Array:
    """Each department's need at one of its levels, and no other."""
    rooms = np.take_along_axis(needs, levels[:, None], axis=1)
    return np.asarray(rooms * (np.arange(needs.shape[1]) >= levels[:, None]))


def _most(stock: Stock) -> int:
    """The most rooms that one department can have while all others have one."""
    return stock.rooms - stock.departments + 1
