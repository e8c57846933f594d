"""The integer program that gives rooms to pools, for when simple counting cannot tell."""

import math
from collections import Counter
from collections.abc import Mapping

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from fairhall.engine.mechanisms.shared_rooms.method.stock import Demand, Grants, Need, Size, Stock

NODE_LIMIT = 2_000  # counted work, so that a run repeats


def house_most(stock: Stock, must: Demand, may: Demand) -> Grants | None:
    """Grants that house all of `must` and the most of `may`."""
    program = _Program(stock, must, may)
    for need in may:
        program.costs[program.extra[need]] = -1
    return program.solve(gap=0)


def nearest(stock: Stock, must: Demand, wished: Grants) -> Grants | None:
    """Grants that house all of `must` and take few rooms beyond those wished for."""
    program = _Program(stock, must, Counter())
    for (pool, size), column in program.granted.items():
        beyond = program.add_variable(math.inf, cost=1)
        program.add_limit({column: 1, beyond: -1}, wished[pool][size])
    return program.solve(gap=0.9)


class _Program:
    def __init__(self, stock: Stock, must: Demand, may: Demand) -> None:
        self.costs: list[int] = []
        self.ceilings: list[float] = []
        self.rows: list[Mapping[int, int]] = []
        self.limits: list[int] = []
        self.pools = list(dict.fromkeys(need.pool for need in (*must, *may)))
        self.granted: dict[tuple[str, Size], int] = {
            (pool, size): self.add_variable(count)
            for pool in self.pools
            for size, count in stock.open.items()
        }
        self.extra = {need: self.add_variable(count) for need, count in may.items()}
        for size, count in stock.open.items():
            self.add_limit({self.granted[pool, size]: 1 for pool in self.pools}, count)
        for pool in self.pools:
            for access in (False, True):
                sizes = (size for size in stock.open if size.accessible >= access)
                needs = (Need(pool, True), Need(pool, access))
                beds = {self.granted[pool, size]: -size.beds for size in sizes}
                heads = {self.extra[need]: 1 for need in needs if need in may}
                self.add_limit(beds | heads, -stock.shortfall(must, pool, access))

    def add_variable(self, ceiling: float, cost: int = 0) -> int:
        self.costs.append(cost)
        self.ceilings.append(ceiling)
        return len(self.costs) - 1

    def add_limit(self, terms: Mapping[int, int], limit: int) -> None:
        self.rows.append(terms)
        self.limits.append(limit)

    def solve(self, gap: float) -> Grants | None:
        entries = [(n, *term) for n, terms in enumerate(self.rows) for term in terms.items()]
        if not entries:
            return {} if min(self.limits, default=0) >= 0 else None
        rows, columns, factors = np.array(entries).T
        matrix = coo_array((factors, (rows, columns)), shape=(len(self.rows), len(self.costs)))
        result = milp(
            self.costs,
            integrality=np.ones(len(self.costs), dtype=np.int64),
            bounds=Bounds(0, self.ceilings),
            constraints=LinearConstraint(matrix, ub=self.limits),
            options={"mip_rel_gap": gap, "node_limit": NODE_LIMIT},
        )
        if result.x is None:
            return None
        grants: Grants = {pool: Counter() for pool in self.pools}
        for (pool, size), column in self.granted.items():
            if count := round(result.x[column]):
                grants[pool][size] = count
        return grants
