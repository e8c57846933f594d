"""The cheapest assignment above given floors, when students may be split."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array

from fairhall.engine.mechanisms.clock import Clock
from fairhall.engine.mechanisms.communities.problem import Floats, Ints

PENALTY = 1e4  # for each unit over a quota or under a floor, which keeps every program feasible
TOLERANCE = 1e-7
LARGEST_UNSAMPLED = 1_500  # students
SAMPLE = 4  # one student in so many


class _Solution(NamedTuple):
    shares: Floats
    priced: Floats  # the costs, with the duals of the quotas and floors
    is_penalised: bool


class Relaxation:
    """A linear program with a variable for each community and student, of which few are used.

    It is solved over the pairs that have ever looked useful, adding those that its duals favour.
    In a large round the duals of a sample choose the first pairs, and leave most students just one.
    """

    def __init__(self, cost: Floats, merit: Floats, quota: Ints | Floats) -> None:
        self.cost, self.merit, self.quota = cost, merit, quota
        self.offered = np.zeros(cost.shape, bool)
        self.duals = np.zeros((2, len(cost), 1))

    def vertex(self, floors: Floats, clock: Clock) -> Floats | None:
        """Each community's share of each student. None if the floors are out of reach."""
        if not self.offered.any():
            self._start(floors, clock)
        while clock.has_time() and (solution := self._solve(floors, clock.search.seconds_left)):
            priced = solution.priced
            saving = priced.min(axis=0, where=self.offered, initial=np.inf) - priced.min(axis=0)
            if saving.max() < TOLERANCE:
                return None if solution.is_penalised else solution.shares
            keenest = np.argsort(-saving, kind="stable")[:LARGEST_UNSAMPLED]
            keenest = keenest[saving[keenest] >= TOLERANCE]
            self.offered[priced[:, keenest].argmin(axis=0), keenest] = True
        return None

    def _start(self, floors: Floats, clock: Clock) -> None:
        m = self.cost.shape[1]
        if m > LARGEST_UNSAMPLED:
            size = m // SAMPLE
            sample = Relaxation(self.cost[:, :size], self.merit[:, :size], self.quota * size / m)
            sample.vertex(floors * size / m, clock)
            self.duals = sample.duals
        priced = self._priced()
        regret = priced - priced.min(axis=0)
        closest = np.argsort(regret, axis=None, kind="stable")
        self.offered.flat[closest[: m + 2 * min(m, LARGEST_UNSAMPLED)]] = True
        self.offered[regret.argmin(axis=0), np.arange(m)] = True

    def _priced(self) -> Floats:
        seat, floor = self.duals
        return np.asarray(self.cost - seat + floor * self.merit)

    def _solve(self, floors: Floats, seconds: float) -> _Solution | None:
        """Students who are offered one community are left out, and take up its quota and floor."""
        n, has_choice = len(floors), self.offered.sum(axis=0) > 1
        fixed, open_ = self.offered & ~has_choice, self.offered & has_choice
        community, student = np.nonzero(open_[:, has_choice])
        pairs, ones, limits = np.arange(len(student)), np.ones(len(student)), np.arange(2 * n)
        # Rows: each size, then each total. Columns: the pairs, then what is fined in each row.
        entries = np.concatenate([ones, -self.merit[open_], -np.ones(2 * n)])
        rows = np.concatenate([community, n + community, limits])
        columns = np.concatenate([pairs, pairs, len(pairs) + limits])
        room = [self.quota - fixed.sum(axis=1), self.merit.sum(axis=1, where=fixed) - floors]
        fit = linprog(  # type: ignore[call-overload]  # its stubs lack sparse matrices
            np.concatenate([self.cost[open_], np.full(2 * n, PENALTY)]),
            A_ub=csr_array((entries, (rows, columns))),
            b_ub=np.concatenate(room),
            A_eq=csr_array((ones, (student, pairs)), shape=(has_choice.sum(), len(pairs) + 2 * n)),
            b_eq=np.ones(has_choice.sum()),
            method="highs-ipm",  # its crossover ends at a vertex
            options={"presolve": False, "time_limit": seconds},
        )
        if not fit.success:
            return None
        self.duals = fit.ineqlin.marginals.reshape(2, n, 1)
        shares = fixed.astype(float)
        shares[open_] = fit.x[: len(pairs)]
        return _Solution(shares, self._priced(), fit.x[len(pairs) :].max() > TOLERANCE)
