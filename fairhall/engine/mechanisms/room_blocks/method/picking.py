"""Assignments made by taking turns: the round robin, and two orders from the paper."""

import math
from collections.abc import Iterable
from itertools import chain, cycle, islice

import numpy as np

from fairhall.engine.mechanisms.room_blocks.method.instance import Instance
from fairhall.engine.mechanisms.room_blocks.problem import Array


def round_robin(instance: Instance) -> Array:
    """The baseline of room blocks: departments take turns, each at a best room left.

    Returns the rooms held, by department and class, and promises no notion of fairness. A
    department of entitlement e has turns at times 0, 1/e, 2/e, ...; at equal times the larger
    entitlement goes first. It costs a sort of the turns, and a look at the classes for each room.
    """
    weights = instance.weights.tolist()
    period = math.lcm(*weights)
    turns = sorted(
        (turn * gap, gap, i)
        for i, gap in enumerate(period // weight for weight in weights)
        for turn in range(instance.rooms * weights[i] // instance.total_weight + 1)
    )
    return _pick(instance, (i for _, _, i in turns))


def there_and_back(instance: Instance) -> Array:
    """Without ties, weakly proportional if equals share more rooms than one each (Theorem 7)."""
    order = range(instance.departments)
    return _pick(instance, cycle([*order, *reversed(order)]))


def first_choices_first(instance: Instance) -> Array:
    """Without ties, possibly envy-free among equals whenever anything is (Theorem 10)."""
    winners = np.unique(instance.tiers.argmin(axis=1), return_index=True)[1].tolist()
    others = sorted(set(range(instance.departments)).difference(winners))
    return _pick(instance, chain(winners, others, others[::-1], winners, cycle(others + winners)))


def _pick(instance: Instance, turns: Iterable[int]) -> Array:
    """Each turn takes a best room left, from the class that has most to spare."""
    left, held = instance.counts.copy(), np.zeros(instance.tiers.shape, np.int64)
    best = [np.flatnonzero(tiers == 0) for tiers in instance.tiers]
    for i in islice(turns, instance.rooms):
        while not left[taken := best[i][left[best[i]].argmax()]]:
            best[i] = np.flatnonzero(instance.tiers[i] == instance.tiers[i, left > 0].min())
        left[taken] -= 1
        held[i, taken] += 1
    return held
