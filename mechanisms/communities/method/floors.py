"""Give students their wishes, above a floor under each community's total that envy raises.

This serves where communities score nearly alike, so that weights make students stampede. The
duals of the linear program are weights under which the rounded vertex is Pareto optimal.
"""

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array, vstack

from mechanisms.communities.method.clock import Clock
from mechanisms.communities.method.draw import Draw
from mechanisms.communities.method.envy import Envy
from mechanisms.communities.method.flows import cheapest, whole
from mechanisms.communities.problem import Floats, Ints

MOST_PAIRS = 100_000
MOST_PROGRAMS = 20
TOLERANCE = 1e-6


def search(draw: Draw, round_robin: Ints, clock: Clock) -> Ints | None:
    """A quota-EF1, Pareto optimal assignment, if one is met. There must be seats for all."""
    if draw.n * draw.m > MOST_PAIRS:
        return None
    scale = abs(draw.score).max(axis=1).clip(min=1)
    merit = draw.score / scale[:, None]
    cost = draw.rank - merit / 10
    floors = Envy.of(draw, round_robin).totals / scale
    floors -= 0.02 * abs(floors)
    for _ in clock.tries(MOST_PROGRAMS, "Raising the weakest intakes", 0.5, 0.9):
        shares = _relax(cost, merit, floors, draw.quota, clock)
        if shares is None:
            floors -= 0.005 * abs(floors)
            continue
        places = _round(shares, cost)
        envy = Envy.of(draw, places)
        if not envy.pairs:
            return places
        excess = envy.excess.max(axis=1)
        floors = np.where(excess > 0, (envy.totals + excess) / scale + 0.1, floors)
    return None


def _relax(cost: Floats, merit: Floats, floors: Floats, quota: Ints, clock: Clock) -> Floats | None:
    """The cheapest vertex at which students may be split, or None if the floors are too high."""
    community, student = (grid.ravel() for grid in np.indices(cost.shape))
    pair, ones = np.arange(cost.size), np.ones(cost.size)
    sizes, totals = (csr_array((data, (community, pair))) for data in (ones, merit.ravel()))
    fit = linprog(
        cost.ravel(),
        A_ub=vstack([sizes, -totals]),
        b_ub=np.concatenate([quota, -floors]),
        A_eq=csr_array((ones, (student, pair))),
        b_eq=np.ones(cost.shape[1]),
        method="highs-ds",
        options={"time_limit": clock.search.seconds_left},
    )
    return np.reshape(fit.x, cost.shape) if fit.success else None


def _round(shares: Floats, cost: Floats) -> Ints:
    """Uses only pairs that the vertex uses, and takes each size to its floor or its ceiling."""
    student, community = np.nonzero(TOLERANCE / shares.shape[1] < shares.T)
    sizes = shares.sum(axis=1)
    least, most = np.floor(sizes + TOLERANCE), np.ceil(sizes - TOLERANCE)
    costs = whole(cost[community, student])
    taken = cheapest(student, community, costs, least.astype(np.int64), most.astype(np.int64))
    return community[taken]
