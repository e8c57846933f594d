"""Two published methods on SciPy's HiGHS, and ours, each timed from a problem to its answer.

    python -m benchmarks.rent_division.programs METHOD FOLDER [KEY=VALUE]...

Both need as many rooms as groups. The answer goes to METHOD.json in the folder.
"""

import json
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, linear_sum_assignment, milp
from scipy.sparse import coo_array

from benchmarks.measuring import measure_call
from fairhall.engine.mechanisms import runner
from fairhall.engine.mechanisms.interface import Search
from fairhall.engine.mechanisms.rent_division.kind import GROUP_RENT, RENT_DIVISION
from fairhall.engine.mechanisms.rent_division.problem import Array, Problem, fitting
from fairhall.engine.spreadsheets.linking import read_input

Term = tuple[Array, Array, Array | int]  # rows, variables and factors


class Matching:
    """The assignment with the largest total value, room by room, in units of money."""

    def __init__(self, problem: Problem) -> None:
        kinds, groups = [room.kind for room in problem.rooms], problem.groups
        self.sizes = np.array([len(group.members) for group in groups])
        self.group = np.repeat(np.arange(len(groups)), self.sizes)
        members = [i for group in groups for i in group.members]
        self.values = problem.values[members][:, [kind.value_class for kind in kinds]] / 100
        self.sums = np.add.reduceat(self.values, np.cumsum(self.sizes) - self.sizes)
        self.fit = fitting([group.needs for group in groups], kinds)
        self.own = linear_sum_assignment(np.where(self.fit, -self.sums, np.inf))[1]


def algorithm_1(job: runner.Job) -> dict[str, float]:
    """Ghodsi et al., Rent Division Among Groups: a variable for each student in each room."""
    matching = Matching(job.problem)
    values, group, rooms = matching.values, matching.group, len(matching.own)
    student, room = np.nonzero(matching.fit[group])
    pairs = np.arange(len(student))
    shares, width = rooms + pairs, rooms + len(pairs)  # the rents come first
    at_home = room == matching.own[group[student]]
    own_share, own_value = shares[at_home], values[student, room][at_home]

    offers, offer = np.unique(group[student] * rooms + room, return_inverse=True)
    adding = [(offer, shares, 1), (np.arange(len(offers)), offers % rooms, -1)]
    envy = [(pairs, own_share[student], 1), (pairs, shares, -1)]
    costs, upper = np.zeros(width), np.full(width, np.inf)
    costs[own_share], upper[own_share] = -1, own_value
    constraints = [
        _rows(adding, width, 0, np.zeros(len(offers))),
        _rows(envy, width, -np.inf, own_value[student] - values[student, room]),
    ]
    return {"total-rent": -_minimum(costs, upper, constraints)}


def spliddit(job: runner.Job) -> dict[str, float]:
    """Gal et al., Which Is the Fairest (Rent Division) of Them All?: a row a group and room."""
    matching = Matching(job.problem)
    own, rooms = matching.own, len(matching.own)
    group, room = np.nonzero(matching.fit)
    pairs, each, width = np.arange(len(group)), np.arange(rooms), rooms + 1  # the margin is last
    worth, total = matching.sums[each, own], job.problem.total / 100
    envy = [(pairs, own[group], 1), (pairs, room, -1)]
    margins: list[Term] = [(each, own, 1), (each, np.full(rooms, rooms), matching.sizes)]
    constraints = [
        _rows(envy, width, -np.inf, worth[group] - matching.sums[group, room]),
        _rows(margins, width, -np.inf, worth),
        _rows([(np.zeros(rooms, int), each, 1)], width, total, np.array([total])),
    ]
    costs = np.append(np.zeros(rooms), -1)
    return {"min-utility": -_minimum(costs, np.full(width, np.inf), constraints)}


def fairhall(job: runner.Job) -> dict[str, float]:
    """With every share worked out and the result checked, which the others are spared."""
    metrics = runner.solve(job, Search()).report["metrics"]
    return {key: metrics[key] for key in ("total-rent", "min-utility")}


METHODS: dict[str, Callable[[runner.Job], dict[str, float]]] = {
    method.__name__: method for method in (algorithm_1, spliddit, fairhall)
}


def _rows(terms: Sequence[Term], width: int, least: float, most: Array) -> LinearConstraint:
    rows, variables = (np.concatenate([term[n] for term in terms]) for n in (0, 1))
    factors = np.concatenate([np.broadcast_to(factor, len(own)) for own, _, factor in terms])
    matrix = coo_array((factors, (rows, variables)), (len(most), width))
    return LinearConstraint(matrix.tocsr(), least, most)


def _minimum(costs: Array, upper: Array, constraints: list[LinearConstraint]) -> float:
    solved = milp(costs, bounds=Bounds(-np.inf, upper), constraints=constraints)
    if solved.fun is None:
        raise RuntimeError(solved.message)
    return float(solved.fun)


def main(method: str, folder: str, *options: str) -> None:
    files = [(path.name, path.read_bytes()) for path in Path(folder).glob("*.csv")]
    tables = read_input(files, RENT_DIVISION.tables).tables
    job = runner.prepare(tables, GROUP_RENT.key, dict(text.split("=") for text in options))
    resolve_name(GROUP_RENT.algorithm)  # loading it is start-up, as loading SciPy is
    answer, cost = measure_call(lambda: METHODS[method](job))
    Path(folder, f"{method}.json").write_text(json.dumps(answer | {"cpu": cost.cpu}))


if __name__ == "__main__":
    main(*sys.argv[1:])
