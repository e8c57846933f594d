"""The paper's method for the greatest share: Theorem 16's graph, and Theorem 17's candidates."""

from bisect import bisect_left
from fractions import Fraction

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from fairhall.engine.mechanisms.room_blocks.problem import Array, Problem


def best_share(problem: Problem, merged: int) -> Fraction:
    """With a node for each level and for each room. The number of merged tiers is given."""
    tiers = (problem.tiers[:, [room.class_ for room in problem.rooms]] - merged + 1).clip(0)
    levels = [(i, k) for i, row in enumerate(tiers) for k in range(row.max() + 1)]
    members = [np.flatnonzero(tiers[i] <= k) for i, k in levels]
    dues = [len(rooms) * problem.parts[i] for (i, _), rooms in zip(levels, members, strict=True)]
    network, firsts = _network(members, len(problem.rooms)), np.array([k == 0 for _, k in levels])

    # A candidate is a whole number of rooms over one level's due. Floats put them in order.
    counts = [np.arange(int(due) + 1) for due in dues]
    held, level = np.concatenate(counts), np.repeat(range(len(dues)), [len(c) for c in counts])
    order = np.unique(held / np.array(dues, float)[level], return_index=True)[1]

    def share(position: int) -> Fraction:
        due: Fraction = dues[level[order[position]]]
        return int(held[order[position]]) / due

    def fails(position: int) -> bool:
        part = share(position)
        needs = np.array([-(-part * due // 1) for due in dues])
        steps = np.where(firsts, needs, np.diff(needs, prepend=0))
        network.data[: len(steps)] = steps
        return bool(maximum_flow(network, 0, network.shape[0] - 1).flow_value < steps.sum())

    return share(bisect_left(range(len(order)), True, key=fails) - 1)


def _network(members: list[Array], rooms: int) -> csr_array:
    """The source, the levels, the rooms and the sink. The source's arcs come first."""
    first_room = 1 + len(members)
    sink = first_room + rooms
    heads = [np.arange(1, first_room), *(first_room + m for m in members), np.full(rooms, sink)]
    starts = np.cumsum([0, *map(len, heads[:-1]), *[1] * rooms, 0], dtype=np.int32)
    arcs = np.concatenate(heads).astype(np.int32)
    return csr_array((np.ones(len(arcs), np.int32), arcs, starts), shape=(sink + 1, sink + 1))
