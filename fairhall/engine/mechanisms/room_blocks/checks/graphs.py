"""The two checks that concern all departments at once."""

from bisect import bisect_left
from typing import Any

import numpy as np
from scipy.sparse import block_array, csr_array
from scipy.sparse.csgraph import connected_components, maximum_flow

from fairhall.engine.mechanisms.room_blocks.problem import Array, Problem


def is_pareto_optimal(problem: Problem, held: Array) -> bool:
    """Whether every room is given out, and no cycle of trades takes a department up a tier."""
    if held.sum() < len(problem.rooms):
        return False
    # A node for each class, and one for each department's tier. A class leads to the tiers in
    # which it is held; a tier leads to its classes, and to the tier above.
    classes, depths = len(problem.counts), problem.tiers.max(axis=1) + 1
    tops = classes + depths.cumsum() - depths
    nodes, size = tops[:, None] + problem.tiers, classes + int(depths.sum())
    is_lower = np.arange(size) >= classes
    is_lower[tops] = False
    lower = np.flatnonzero(is_lower)
    tails = np.concatenate([held.nonzero()[1], nodes.ravel(), lower])
    heads = np.concatenate([nodes[held > 0], np.indices(held.shape)[1].ravel(), lower - 1])
    trades = csr_array((np.ones(len(tails), bool), (tails, heads)), shape=(size, size))
    _, cycle = connected_components(trades, connection="strong")
    return bool((cycle[lower] != cycle[lower - 1]).all())


def tiers_to_merge(problem: Problem) -> int | None:
    """The least d for which all departments can at once have a room of their first d tiers."""
    departments = len(problem.departments)
    if len(problem.rooms) < departments:
        return None

    def suffices(depth: int) -> bool:
        layers: list[list[Any]] = [  # the source, the departments, the classes and the sink
            [csr_array((1, 1)), csr_array(np.ones((1, departments))), None, None],
            [None, None, csr_array(problem.tiers < depth), None],
            [None, None, None, csr_array(problem.counts[:, None])],
            [csr_array((1, 1)), None, None, None],
        ]
        network = block_array(layers, format="csr", dtype=np.int32)
        return bool(maximum_flow(network, 0, network.shape[0] - 1).flow_value == departments)

    return bisect_left(range(int(problem.tiers.max()) + 1), True, lo=1, key=suffices)
