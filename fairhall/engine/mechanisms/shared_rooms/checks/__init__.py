"""Properties and metrics of any assignment, measured exactly and without the mechanisms' help."""

from collections.abc import Sequence

from fairhall.engine.mechanisms.interface import Findings
from fairhall.engine.mechanisms.shared_rooms.checks.breaches import broken_rules
from fairhall.engine.mechanisms.shared_rooms.checks.choices import choices_received
from fairhall.engine.mechanisms.shared_rooms.checks.envy import BedIndex, Beds
from fairhall.engine.mechanisms.shared_rooms.checks.habits import habit_agreement
from fairhall.engine.mechanisms.shared_rooms.checks.housing import FATES, Housing
from fairhall.engine.mechanisms.shared_rooms.checks.shares import (
    below_share,
    not_pareto_proportional,
)
from fairhall.engine.mechanisms.shared_rooms.checks.waiting import shut_out_and_passed_over
from fairhall.engine.mechanisms.shared_rooms.problem import Problem
from fairhall.engine.spreadsheets.table import Table


def check(problem: Problem, assignments: Table) -> Findings:
    """Judge an assignment, lawful or not, in time about linear in the size of the problem."""
    housing = Housing(problem, assignments)
    received = choices_received(housing)
    counted = _placements(housing, received.get("choice-1", [])) | _envy(housing)
    counted["shut-out"], counted["bed-inversions"] = shut_out_and_passed_over(housing)
    groups = _groups(housing)
    short, alpha = below_share(housing)
    short_on_both = not_pareto_proportional(housing)
    agreement, mismatched = habit_agreement(housing)
    by_figure = {
        **counted,
        **received,
        **{key: sorted(i for group in own for i in group) for key, own in groups.items()},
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
            **{key: len(found) for key, found in (counted | groups).items()},
            "empty-beds": sum(max(0, beds) for beds in housing.empty_beds),
            "total-utility": round(sum(map(housing.utility, housing.home)) / problem.scale, 6),
            "proportional-alpha": round(float(alpha), 5),
            "habit-agreement": None if agreement is None else round(float(agreement), 5),
        },
        broken_rules=broken_rules(housing),
        applicants_by_figure={
            key: [problem.students[i].id for i in found] for key, found in by_figure.items()
        },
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


def _groups(housing: Housing) -> dict[str, list[Sequence[int]]]:
    groups: dict[str, list[Sequence[int]]] = {f"groups-{fate}": [] for fate in FATES}
    for members in housing.problem.groups.values():
        groups[f"groups-{housing.fate_of(members)}"].append(members)
    return groups


def _envy(housing: Housing) -> dict[str, list[int]]:
    beds, envious, pareto_envious = BedIndex(housing), [], []
    for i in housing.home:
        if better_beds := beds.envied(i):
            envious.append(i)
            if better_beds[0].better_on_both:
                pareto_envious.append(i)
    # A link never weighs less than 0, so whoever has a better bed is envious.
    worst = max((housing.problem.tiers[i] for i in housing.home), default=0)
    seniors = [i for i in envious if housing.problem.tiers[i] < worst]
    return {
        "envious": envious,
        "pareto-envious": pareto_envious,
        "could-move": _with_better(housing, Beds.EMPTY, envious),
        "room-inversions": _with_better(housing, Beds.OF_JUNIORS, seniors),
    }


def _with_better(housing: Housing, sort: Beds, students: list[int]) -> list[int]:
    return list(filter(BedIndex(housing, sort).has_better, students)) if students else []
