"""Rooms of any size: the fewest Pareto-envious students, and then the most utility."""

from mechanisms.interface import Result, Search
from mechanisms.shared_rooms.method.pipeline import assign
from mechanisms.shared_rooms.options import Options
from mechanisms.shared_rooms.problem import Problem


def solve(problem: Problem, options: Options, search: Search) -> Result:
    return assign(problem, search)
