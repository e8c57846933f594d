"""The cheapest way to send each student to one slot, by minimum-cost flow."""

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from fairhall.engine.mechanisms.communities.problem import Flags, Floats, Ints

RESOLUTION = 2**32  # of costs that are not whole numbers


def cheapest(student: Ints, slot: Ints, cost: Ints, least: Ints, most: Ints) -> Flags:
    """Which offers to take: one for each student named, and from `least` to `most` for each slot.

    The first three arguments have an entry for each offer. There must be a way.
    """
    slots, sink = np.arange(len(least)), len(least)
    supplies = np.concatenate([-least, [0], np.bincount(student) > 0])
    supplies[sink] = -supplies.sum()
    flow = SimpleMinCostFlow()
    add = flow.add_arcs_with_capacity_and_unit_cost
    offers = add(sink + 1 + student, slot, np.ones_like(cost), cost)
    add(slots, np.full_like(slots, sink), most - least, np.zeros_like(slots))
    flow.set_nodes_supplies(np.arange(len(supplies)), supplies)
    if (status := flow.solve()) != flow.OPTIMAL:
        raise RuntimeError(f"The flow of students to seats ended as {status.name}.")
    return np.asarray(flow.flows(offers), bool)


def whole(cost: Floats) -> Ints:
    return np.rint(cost * (RESOLUTION / (abs(cost).max() or 1))).astype(np.int64)
