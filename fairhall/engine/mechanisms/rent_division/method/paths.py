"""Prices under the rule `price[a] - price[k] <= loss[a, k]`, by Bellman-Ford in whole cents."""

import numpy as np

from fairhall.engine.mechanisms.rent_division.problem import Array

FAR = 2**61  # no limit; two of these still add up within 64 bits


class NoSuchPrices(Exception):
    """Some cycle of moves gains more than it loses."""


def highest(caps: Array, loss: Array) -> Array:
    """The prices that are each as high as they can be. FAR where no cap holds one down."""
    return _shortest(caps, np.ascontiguousarray(loss.T))


def lowest(loss: Array) -> Array:
    """The prices of 0 or more that are each as low as they can be."""
    return -_shortest(np.zeros(len(loss), int), loss)


def exist(loss: Array) -> bool:
    try:
        lowest(loss)
    except NoSuchPrices:
        return False
    return True


def _shortest(start: Array, lengths: Array) -> Array:
    distance, nodes = start.copy(), np.arange(len(start))
    parent, changed = nodes.copy(), np.flatnonzero(start < FAR)
    while len(changed):
        through = lengths[changed] + distance[changed, None]
        best = through.min(axis=0)
        better = np.flatnonzero(best < np.minimum(distance, FAR // 2))
        distance[better] = best[better]
        parent[better] = changed[through[:, better].argmin(axis=0)]
        changed = better
        if _has_cycle(parent):
            raise NoSuchPrices
    return distance


def _has_cycle(parent: Array) -> bool:
    """A cycle among the parents is negative, and one appears if there is a negative cycle."""
    ancestor = parent
    for _ in range(len(parent).bit_length()):
        ancestor = ancestor[ancestor]
    return bool((parent[ancestor] != ancestor).any())
