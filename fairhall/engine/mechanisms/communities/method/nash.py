"""Theorem 4.8: the largest product of totals is EF1 and Pareto optimal.

It holds in a free round with no negative score.
"""

import math
from itertools import accumulate
from operator import mul

import numpy as np

from fairhall.engine.mechanisms.communities.method.instance import Instance
from fairhall.engine.mechanisms.communities.problem import Ints

MOST_ENTRIES = 300_000


def largest_product(instance: Instance) -> Ints | None:
    """None if the table of reachable totals would be too large."""
    # A vector of totals is one number, with a digit for each community. The spare half of each
    # digit keeps a subtraction that borrows from looking like a vector that was reached.
    bases = [2 * total + 1 for total in instance.score.sum(axis=1).tolist()]
    units = list(accumulate(bases[:-1], mul, initial=1))

    def steps(p: int) -> list[int]:
        return list(map(mul, instance.score[:, p].tolist(), units))

    reachable, room = [{0}], MOST_ENTRIES
    for p in range(instance.m):
        layer: set[int] = set()
        for step in set(steps(p)):
            layer.update([vector + step for vector in reachable[-1]])
            if len(layer) > room:
                return None
        reachable.append(layer)
        room -= len(layer)

    def welfare(vector: int) -> tuple[int, int, int]:
        totals = (vector // unit % base for unit, base in zip(units, bases, strict=True))
        positive = [total for total in totals if total]
        return len(positive), math.prod(positive), -vector

    vector = max(reachable.pop(), key=welfare)
    places = np.empty(instance.m, np.int64)
    for p in reversed(range(instance.m)):
        before, own = reachable.pop(), steps(p)
        wishes = np.argsort(instance.rank[:, p], kind="stable").tolist()
        places[p] = next(i for i in wishes if vector - own[i] in before)
        vector -= own[places[p]]
    return places
