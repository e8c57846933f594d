"""A proof of Pareto optimality: weights and seat prices under which no move pays.

A move pays `w_t * won - c_t + glad - (w_s * lost - c_s)`. Every weight is at least 1, and a price
is 0 where a seat is empty, so the moves of an improvement would pay at least 1 in all.
"""

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array

from fairhall.engine.mechanisms.communities.checks.pareto import Moves
from fairhall.engine.mechanisms.communities.problem import Floats, Ints

MOVES_AT_A_TIME = 1_000
MOST_PROGRAMS = 200
TOLERANCE = 1e-7


def prove_optimal(moves: Moves) -> bool:
    """False means only that no proof was found."""
    n = len(moves.empty_seats)
    matrix, glad = _payments(moves), moves.glad.astype(float)
    bounds = [(1.0, None)] * n + [(0.0, 0.0 if seats else None) for seats in moves.empty_seats]
    unknowns = np.repeat([1.0, 0.0], n)
    heeded = np.zeros(len(moves), bool)
    for _ in range(MOST_PROGRAMS):
        pays = matrix @ unknowns + glad
        (paying,) = np.nonzero((pays > TOLERANCE) & ~heeded)
        if not len(paying):
            return _is_beyond_rounding(moves, pays, abs(matrix) @ unknowns)
        heeded[_worst(moves, paying, pays)] = True
        (rows,) = np.nonzero(heeded)
        fit = linprog(  # type: ignore[call-overload]  # its stubs lack sparse matrices
            np.ones(2 * n), A_ub=matrix[rows], b_ub=-glad[rows], bounds=bounds
        )
        if not fit.success:
            return False
        unknowns = np.asarray(fit.x)
    return False


def _payments(moves: Moves) -> csr_array:
    """A row for each move; a column for each weight, then for each price."""
    n, ones = len(moves.empty_seats), np.ones(len(moves))
    entries = np.column_stack([moves.won, -moves.lost, -ones, ones])
    columns = np.column_stack([moves.target, moves.source, n + moves.target, n + moves.source])
    starts = 4 * np.arange(len(moves) + 1)
    return csr_array((entries.ravel(), columns.ravel(), starts), shape=(len(moves), 2 * n))


def _worst(moves: Moves, paying: Ints, pays: Floats) -> Ints:
    """The moves that pay most, one for each pair of communities, since the rest often repeat it."""
    paying = paying[np.argsort(-pays[paying], kind="stable")]
    pairs = moves.source[paying] * len(moves.empty_seats) + moves.target[paying]
    firsts = np.sort(np.unique(pairs, return_index=True)[1])
    return paying[firsts[:MOVES_AT_A_TIME]]


def _is_beyond_rounding(moves: Moves, pays: Floats, magnitudes: Floats) -> bool:
    """Whether all that the solver and floating point may have let through stays well under 1."""
    most = np.zeros(moves.student.max() + 1)
    np.maximum.at(most, moves.student, pays + 4 * np.finfo(float).eps * magnitudes)
    return bool(most.sum() < 0.5)
