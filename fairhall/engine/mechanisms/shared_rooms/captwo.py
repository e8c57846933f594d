"""CapTwo: double rooms in which nobody is worse off than another on both room and roommate."""

from fairhall.engine.mechanisms.interface import Result, Search
from fairhall.engine.mechanisms.shared_rooms.method.pipeline import assign
from fairhall.engine.mechanisms.shared_rooms.options import CapTwoOptions
from fairhall.engine.mechanisms.shared_rooms.problem import Problem


def solve(problem: Problem, options: CapTwoOptions, search: Search) -> Result:
    """Assigns double rooms so that nobody is worse off than another on both room and roommate.

    Returns each student's room, with the waitlist in the report. The status is:
    - `found` if nobody is Pareto-envious. That is certain, at any time limit, unless the round has
      an access need, a fixed room or an avoid pair.
    - `none-exists` if an exact search proved that some of the placed students must be.
    - `undecided` if some are, and there is no such proof.

    Without the option `improve` it only admits, seats and ends envy. With it, the steps are those
    of `any_room_size.solve`, which also raise the total utility.

    CapTwo costs a maximum matching in the graph of friends of each pool, and at most two searches
    for an alternating path for each room. With dislikes the graph joins all who do not dislike each
    other, and so grows with the square of a pool's students.

    It follows Algorithm 1 and Theorem 5.3 of Li and Li, "Fair Resource Sharing and Dorm
    Assignment".
    """
    return assign(problem, search, improve=options.improve)
