"""CapTwo: double rooms in which nobody is worse off than another on both room and roommate."""

from fairhall.engine.mechanisms.interface import Result, Search
from fairhall.engine.mechanisms.shared_rooms.method.pipeline import assign
from fairhall.engine.mechanisms.shared_rooms.options import CapTwoOptions
from fairhall.engine.mechanisms.shared_rooms.problem import Problem


def solve(problem: Problem, options: CapTwoOptions, search: Search) -> Result:
    return assign(problem, search, improve=options.improve)
