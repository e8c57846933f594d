"""Longest paths and positive cycles in a dense graph, in exact integers."""

from typing import NamedTuple

import numpy as np

from fairhall.engine.mechanisms.family_housing.problem import Array

_ROUNDS_A_LOOK = 3  # looking for a cycle costs about as much as a round


class Paths(NamedTuple):
    lengths: Array  # from each node, at least 0; of no use if there is a cycle
    cycle: list[int]  # in arc order


def longest_paths(arcs: Array, toll: int = 0) -> Paths:
    """Bellman-Ford, with every arc shortened by the toll."""
    size = len(arcs)
    lengths, nodes = np.zeros(size, arcs.dtype), np.arange(size)
    onward = np.full(size + 1, size)  # the further node stands for a path's end
    changed, rounds = nodes, 0
    while changed.size:
        through = arcs[:, changed] + (lengths[changed] - toll)
        picks = through.argmax(axis=1)
        best = through[nodes, picks]
        longer = (best > lengths).nonzero()[0]
        lengths[longer], onward[longer] = best[longer], changed[picks[longer]]
        changed, rounds = longer, rounds + 1
        if changed.size and rounds % _ROUNDS_A_LOOK == 0 and (cycle := _cycle(onward, lengths)):
            return Paths(lengths, cycle)
    return Paths(lengths, [])


def _cycle(onward: Array, lengths: Array) -> list[int]:
    far = onward
    for _ in range(len(onward).bit_length()):
        far = far[far]
    circling = far[far < len(lengths)]
    if not circling.size:
        return []
    cycle = [int(circling[lengths[circling].argmax()])]
    while (node := int(onward[cycle[-1]])) != cycle[0]:
        cycle.append(node)
    return cycle
