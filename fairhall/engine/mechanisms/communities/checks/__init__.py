"""Measures any assignment of a communities round, from the definitions alone."""

from collections.abc import Callable, Iterable

import numpy as np

from fairhall.engine.mechanisms.communities.checks import envy, pareto
from fairhall.engine.mechanisms.communities.checks.breaches import broken_rules
from fairhall.engine.mechanisms.communities.checks.seating import Seating, read_seating
from fairhall.engine.mechanisms.communities.problem import Flags, Ints, Problem
from fairhall.engine.mechanisms.interface import Findings
from fairhall.engine.spreadsheets.table import Table

_PROPERTIES: dict[str, Callable[[Seating], bool | np.bool_ | None]] = {
    "ef1": lambda s: not s.plain_envy.breaks_ef1.any(),
    "ef11": lambda s: not s.plain_envy.breaks_ef11.any(),
    "quota-ef1": lambda s: not s.quota_envy.breaks_ef1.any(),
    "quota-ef11": lambda s: not s.quota_envy.breaks_ef11.any(),
    "weighted-ef1": lambda s: envy.is_weighted_ef1(s.plain_envy, s.problem.quota),
    "balanced": lambda s: np.ptp(s.sizes) <= 1,
    "quota-balanced": lambda s: not (s.has_seat & (s.sizes + 2 <= s.sizes.max())).any(),
    "swap-stable": lambda s: not s.swaps.any_helps,
    "individually-stable": lambda s: not s.harmless_moves.any(),
    "non-wasteful": lambda s: not s.moves.any(),
    "justified-envy-free": lambda s: not s.justified_envy.any(),
    "pareto-optimal": pareto.is_optimal,
}


def check(problem: Problem, assignments: Table) -> Findings:
    seating, unusable_rows = read_seating(problem, assignments)
    proportional = problem.options.turns == "proportional"
    verdicts = {
        key: holds(seating)
        for key, holds in _PROPERTIES.items()
        if proportional or key != "weighted-ef1"
    }
    ids = np.array(problem.students, object)
    by_figure = {key: ids[counted].tolist() for key, counted in _counted(seating).items()}
    placed, total_rank = len(by_figure["placed"]), int(seating.rank[seating.placed].sum())
    metrics = {
        "placed": placed,
        "waitlisted": len(by_figure["waitlisted"]),
        "total-rank": total_rank,
        "mean-rank": round(total_rank / placed, 4) if placed else None,
        "first-choice": len(by_figure["first-choice"]),
        "envious-pairs": int(seating.quota_envy.breaks_ef1.sum()),
        **{key: len(by_figure[key]) for key in ("justified-envious", "could-swap", "could-move")},
    }
    properties = {key: None if holds is None else bool(holds) for key, holds in verdicts.items()}
    return Findings(properties, metrics, [*unusable_rows, *broken_rules(seating)], by_figure)


def confirms(problem: Problem, places: Ints, properties: Iterable[str]) -> bool:
    """Whether all of these properties are proved of each student's place."""
    seating = Seating(problem, places)
    return all(_PROPERTIES[key](seating) for key in properties)


def _counted(seating: Seating) -> dict[str, Flags]:
    """Each placed student is under one of `choice-1`, ..., `choice-none` and `no-list`."""
    placed, choice = seating.placed, seating.own(seating.problem.choice, 0)
    has_list = seating.problem.choice.any(axis=0)
    return {
        "placed": placed,
        "unplaced": ~placed,
        "waitlisted": ~placed,
        "first-choice": seating.rank == 1,
        **{f"choice-{number}": choice == number for number in np.unique(choice) if number},
        "choice-none": placed & has_list & (choice == 0),
        "no-list": placed & ~has_list,
        "justified-envious": np.any(seating.justified_envy, axis=0),
        "could-swap": seating.swaps.has_partner,
        "could-move": np.any(seating.moves, axis=0),
    }
