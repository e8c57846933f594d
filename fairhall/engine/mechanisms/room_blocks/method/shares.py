"""The greatest merged share (Theorem 17), alone or on top of other needs."""

from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from fairhall.engine.mechanisms.room_blocks.method.flows import can_meet
from fairhall.engine.mechanisms.room_blocks.method.instance import Instance
from fairhall.engine.mechanisms.room_blocks.problem import Array


def first_level(instance: Instance) -> int:
    """The first level from which all can have a room at once, or 0 if there is none."""
    if instance.rooms < instance.departments:
        return 0
    ones = instance.no_needs() + 1
    levels = range(ones.shape[1] - 1)
    return bisect_left(levels, True, key=lambda level: can_meet(instance, from_level(ones, level)))


def from_level(needs: Array, first: int) -> Array:
    """The needs with the tiers down to `first` merged."""
    return np.asarray(needs * (np.arange(needs.shape[1]) >= first))


def raise_share(instance: Instance, needs: Array, first: int) -> Array:
    """Needs that can be met, raised to the greatest merged share that they leave room for."""
    return bisect_share(
        instance,
        needs,
        to_exceed=lambda share: np.maximum(needs, from_level(instance.to_exceed(share), first)),
        measure=lambda own: instance.share(own, first),
        ceiling=Fraction(1),
    )


def bisect_share(
    instance: Instance,
    needs: Array,
    to_exceed: Callable[[Fraction], Array],
    measure: Callable[[Array], Fraction],
    ceiling: Fraction,
) -> Array:
    """The needs of the greatest share, by a bisection that ends when the best cannot be beaten."""
    best = measure(needs)
    while best < ceiling:
        middle = (best + ceiling) / 2
        trial = to_exceed(middle)
        if can_meet(instance, trial):
            needs, best = trial, measure(trial)
        elif np.array_equal(trial, to_exceed(best)):
            break
        else:
            ceiling = middle
    return needs
