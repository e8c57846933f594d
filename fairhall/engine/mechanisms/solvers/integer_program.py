"""Linear programs in which some or all variables are whole numbers, solved by HiGHS."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fairhall.engine.mechanisms.clock import Clock

Array = NDArray[Any]

_OPTIMAL, _INFEASIBLE = 0, 2  # SciPy's statuses


class Solution(NamedTuple):
    values: Array | None  # the best that were found, by variable
    finished: bool  # the values are optimal within the gap, or it is proved that there are none
    bound: float = -math.inf  # proved by branching: no values cost less
    nodes: int = 0  # of branch and bound

    @property
    def rounded(self) -> Array | None:
        return None if self.values is None else self.values.round().astype(int)


class Program:
    """Variables are numbered from 0, in the order in which they are added."""

    def __init__(self) -> None:
        self._variables: list[tuple[float, float, float, bool]] = []  # lower, upper, cost, whole
        self._limits: list[tuple[float, float]] = []  # the least and the most of each row
        self._rows: list[int] = []
        self._columns: list[int] = []
        self._factors: list[float] = []

    def variable(self, upper: float, lower: float = 0, cost: float = 0, whole: bool = True) -> int:
        self._variables.append((lower, upper, cost, whole))
        return len(self._variables) - 1

    def variables(self, count: int, upper: float, cost: float = 0, whole: bool = True) -> Array:
        """So many alike, each 0 or more."""
        self._variables += [(0, upper, cost, whole)] * count
        return np.arange(len(self._variables) - count, len(self._variables))

    def require(
        self, terms: Mapping[int, float], least: float = -math.inf, most: float = math.inf
    ) -> None:
        """That a sum lies within limits. `terms` has the factor of each variable in it."""
        self._rows += [len(self._limits)] * len(terms)
        self._columns += terms.keys()
        self._factors += terms.values()
        self._limits.append((least, most))

    def require_each(
        self, *terms: tuple[ArrayLike, Array, ArrayLike], least: ArrayLike = -math.inf, most: Array
    ) -> None:
        """A sum for each entry of `most`. `terms` are arrays of (which sum, variable, factor)."""
        for some in terms:
            sums, variables, factors = (part.ravel() for part in np.broadcast_arrays(*some))
            self._rows += (len(self._limits) + sums).tolist()
            self._columns += variables.tolist()
            self._factors += factors.tolist()
        self._limits += zip(np.full(len(most), least).tolist(), most.tolist(), strict=True)

    def minimise(
        self, *, nodes: int | None = None, gap: float | None = None, clock: Clock | None = None
    ) -> Solution:
        """Searches at most so many nodes, until the cost is within a relative gap of the least.

        A count of nodes makes a run repeat. The clock is a backstop, and notes if it was needed.
        """
        if clock and not clock.has_time():
            return Solution(None, finished=False)
        if not self._variables:  # which SciPy refuses
            feasible = all(least <= 0 <= most for least, most in self._limits)
            return Solution(np.zeros(0) if feasible else None, finished=True)
        # SciPy takes longer to load than most rounds take to solve, and most need no program.
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import coo_array

        lower, upper, costs, whole = np.array(self._variables, float).T
        least, most = np.array(self._limits, float).reshape(-1, 2).T
        matrix = coo_array((self._factors, (self._rows, self._columns)), (len(most), len(costs)))
        seconds = clock.search.seconds_left if clock else None
        limits = {"node_limit": nodes, "mip_rel_gap": gap, "time_limit": seconds}
        options: Any = {name: limit for name, limit in limits.items() if limit is not None}
        answer = milp(
            costs,
            integrality=whole.astype(int),
            bounds=Bounds(lower, upper),
            constraints=LinearConstraint(matrix.tocsr(), least, most),
            options=options,
        )
        finished = answer.status in (_OPTIMAL, _INFEASIBLE)
        if clock and not finished:
            clock.has_time()
        bound = -math.inf if answer.mip_dual_bound is None else answer.mip_dual_bound
        return Solution(answer.x, finished, bound, answer.mip_node_count or 0)
