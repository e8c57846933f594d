"""The most valuable way to send items to targets of limited room, by min-cost flow."""

from collections.abc import Sequence

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

LARGEST_COST = 2**30  # the solver multiplies costs by the number of nodes, within 64 bits


class Transport:
    def __init__(self, room: Sequence[int]) -> None:
        """Targets are numbered from 0, and `room` says how many units each can take."""
        self._room = room
        self._units: list[int] = []
        self._arc_counts: list[int] = []
        self._targets: list[int] = []
        self._benefits: list[int] = []

    def add_item(self, benefits: dict[int, int], units: int = 1) -> None:
        """An item with what each of its units gains in each target that it may go to."""
        self._units.append(units)
        self._arc_counts.append(len(benefits))
        self._targets += benefits.keys()
        self._benefits += benefits.values()

    def solve(self) -> list[int]:
        """For each item, the target that gets most of it. There must be room for every unit."""
        items, targets = len(self._units), len(self._room)
        if not items:
            return []
        units = np.array(self._units)
        tails, heads = np.repeat(np.arange(items), self._arc_counts), np.array(self._targets)
        sink = items + targets
        flow = SimpleMinCostFlow()
        arcs = flow.add_arcs_with_capacity_and_unit_cost(
            tails, items + heads, units[tails], np.array(self._costs())
        )
        flow.add_arcs_with_capacity_and_unit_cost(
            np.arange(items, sink),
            np.full(targets, sink),
            np.array(self._room),
            np.zeros(targets, dtype=np.int64),
        )
        flow.set_nodes_supplies(np.arange(items), units)
        flow.set_node_supply(sink, -int(units.sum()))
        if (status := flow.solve()) != flow.OPTIMAL:
            raise RuntimeError(f"The flow of items to targets ended as {status}.")
        fullest_last = np.lexsort((flow.flows(arcs), tails))
        chosen: list[int] = heads[fullest_last[np.cumsum(self._arc_counts) - 1]].tolist()
        return chosen

    def _costs(self) -> list[int]:
        """Rounded if the benefits are too large or too fine; callers judge the result exactly."""
        best = max(self._benefits)
        step = (best - min(self._benefits)) // LARGEST_COST + 1
        return [(best - benefit) // step for benefit in self._benefits]
