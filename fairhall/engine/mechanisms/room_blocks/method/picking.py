"""Assignments made by taking turns: the round robin, and two orders from the paper."""

import math
from collections.abc import Iterable
from itertools import chain, cycle, islice

import numpy as np

from fairhall.engine.mechanisms.room_blocks.method.stock import Stock
from fairhall.engine.mechanisms.room_blocks.problem import Array


def round_robin(stock: Stock) -> Array:
    """Turns come at times 0, 1/e, 2/e, ...; at equal times the larger entitlement goes first."""
    weights = stock.weights.tolist()
    period = math.lcm(*weights)
    turns = sorted(
        (turn * gap, gap, i)
        for i, gap in enumerate(period // weight for weight in weights)
        for turn in range(stock.rooms * weights[i] // stock.total_weight + 1)
    )
    return _pick(stock, (i for _, _, i in turns))


def there_and_back(stock: Stock) -> Array:
    """Without ties, weakly proportional if equals share more rooms than one each (Theorem 7)."""
    order = range(stock.departments)
    return _pick(stock, cycle([*order, *reversed(order)]))


def first_choices_first(stock: Stock) -> Array:
    """Without ties, possibly envy-free among equals whenever anything is (Theorem 10)."""
    winners = np.unique(stock.tiers.argmin(axis=1), return_index=True)[1].tolist()
    others = sorted(set(range(stock.departments)).difference(winners))
    return _pick(stock, chain(winners, others, others[::-1], winners, cycle(others + winners)))


def _pick(stock: Stock, turns: Iterable[int]) -> Array:
    """Each turn takes a best room left, from the class that has most to spare."""
    left, held = stock.counts.copy(), np.zeros(stock.tiers.shape, np.int64)
    best = [np.flatnonzero(tiers == 0) for tiers in stock.tiers]
    for i in islice(turns, stock.rooms):
        while not left[taken := best[i][left[best[i]].argmax()]]:
            best[i] = np.flatnonzero(stock.tiers[i] == stock.tiers[i, left > 0].min())
        left[taken] -= 1
        held[i, taken] += 1
    return held
