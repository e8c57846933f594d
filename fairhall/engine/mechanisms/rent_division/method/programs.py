"""Small integer programs, ended by a count of nodes and, as a backstop, by the clock."""

import math
from dataclasses import dataclass, field
from pkgutil import resolve_name

from fairhall.engine.mechanisms.clock import Clock
from fairhall.engine.mechanisms.rent_division.problem import Array


@dataclass
class Program:
    costs: list[float] = field(default_factory=list)
    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    whole: list[bool] = field(default_factory=list)
    rows: list[dict[int, float]] = field(default_factory=list)
    least: list[float] = field(default_factory=list)
    most: list[float] = field(default_factory=list)

    def variable(self, upper: float, lower: float = 0, cost: float = 0, whole: bool = True) -> int:
        self.costs.append(cost)
        self.lower.append(lower)
        self.upper.append(upper)
        self.whole.append(whole)
        return len(self.costs) - 1

    def require(
        self, terms: dict[int, float], least: float = -math.inf, most: float = math.inf
    ) -> None:
        self.rows.append(terms)
        self.least.append(least)
        self.most.append(most)


class Solver(Clock):
    """A clock under which programs are solved."""

    def minimise(self, program: Program, nodes: int, gap: float = 0) -> Array | None:
        """The best solution found within the limits, rounded to whole numbers."""
        if not self.has_time():
            return None
        minimise = resolve_name("fairhall.engine.mechanisms.rent_division.method.highs:minimise")
        solution, ended = minimise(program, nodes, gap, self.search.seconds_left)
        if not ended:
            self.has_time()
        return None if solution is None else solution.round().astype(int)
