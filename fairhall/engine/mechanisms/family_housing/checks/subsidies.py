"""What subsidies could do for an assignment: its envy graph's cycles and longest paths."""

import numpy as np

from fairhall.engine.mechanisms.family_housing.checks.housing import Housing
from fairhall.engine.mechanisms.family_housing.problem import Array


class LeastSubsidies:
    """`cycle` names families whose envy no subsidies remove; without one, `needed` cents do."""

    def __init__(self, housing: Housing) -> None:
        self.housing, self.nodes = housing, housing.nodes
        first = [node[0] for node in self.nodes]
        self.type, self.per_weight = housing.type[first], housing.per_weight[first]
        self.share = housing.own * housing.per_weight
        self.cent = housing.problem.cent * housing.problem.unit  # per unit of weight, as a share
        self.peak = int(housing.value.max(initial=0)) * int(housing.per_weight.max(initial=0))
        self.absent = -(self.peak + 1) * (len(first) + 2)  # shorter than any path makes up for
        self.arcs = np.zeros((len(first), len(first)), housing.value.dtype)
        for a, node in enumerate(self.nodes):
            self.arcs[a] = self._arcs_from(node).max(axis=0)

        lengths, ring = self._paths(0)
        self.cycle = [self._envier(a, b) for a, b in zip(ring, ring[1:] + ring[:1], strict=True)]
        self.needed = None if ring else self._total(lengths, 0)

    def slack(self, budget: int | None) -> int:
        """The least envy per unit of weight, in cents, that subsidies in the budget leave."""
        if self.needed is not None and (budget is None or self.needed <= budget):
            return 0
        too_little, enough = 0, int(self.arcs.max()) // self.cent + 1
        while enough - too_little > 1:
            slack = (too_little + enough) // 2
            lengths, ring = self._paths(slack)
            if ring or (budget is not None and self._total(lengths, slack) > budget):
                too_little = slack
            else:
                enough = slack
        return enough

    def _arcs_from(self, node: list[int]) -> Array:
        envy = self.housing.value[node][:, self.type] * self.per_weight - self.share[node, None]
        envy[~self.housing.fits[node][:, self.type]] = self.absent
        return np.asarray(envy)

    def _envier(self, a: int, b: int) -> str:
        node = self.nodes[a]
        return self.housing.families[node[int(self._arcs_from(node)[:, b].argmax())]].id

    def _paths(self, slack: int) -> tuple[Array, list[int]]:
        """The longest path from each node, or else the nodes of a positive cycle."""
        lengths = np.zeros(len(self.nodes), self.arcs.dtype)
        onward: dict[int, int] = {}
        grown = np.arange(len(self.nodes))
        while grown.size:
            through = self.arcs[:, grown] + (lengths[grown] - slack * self.cent)
            best, via = through.max(axis=1), grown[through.argmax(axis=1)]
            grown = np.flatnonzero(best > lengths)
            lengths[grown] = best[grown]
            onward.update(zip(grown.tolist(), via[grown].tolist(), strict=True))
            if grown.size and (ring := _ring(onward, int(grown[lengths[grown].argmax()]))):
                return lengths, ring
        return lengths, []

    def _total(self, lengths: Array, slack: int) -> int:
        total = 0
        for node in self.nodes:
            longest = (self._arcs_from(node) + lengths).max(axis=1) - slack * self.cent
            cent = self.housing.problem.cent * int(self.housing.per_weight[node[0]])
            total += sum(-(-length // cent) for length in longest.tolist() if length > 0)
        return total


def _ring(onward: dict[int, int], node: int) -> list[int]:
    """The cycle that the walk from a node runs into, if it does."""
    visited: dict[int, int] = {}
    while node in onward and node not in visited:
        visited[node] = len(visited)
        node = onward[node]
    return list(visited)[visited[node] :] if node in visited else []
