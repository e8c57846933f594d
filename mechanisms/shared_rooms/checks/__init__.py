"""Properties and metrics of any assignment, measured exactly and without the mechanisms' help."""

from mechanisms.interface import Findings
from mechanisms.shared_rooms.checks.choices import choices_received
from mechanisms.shared_rooms.checks.envy import Market
from mechanisms.shared_rooms.checks.habits import habit_agreement
from mechanisms.shared_rooms.checks.housing import Housing
from mechanisms.shared_rooms.checks.shares import below_share, not_pareto_proportional
from mechanisms.shared_rooms.problem import Problem
from spreadsheets.table import Table


def check(problem: Problem, assignments: Table) -> Findings:
    """Judge an assignment, lawful or not, in time about linear in the size of the problem."""
    housing = Housing(problem, assignments)
    received = choices_received(housing)
    counted = _placements(housing, received.get("choice-1", [])) | _envy(housing)
    short, alpha = below_share(housing)
    short_on_both = not_pareto_proportional(housing)
    agreement, mismatched = habit_agreement(housing)
    behind = {
        **counted,
        **received,
        "below-share": short,
        "not-pareto-proportional": short_on_both or [],
        "habit-mismatch": mismatched,
    }
    return Findings(
        properties={
            "envy-free": not counted["envious"],
            "pareto-envy-free": not counted["pareto-envious"],
            "proportional": not short,
            "pareto-proportional": None if short_on_both is None else not short_on_both,
        },
        metrics={
            **{key: len(students) for key, students in counted.items()},
            "empty-beds": sum(max(0, beds) for beds in housing.empty_beds),
            "total-utility": round(sum(map(housing.utility, housing.home)) / problem.scale, 6),
            "proportional-alpha": round(float(alpha), 5),
            "habit-agreement": None if agreement is None else round(float(agreement), 5),
        },
        broken_rules=housing.broken_rules(),
        behind={key: [problem.students[i].id for i in found] for key, found in behind.items()},
    )


def _placements(housing: Housing, first_choice: list[int]) -> dict[str, list[int]]:
    students = housing.problem.students
    return {
        "placed": list(housing.home),
        "unplaced": [i for i in range(len(students)) if i not in housing.home],
        "first-choice": first_choice,
        "off-list": [
            i
            for i, value in housing.value.items()
            if value <= 0 and students[i].choices and not housing.is_fixed(i)
        ],
        "with-friend": [i for i, company in housing.company.items() if company > 0],
        "with-disliked": [i for i, company in housing.company.items() if company < 0],
    }


def _envy(housing: Housing) -> dict[str, list[int]]:
    beds, empty_beds = Market(housing), Market(housing, only_empty=True)
    envious, pareto_envious, could_move = [], [], []
    for i in housing.home:
        # A link never weighs less than 0, so the two narrower kinds of envy imply this one.
        if offers := beds.envied(i):
            envious.append(i)
            if offers[0].better_on_both:
                pareto_envious.append(i)
            if any(o.more_value > 0 and o.more_company >= 0 for o in empty_beds.envied(i)):
                could_move.append(i)
    return {"envious": envious, "pareto-envious": pareto_envious, "could-move": could_move}
