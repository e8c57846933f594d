"""What staff should hear before a run: input that is refused, and what may disappoint."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import count

import numpy as np

from mechanisms.communities.options import Options
from mechanisms.communities.problem import Problem, millionths
from spreadsheets.faults import Fault, counted, listed, quoted
from spreadsheets.table import Tables

EXAMPLES = 5
FEW_SCORES = 12  # up to so many different scores, ties are common enough for wishes to count
MOST_BANDS = 10


def refuse(tables: Tables, options: Options) -> list[Fault]:
    """A fault for all that keeps turns from being proportional, if they are to be."""
    if options.turns != "proportional":
        return []
    if options.goal != "balanced":
        problem = f'Option turns: turns by quota do not go with the goal "{options.goal}".'
        return [Fault(problem, 'Choose the goal "balanced", or equal turns.')]
    communities, scores = tables["communities"], tables["scores"]

    def no_quota(index: int) -> Fault:
        name = quoted(communities["community"][index])
        problem = f"{name} has no quota, and turns by quota need one."
        return communities.fault(index, "quota", problem, "Fill it in, or choose equal turns.")

    def below_zero(index: int) -> Fault:
        community, student = (quoted(scores[column][index]) for column in scores.spec.key)
        problem = f"{community} scores {student} below 0, which turns by quota do not allow."
        return scores.fault(index, "score", problem, "Raise the score, or choose equal turns.")

    unlimited = [k for k, quota in enumerate(communities["quota"]) if quota is None]
    negative = [k for k, score in enumerate(scores["score"]) if score < 0 and millionths(score)]
    return listed(unlimited, no_quota) + listed(negative, below_zero)


def warn(problem: Problem) -> list[Fault]:
    """One warning for each kind of trouble. None of them stops a run."""
    return [
        *_too_few_seats(problem),
        *_unscored(problem),
        *_listed_nothing(problem),
        *_fine_scores(problem),
    ]


def suggested_step(tables: Tables) -> Decimal | None:
    """A round width that puts the scores in about ten bands or fewer. None if they are few."""
    scores = tables["scores"]["score"] if "scores" in tables else ()
    distinct = sorted({millionths(score) for score in set(scores)})
    if len(distinct) <= FEW_SCORES:
        return None
    strays = max(1, len(distinct) // 100)  # a slip of the keyboard must not widen every band
    spread = distinct[-1 - strays] - distinct[strays]
    widths = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return Decimal(next(width for width in widths if width * MOST_BANDS >= spread)) / 10**6


def _too_few_seats(problem: Problem) -> Iterator[Fault]:
    seats, students = int(problem.quota.sum()), len(problem.students)
    if seats < students:
        yield Fault(
            f"The quotas give {counted(seats, 'seat')} for {counted(students, 'student')}, "
            f"so {students - seats:,} will be on the waitlist.",
            "Raise a quota, add a community, or run the round as it is.",
            table="communities",
            column="quota",
        )


def _unscored(problem: Problem) -> Iterator[Fault]:
    scoring = set(problem.tables["scores"]["community"])
    quotas = zip(problem.communities, problem.quota, strict=True)
    if not scoring:
        yield Fault(
            "There are no scores, so only wishes, quotas and the lottery will count.",
            "Add the communities' scores, or run the round as it is.",
            table="scores",
        )
    elif silent := [name for name, quota in quotas if quota and name not in scoring]:
        yield Fault(
            f"There are no scores from {_some(silent)}, where every student will count as 0.",
            "Add them, or run the round as it is.",
            table="scores",
        )


def _listed_nothing(problem: Problem) -> Iterator[Fault]:
    if silent := [problem.students[p] for p in np.flatnonzero(~problem.choice.any(axis=0))]:
        yield Fault(
            f"{counted(len(silent), 'student')} listed no choice, and may get any community: "
            f"{_some(silent)}.",
            "Add their preferences, or run the round as it is.",
            table="preferences",
        )


def _fine_scores(problem: Problem) -> Iterator[Fault]:
    options = problem.options
    wishes_break_ties = options.goal in ("balanced", "stable") and options.step is None
    if wishes_break_ties and (step := suggested_step(problem.tables)):
        yield Fault(
            f'The scores are finely graded, and the goal "{options.goal}" uses students\' wishes '
            "only to settle equal scores, so it will all but ignore them.",
            f'Choose the goal "efficient", or put the scores in bands with a step of {step:f}.',
            table="scores",
            column="score",
        )


def _some(names: Sequence[str]) -> str:
    rest = f" and {len(names) - EXAMPLES:,} more" if len(names) > EXAMPLES else ""
    return ", ".join(names[:EXAMPLES]) + rest
