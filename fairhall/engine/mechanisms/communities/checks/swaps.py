"""Exchanges of two placed students that hurt neither of them and neither community."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fairhall.engine.mechanisms.communities.problem import Flags, Ints, Problem

NOBODY = -1


@dataclass(frozen=True, eq=False)
class Swaps:
    any_helps: bool  # a student or a community
    partner: Ints  # with whom each student would gain most, or NOBODY

    @property
    def has_partner(self) -> Flags:
        return np.not_equal(self.partner, NOBODY)


def find_swaps(problem: Problem, intakes: Sequence[Ints]) -> Swaps:
    """Sorts the willing of each pair of communities, and so never tries all pairs of students."""
    score, rank = problem.score, problem.rank
    willing = [rank[:, intake] <= rank[i, intake] for i, intake in enumerate(intakes)]
    someone_would_go = np.array([grid.any(axis=1) for grid in willing])
    np.fill_diagonal(someone_would_go, False)

    partner = np.full(len(problem.students), NOBODY)
    best_rank = np.full(len(problem.students), len(intakes) + 1)
    community_gains = False
    for i, j in np.argwhere(someone_would_go & someone_would_go.T).tolist():
        going, coming = _harmless(
            score[i], score[j], intakes[i][willing[i][j]], intakes[j][willing[j][i]]
        )
        community_gains |= bool((score[i, coming] > score[i, going]).any())
        gains = rank[j, going] < np.minimum(rank[i, going], best_rank[going])
        partner[going[gains]] = coming[gains]
        best_rank[going[gains]] = rank[j, going[gains]]
    return Swaps(community_gains or bool((partner != NOBODY).any()), partner)


def _harmless(here: Ints, there: Ints, going: Ints, coming: Ints) -> tuple[Ints, Ints]:
    """Those of `going` who have a harmless swap, and the partner of each who scores best here."""
    coming = coming[np.argsort(there[coming], kind="stable")]
    is_record = here[coming] == np.maximum.accumulate(here[coming])
    records = coming[is_record]  # these rise by both scores
    last_spared = np.searchsorted(there[records], there[going], side="right") - 1
    partners = records[last_spared]
    harmless = (last_spared >= 0) & (here[partners] >= here[going])
    return going[harmless], partners[harmless]
