"""Flows in networks of whole numbers, by OR-Tools. Nodes are numbered from 0."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from ortools.graph.python.max_flow import SimpleMaxFlow
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

Array = NDArray[Any]
PerArc = Array | int  # one number stands for all the arcs that are given together


class Infeasible(RuntimeError):
    """No flow within the capacities meets the supplies."""


def min_cost_flow(supplies: Array, *arcs: tuple[PerArc, PerArc, PerArc, PerArc]) -> list[Array]:
    """The cheapest flow on each set of (tails, heads, capacities, costs), or `Infeasible`.

    `supplies` has what each node sends, or if negative what it takes, and adds up to 0.
    """
    network = SimpleMinCostFlow()
    numbers = [network.add_arcs_with_capacity_and_unit_cost(*_columns(some)) for some in arcs]
    network.set_nodes_supplies(np.arange(len(supplies)), supplies)
    status = network.solve()
    if status == network.INFEASIBLE:
        raise Infeasible
    if status != network.OPTIMAL:
        raise RuntimeError(f"The flow solver ended with {status.name}.")
    return [network.flows(some) for some in numbers]


def transport(units: Array, limits: Array, items: Array, targets: Array, costs: Array) -> Array:
    """The cheapest way to send all `units` of each item to targets that take at most `limits`.

    The last three arguments and the result have an entry for each pair that may be used.
    """
    first_target, sink = len(units), len(units) + len(limits)
    return min_cost_flow(
        np.concatenate([units, np.zeros_like(limits), [-units.sum()]]),
        (items, first_target + targets, units[items], costs),
        (np.arange(first_target, sink), sink, limits, 0),
    )[0]


def max_flow(source: int, sink: int, *arcs: tuple[PerArc, PerArc, PerArc]) -> SimpleMaxFlow:
    """The solved network of these sets of (tails, heads, capacities), with its flow and cut."""
    network = SimpleMaxFlow()
    for some in arcs:
        network.add_arcs_with_capacity(*_columns(some))
    network.solve(source, sink)
    return network


def _columns(parts: tuple[PerArc, ...]) -> list[Array]:
    count = next(len(part) for part in parts if isinstance(part, np.ndarray))
    return [part if isinstance(part, np.ndarray) else np.full(count, part) for part in parts]
