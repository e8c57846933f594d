"""Maximum matching in a general graph (Edmonds, Paths, Trees, and Flowers)."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

UNMATCHED = -1

Neighbours = Callable[[int], Iterable[int]]


@dataclass(frozen=True)
class Matching:
    """A maximum matching with its Gallai-Edmonds decomposition."""

    mate: list[int]
    inner: set[int]  # the Tutte set
    odd_components: dict[int, list[int]]  # each by its one vertex that is not matched inside it


def maximum_matching(
    size: int, neighbours: Neighbours, start: Sequence[tuple[int, int]] = ()
) -> Matching:
    """Match vertices 0 to `size` - 1, beginning with the disjoint edges `start`.

    A tree in which the search fails can never be of use again and is dropped for good, so that
    all failures together cost one pass over the graph.
    """
    forest = _Forest(size, neighbours)
    for one, other in start:
        forest.mate[one], forest.mate[other] = other, one
    for root in range(size):
        if forest.mate[root] == UNMATCHED:
            forest.search(root)
    components: dict[int, list[int]] = {}
    for v, label in enumerate(forest.label):
        if label == _DROPPED_OUTER:
            components.setdefault(forest.base_of(v), []).append(v)
    inner = {v for v, label in enumerate(forest.label) if label == _DROPPED_INNER}
    return Matching(forest.mate, inner, components)


_UNSEEN, _OUTER, _INNER, _DROPPED_OUTER, _DROPPED_INNER = range(5)


class _Forest:
    def __init__(self, size: int, neighbours: Neighbours) -> None:
        self.neighbours = neighbours
        self.mate = [UNMATCHED] * size
        self.label = [_UNSEEN] * size
        self.parent = [UNMATCHED] * size  # the next vertex on an alternating path to the root
        self.base = list(range(size))  # disjoint sets: each blossom under its base

    def base_of(self, v: int) -> int:
        base = self.base
        while base[v] != v:
            base[v] = base[base[v]]
            v = base[v]
        return v

    def search(self, root: int) -> None:
        tree = [root]
        if self._grow(tree):
            for v in tree:
                self.label[v], self.base[v] = _UNSEEN, v
        else:
            for v in tree:
                self.label[v] = _DROPPED_OUTER if self.label[v] == _OUTER else _DROPPED_INNER

    def _grow(self, tree: list[int]) -> bool:
        """Grow the tree from its root until a path augments the matching, or none can."""
        mate, label = self.mate, self.label
        label[tree[0]] = _OUTER
        queue = deque(tree)
        while queue:
            v = queue.popleft()
            for w in self.neighbours(v):
                if label[w] == _UNSEEN:
                    self.parent[w] = v
                    if mate[w] == UNMATCHED:
                        self._augment(w)
                        return True
                    label[w], label[mate[w]] = _INNER, _OUTER
                    tree += (w, mate[w])
                    queue.append(mate[w])
                elif label[w] == _OUTER and self.base_of(v) != self.base_of(w):
                    queue += self._shrink(v, w)
        return False

    def _augment(self, w: int) -> None:
        while w != UNMATCHED:
            v = self.parent[w]
            following = self.mate[v]
            self.mate[v], self.mate[w] = w, v
            w = following

    def _shrink(self, one: int, other: int) -> list[int]:
        """Make a blossom of the cycle that this edge closes. Returns the new outer vertices."""
        top = self._common_base(one, other)
        cycle: list[int] = []
        for v, w in ((one, other), (other, one)):
            while self.base_of(v) != top:
                self.parent[v], w = w, self.mate[v]
                cycle += (v, w)
                v = self.parent[w]
        turned = [v for v in cycle if self.label[v] == _INNER]
        for v in cycle:
            self.label[v] = _OUTER
            self.base[self.base_of(v)] = top
        return turned

    def _common_base(self, v: int, w: int) -> int:
        seen = set()
        while True:
            if v != UNMATCHED:
                v = self.base_of(v)
                if v in seen:
                    return v
                seen.add(v)
                v = UNMATCHED if self.mate[v] == UNMATCHED else self.parent[self.mate[v]]
            v, w = w, v
