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
from fairhall.engine.mechanisms.room_blocks.method.demands import (
    Demand,
    choose_for_all,
    needs_of,
)
from fairhall.engine.mechanisms.room_blocks.method.instance import FULL, Instance
from fairhall.engine.mechanisms.room_blocks.method.notions import satisfied
from fairhall.engine.mechanisms.room_blocks.method.shares import bisect_share
from fairhall.engine.mechanisms.room_blocks.problem import Array, Notion

WORK = 6_000_000  # of all programs for one weak share, as `Selection.work` counts it
NEAR = Fraction(5, 4)  # a search may stop once the best is proved to be within this factor
CLOSE = Fraction(101, 100)  # bisection gives way to attempts to beat the best


def demands_to_pass(instance: Instance, share: Fraction, most: int, evenly: bool) -> list[Demand]:
    """To exceed a share at one level, or if `evenly` to meet it at all, with at most so many."""
    above = instance.to_exceed(share)
    widest = np.diff(above, append=-1) != 0  # of the levels that need the same number
    departments, levels = (widest & (above <= np.minimum(instance.sizes, most))).nonzero()
    demands = [
        Demand(i, [k], [int(above[i, k])])
        for i, k in zip(departments.tolist(), levels.tolist(), strict=True)
    ]
    if evenly and share:
        exact = instance.to_reach(share)
        whole = (exact < above).all(axis=1) & (exact[:, -1] <= most)
        demands += [Demand.of(i, exact) for i in np.flatnonzero(whole).tolist()]
    return demands


def seek_weak_proportional(context: Context) -> Attempt:
    instance, notion = context.instance, Notion.WEAK_SD_PROPORTIONAL
    if satisfied(instance, context.fallback, notion).all():
        return Attempt(Status.FOUND, context.fallback)
    for held in (context.round_robin, picking.there_and_back(instance)):
        if satisfied(instance, held, notion).all():
            return Attempt(Status.FOUND, context.complete(weak_needs(instance, held)))
    chosen = choose_for_all(context, demands_to_pass(instance, FULL, _most(instance), evenly=True))
    if chosen.demands:
        return Attempt(Status.FOUND, context.complete(needs_of(instance, chosen.demands)))
    return DISPROVED if chosen.bound < instance.departments else UNDECIDED


def weak_needs(instance: Instance, held: Array) -> Array:
    """Small needs that keep weak proportionality for each department that has it."""
    own, above, due = instance.by_level(held), instance.to_exceed(FULL), instance.to_reach(FULL)
    passes = own >= above
    evenly = due * (own >= due).all(axis=1, keepdims=True)
    return np.where(
        passes.any(axis=1, keepdims=True), _only_at(above, passes.argmax(axis=1)), evenly
    )


def best_weak_share(context: Context) -> tuple[Array, Fraction | None]:
    """An assignment and, unless it is proved best, a proved bound on the weak share."""
    instance = context.instance
    if instance.rooms < instance.departments:
        return context.fallback, None
    needs = _stretch(instance, instance.by_level(context.round_robin))
    bound = ceiling = Fraction(instance.total_weight, int(instance.weights.max()))
    work = 0
    while True:
        best, attained = instance.weak_share(needs)
        context.search.report(float(best / bound) * 0.9, _("Raising the least share"))
        last_step = ceiling <= best * CLOSE
        target = best if last_step else (best + ceiling) / 2
        if work > WORK:
            if bound <= best * NEAR or ceiling <= best * NEAR:
                break
            target = min(target, best * NEAR)
        demands = demands_to_pass(
            instance, target, _most(instance), evenly=last_step and not attained
        )
        chosen = choose_for_all(context, demands)
        work += chosen.work
        if chosen.demands:
            needs = _stretch(instance, needs_of(instance, chosen.demands))
            continue
        if chosen.bound < instance.departments:
            if last_step:
                return context.complete(needs), None
            bound = target
        elif last_step or context.clock.cut_short:
            break
        ceiling = target
    return context.complete(needs), bound


def _stretch(instance: Instance, own: Array) -> Array:
    """Needs with a weak share no worse than that of `own`: the best at the same levels."""
    levels = (own / instance.sizes).argmax(axis=1)
    stretched = bisect_share(
        instance,
        _only_at(own, levels),
        to_exceed=lambda share: _only_at(instance.to_exceed(share), levels),
        measure=lambda needs: min(instance.ratios(needs, levels)),
        ceiling=Fraction(instance.total_weight, int(instance.weights.max())),
    )
    return max(stretched, own, key=instance.weak_share)


def _only_at(needs: Array, levels: Array) -> Array:
    """Each department's need at one of its levels, and no other."""
    rooms = np.take_along_axis(needs, levels[:, None], axis=1)
    return np.asarray(rooms * (np.arange(needs.shape[1]) >= levels[:, None]))


def _most(instance: Instance) -> int:
    """The most rooms that one department can have while all others have one."""
    return instance.rooms - instance.departments + 1
