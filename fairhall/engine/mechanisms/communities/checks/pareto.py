"""Pareto optimality. Deciding it is coNP-complete, so a large round may be left undecided."""

from dataclasses import dataclass
from pkgutil import resolve_name

import numpy as np

from fairhall.engine.mechanisms.communities.checks.breaches import broken_rules
from fairhall.engine.mechanisms.communities.checks.seating import Seating
from fairhall.engine.mechanisms.communities.problem import Flags, Ints

MOST_LISTED = 20_000  # sets of moves
MOST_SEARCHED = 2_000  # moves

# Named, not imported, so that a web process loads no solver until it needs one.
_PROOF_BY_PRICES = "fairhall.engine.mechanisms.communities.checks.prices:prove_optimal"
_SEARCH = "fairhall.engine.mechanisms.communities.checks.improvements:exists"


@dataclass(frozen=True, eq=False)
class Moves:
    """Each way to send a placed student to another community that they like at least as much.

    Whatever hurts nobody is a set of these: no placed student may be put on the waitlist, and so
    nobody can come off it.
    """

    student: Ints
    source: Ints
    target: Ints
    lost: Ints  # the source's score
    won: Ints  # the target's score
    glad: Flags  # the student prefers the target
    empty_seats: Ints  # by community

    def __len__(self) -> int:
        return len(self.student)


def is_optimal(seating: Seating) -> bool | None:
    """None if undecided. An assignment that breaks a hard rule does not count as optimal."""
    if any(broken_rules(seating)) or seating.harmless_moves.any() or seating.swaps.any_helps:
        return False
    moves = list_moves(seating)
    if np.log(np.bincount(moves.student) + 1).sum() <= np.log(MOST_LISTED + 0.5):
        return not _any_set_improves(moves)
    if resolve_name(_PROOF_BY_PRICES)(moves):
        return True
    improvable = resolve_name(_SEARCH)(moves) if len(moves) <= MOST_SEARCHED else None
    return None if improvable is None else not improvable


def list_moves(seating: Seating) -> Moves:
    problem, places = seating.problem, seating.places
    elsewhere = np.arange(len(problem.communities))[:, None] != places
    target, student = np.nonzero((problem.rank <= seating.rank) & seating.placed & elsewhere)
    source = places[student]
    return Moves(
        student,
        source,
        target,
        problem.score[source, student],
        problem.score[target, student],
        seating.prefers[target, student],
        problem.quota - seating.sizes,
    )


def _any_set_improves(moves: Moves) -> bool:
    """Lists what every set of moves does to each total, to each size and to the number of glad."""
    n = len(moves.empty_seats)
    effects = np.zeros((1, 2 * n + 1), np.int64)
    for student in np.unique(moves.student):
        (own,) = np.nonzero(moves.student == student)
        steps = np.zeros((len(own) + 1, 2 * n + 1), np.int64)  # the last is to stay
        rows, source, target = np.arange(len(own)), moves.source[own], moves.target[own]
        steps[rows, source], steps[rows, target] = -moves.lost[own], moves.won[own]
        steps[rows, n] = moves.glad[own]
        steps[rows, n + 1 + source], steps[rows, n + 1 + target] = -1, 1
        effects = (effects[:, None] + steps).reshape(-1, 2 * n + 1)
    gains, growth = effects[:, : n + 1], effects[:, n + 1 :]
    allowed = (growth <= moves.empty_seats).all(axis=1) & (gains >= 0).all(axis=1)
    return bool(gains[allowed].any())
