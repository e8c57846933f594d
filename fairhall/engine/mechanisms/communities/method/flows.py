"""The cheapest way to send each student to one slot, by minimum-cost flow."""

import numpy as np

from fairhall.engine.mechanisms.communities.problem import Flags, Floats, Ints
from fairhall.engine.mechanisms.solvers.flows import min_cost_flow

RESOLUTION = 2**32  # of costs that are not whole numbers


def cheapest(student: Ints, slot: Ints, cost: Ints, least: Ints, most: Ints) -> Flags:
    """Which offers to take: one for each student named, and from `least` to `most` for each slot.

    The first three arguments have an entry for each offer. Some choice must be possible.
    """
    slots, sink = np.arange(len(least)), len(least)
    supplies = np.concatenate([-least, [0], np.bincount(student) > 0])
    supplies[sink] = -supplies.sum()
    taken, _ = min_cost_flow(
        supplies, (sink + 1 + student, slot, 1, cost), (slots, sink, most - least, 0)
    )
    return taken.astype(bool)


def whole(cost: Floats) -> Ints:
    return np.rint(cost * (RESOLUTION / (abs(cost).max() or 1))).astype(np.int64)
