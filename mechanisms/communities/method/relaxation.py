"""The cheapest assignment above given floors, when students may be split."""

import numpy as np
from scipy.optimize import OptimizeResult, linprog
from scipy.sparse import csr_array

from mechanisms.communities.method.clock import Clock
from mechanisms.communities.problem import Floats, Ints

FINE = 1e4  # for a unit of shortfall below a floor, which keeps every program feasible
TOLERANCE = 1e-7


class Relaxation:
    """A linear program with a variable for each community and student, of which few are used.

    It is solved over the pairs that have ever looked useful, adding those that its duals favour.
    """

    def __init__(self, cost: Floats, merit: Floats, quota: Ints, feasible: Ints) -> None:
        self.cost, self.merit, self.quota = cost, merit, quota
        self.offered = np.zeros(cost.shape, bool)
        self.offered[feasible, np.arange(len(feasible))] = True
        np.put_along_axis(self.offered, np.argsort(cost, axis=0, kind="stable")[:3], True, axis=0)

    def vertex(self, floors: Floats, clock: Clock) -> Floats | None:
        """Each community's share of each student. None if the floors are out of reach."""
        n = len(floors)
        while clock.has_time() and (fit := self._solve(floors, clock.search.seconds_left)).success:
            seat, floor = fit.ineqlin.marginals.reshape(2, n, 1)
            reduced = self.cost - seat + floor * self.merit - fit.eqlin.marginals
            reduced[self.offered] = 0
            if reduced.min() > -TOLERANCE:
                shares = np.zeros(self.cost.shape)
                shares[self.offered] = fit.x[:-n]
                return shares if fit.x[-n:].max() < TOLERANCE else None
            best = np.zeros_like(self.offered)
            np.put_along_axis(best, np.argsort(reduced, axis=0, kind="stable")[:2], True, axis=0)
            self.offered |= best & (reduced <= -TOLERANCE)
        return None

    def _solve(self, floors: Floats, seconds: float) -> OptimizeResult:
        (n, m), (community, student) = self.cost.shape, np.nonzero(self.offered)
        pairs, ones, each = np.arange(len(student)), np.ones(len(student)), np.arange(n)
        # Rows: each size, then each total. Columns: the pairs, then each shortfall.
        entries = np.concatenate([ones, -self.merit[self.offered], -np.ones(n)])
        rows = np.concatenate([community, n + community, n + each])
        columns = np.concatenate([pairs, pairs, len(pairs) + each])
        return linprog(  # type: ignore[call-overload, no-any-return]  # its stubs lack sparse
            np.concatenate([self.cost[self.offered], np.full(n, FINE)]),
            A_ub=csr_array((entries, (rows, columns))),
            b_ub=np.concatenate([self.quota, -floors]),
            A_eq=csr_array((ones, (student, pairs)), shape=(m, len(pairs) + n)),
            b_eq=np.ones(m),
            method="highs-ipm",  # its crossover ends at a vertex
            options={"presolve": False, "time_limit": seconds},
        )
