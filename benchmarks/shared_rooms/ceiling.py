"""A bound on the utility of any assignment of doubles. It tells a weak result from an easy round.

Put a price on each kind of bed, and let students and pairs of friends buy what they like best,
however many beds there are. At any prices of 0 or more, what they keep plus the price of all beds
is at least the utility of every assignment. Prices that clear the market make this bound tight.
"""

from collections import Counter

import numpy as np
import rustworkx
from numpy.typing import NDArray

from benchmarks.shared_rooms.literal_captwo import friendships
from fairhall.engine.mechanisms.shared_rooms.problem import Problem

Floats = NDArray[np.float64]
Indexes = NDArray[np.int64]

PRICE_STEPS, FIRST_STEP, TIE_BREAK = 400, 0.03, 0.004  # the last two in utility, from ranks
WHOLE = 10_000  # rustworkx takes whole weights


def utility_ceiling(problem: Problem) -> float:
    beds = Counter(
        (room.room_class, room.pool) for room in problem.rooms for _ in range(room.capacity)
    )
    supply = np.array(list(beds.values()), dtype=float)
    values = np.array(
        [
            [s.class_values.get(c, 0) if pool in (None, s.pool) else -np.inf for c, pool in beds]
            for s in problem.students
        ]
    )
    values = values / problem.scale
    edges = np.array(friendships(problem) if problem.sign > 0 else [], dtype=int).reshape(-1, 2)
    together = values[edges].sum(axis=1) + 2 * problem.friend_weight / problem.scale
    prices, pairs, bounds = np.zeros(len(supply)), edges[:0], []
    for _ in range(2):  # first with everyone alone, then with the pairs that those prices form
        prices = _adjust(prices, supply, values, pairs)
        alone = (values - prices).max(axis=1)
        surplus = (together - 2 * prices).max(axis=1) - alone[edges].sum(axis=1)
        pairs, gained = _best_pairs(edges, surplus)
        bounds.append(float(prices @ supply + alone.sum() + gained))
    return min(bounds)


def _adjust(prices: Floats, supply: Floats, values: Floats, pairs: Indexes) -> Floats:
    """Raise the price of what too many want, and lower the rest, in ever smaller steps."""
    singles = np.delete(values, pairs.ravel(), axis=0)
    buyers = np.vstack([values[pairs].mean(axis=1), singles])
    buyers += TIE_BREAK * np.random.default_rng(0).random(buyers.shape)
    heads = np.repeat([2, 1], [len(pairs), len(singles)])
    for step in np.linspace(FIRST_STEP, 0, PRICE_STEPS):
        demand = np.bincount((buyers - prices).argmax(axis=1), heads, minlength=len(supply))
        prices = np.maximum(0, prices + step * np.minimum(demand / supply - 1, 1))
    return prices


def _best_pairs(edges: Indexes, surplus: Floats) -> tuple[Indexes, float]:
    weights = np.ceil(surplus * WHOLE)  # rounding up keeps the bound
    graph: rustworkx.PyGraph[None, int] = rustworkx.PyGraph()
    graph.extend_from_weighted_edge_list(
        [(i, k, int(weight)) for (i, k), weight in zip(edges.tolist(), weights, strict=True)]
    )
    pairs = sorted(rustworkx.max_weight_matching(graph, weight_fn=int))
    gained = sum(graph.get_edge_data(*pair) for pair in pairs) / WHOLE
    return np.array(pairs, dtype=int).reshape(-1, 2), gained
