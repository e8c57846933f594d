"""An exact solver for one kind of linear system. Floating-point solvers misjudge its ties."""

import numpy as np

from fairhall.engine.mechanisms.room_blocks.problem import Array


def has_positive_solution(matrix: Array) -> bool:
    """Whether some y, above 0 in every entry, makes `matrix @ y` at least 0 in every entry."""
    # A great enough weight on a column without a negative entry settles the rows where it is not 0.
    while (settled := (matrix[:, (matrix >= 0).all(axis=0)] > 0).any(axis=1)).any():
        matrix = matrix[~settled]
    if not len(matrix):
        return True
    # Few rows bind, so each is taken in only once a solution breaks it.
    matrix = matrix.astype(object)
    binding: list[int] = []
    while (solution := _solve(matrix[binding])) is not None:
        sums = matrix @ solution
        if sums.min() >= 0:
            return True
        binding.append(int(sums.argmin()))
    return False


def _solve(matrix: Array) -> Array | None:
    """A whole solution, by the dual simplex method on y = 1 + z with Bland's rule.

    Row r of the table reads: scale * basic[r] = table[r, :-1] @ nonbasic + table[r, -1].
    """
    rows, columns = matrix.shape
    table = np.column_stack([matrix, matrix.sum(axis=1)])
    nonbasic, basic, scale = np.arange(columns), columns + np.arange(rows), 1
    while len(broken := np.flatnonzero(table[:, -1] < 0)):
        r = broken[basic[broken].argmin()]
        if not len(helpful := np.flatnonzero(table[r, :-1] > 0)):
            return None
        c = helpful[nonbasic[helpful].argmin()]
        pivot, solved = table[r, c], -table[r]
        solved[c] = scale
        factors = table[:, c].copy()
        table[:, c] = 0
        table = (pivot * table + factors[:, None] * solved) // scale
        table[r], scale = solved, pivot
        basic[r], nonbasic[c] = nonbasic[c], basic[r]
    values = np.full(columns + rows, scale, object)
    values[basic] += table[:, -1]
    return values[:columns]
