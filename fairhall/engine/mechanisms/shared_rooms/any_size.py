"""Rooms of any size: the fewest Pareto-envious students, and then the most utility."""

from fairhall.engine.mechanisms.interface import Result, Search
from fairhall.engine.mechanisms.shared_rooms.method.pipeline import assign
from fairhall.engine.mechanisms.shared_rooms.options import Options
from fairhall.engine.mechanisms.shared_rooms.problem import Problem


def solve(problem: Problem, options: Options, search: Search) -> Result:
    return assign(problem, search)
