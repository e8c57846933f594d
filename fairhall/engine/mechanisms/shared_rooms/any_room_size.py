"""Rooms of any size: the fewest Pareto-envious students, and then the most utility."""

from fairhall.engine.mechanisms.interface import Result, Search
from fairhall.engine.mechanisms.shared_rooms.method.pipeline import assign
from fairhall.engine.mechanisms.shared_rooms.options import Options
from fairhall.engine.mechanisms.shared_rooms.problem import Problem


def solve(problem: Problem, options: Options, search: Search) -> Result:
    """Assigns rooms of any size: the fewest Pareto-envious students, and then the most utility.

    Returns each student's room, with the waitlist in the report. Who is placed is settled first, by
    priority and lottery. Without office rules the status is:
    - `found` if nobody is Pareto-envious. That is certain if all rooms are doubles and the round
      has no access need, fixed room or avoid pair.
    - `none-exists` if an exact search proved that some of the placed students must be.
    - `undecided` if some are, and there is no such proof.

    With office rules it is always `found`. That says nothing of envy: it means that nobody waits
    for a bed that is empty or went to a worse priority.

    It costs at most 25 min-cost flows, which in a large round have only a few arcs for each
    student, and searches by swaps whose work grows linearly with the students. A round of up to 12
    students and 6 rooms without office rules is solved to the optimum by CP-SAT, at any time limit.

    Doubles go through CapTwo, Algorithm 1 of Li and Li, "Fair Resource Sharing and Dorm
    Assignment". Their Theorem 5.8 shows that rooms of three can make Pareto envy unavoidable. The
    flows and swaps are heuristics of Fairhall's own.
    """
    return assign(problem, search)
