"""CapTwo: double rooms in which nobody is worse off than another on both room and roommate."""

from mechanisms.interface import Result, Search
from mechanisms.shared_rooms.method.pipeline import assign
from mechanisms.shared_rooms.options import CapTwoOptions
from mechanisms.shared_rooms.problem import Problem


def solve(problem: Problem, options: CapTwoOptions, search: Search) -> Result:
    return assign(problem, search, improve=options.improve)
