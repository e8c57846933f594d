"""Calls of HiGHS. SciPy takes longer to load than most rounds to solve, so this loads on demand."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from fairhall.engine.mechanisms.rent_division.method.programs import Program
from fairhall.engine.mechanisms.rent_division.problem import Array

_INFEASIBLE = 2


def maximise(
    goal: Array,
    variables: Array,
    factors: Array,
    limits: Array,
    lower: Array,
    weights: Array,
    total: int | None,
) -> Array | None:
    """A linear program with two terms a row and, if given, a weighted total. None if infeasible."""
    rows = np.repeat(np.arange(len(limits)), 2)
    matrix = coo_array((factors.ravel(), (rows, variables.ravel())), (len(limits), len(goal)))
    constraints = [LinearConstraint(matrix.tocsr(), -np.inf, limits)]
    if total is not None:
        constraints.append(LinearConstraint(weights[None], total, total))
    solved = milp(-goal, bounds=Bounds(lower, np.inf), constraints=constraints)
    if solved.status not in (0, _INFEASIBLE):
        raise RuntimeError(f"The program of rents ended with: {solved.message}")
    return solved.x


def minimise(program: Program, nodes: int, gap: float, seconds: float) -> tuple[Array | None, bool]:
    """The best solution found, and whether the search ran to its end."""
    rows = [r for r, terms in enumerate(program.rows) for _ in terms]
    columns = [variable for terms in program.rows for variable in terms]
    factors = [factor for terms in program.rows for factor in terms.values()]
    matrix = coo_array((factors, (rows, columns)), (len(program.rows), len(program.costs)))
    solved = milp(
        program.costs,
        integrality=np.array(program.whole, int),
        bounds=Bounds(program.lower, program.upper),
        constraints=LinearConstraint(matrix.tocsr(), program.least, program.most),
        options={"node_limit": nodes, "mip_rel_gap": gap, "time_limit": seconds},
    )
    return solved.x, solved.status in (0, _INFEASIBLE)
