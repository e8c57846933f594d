"""Each student's place and reasons, and the figures of the whole round, as data."""

from typing import Any

import numpy as np

from mechanisms.communities.checks.seating import Seating, read_seating
from mechanisms.communities.problem import WAITLIST, Floats, Problem
from mechanisms.interface import Explanation, Result

MOST_PREFERRED = 10  # communities named in one explanation
MOST_COMPARED = 60  # communities in the matrix of envy


def explain(problem: Problem, result: Result) -> list[Explanation]:
    """One explanation for each student, in the order of their IDs.

    `details` holds no score, and nothing of any other student:

    - `rank`: the community's place in their list (ties leave no gap). None if it is not on the
      list, or if they are on the waitlist.
    - `listed`: whether they listed anything.
    - `waitlist`: their position from 1, drawn by lottery. Only for those who are on it.
    - `preferred`: the communities that they prefer to their place, best first, at most 10. From
      the waitlist that is every community. Each has `community`, `rank` as above, `closed` (its
      quota is 0) and `reason`, the first of these that is true:
        - `outscored`: it was full, and everyone in it was scored at least as high as you; a
          lottery settled equal scores. With a step, scores in one band are equal.
        - `balanced`: it was full, and its intake was balanced with the others'.
        - `even`: it had seats, but the round keeps intakes even.
    - `more_preferred`: how many further communities they prefer.

    `staff_details` has scores as they were given, before any bands:

    - `score`: from their own community; None on the waitlist.
    - `preferred`: for the same communities in the same order, `community`, its `score` of this
      student, the `lowest` score in its intake (None if empty), and `justified_envy`: it holds
      someone whom it scores lower.
    - `justified_envy`: the communities toward which they have it, best first, at most 10.
    - `swap`: `student` and `community` of the best exchange that they would gain by and that hurts
      nobody, or None.
    - `move`: the best `community` that they prefer and that has an empty seat, or None. It is
      `harmless` if neither community would lose by the move.
    """
    seating, _ = read_seating(problem, result.assignments)
    waiting = [problem.students[p] for p in np.flatnonzero(~seating.placed)]
    still_waiting = set(waiting)
    drawn = [student for student in result.report.get("waitlist", ()) if student in still_waiting]
    position = {student: k for k, student in enumerate(dict.fromkeys(drawn + waiting), 1)}
    explainer = _Explainer(seating, position)
    return [explainer.explain(p) for p in range(len(problem.students))]


class _Explainer:
    def __init__(self, seating: Seating, position: dict[str, int]) -> None:
        self.seating, self.problem, self.position = seating, seating.problem, position
        self.names = self.problem.communities
        self.best_first = np.argsort(self.problem.rank, axis=0, kind="stable")
        self.listed = np.any(self.problem.choice, axis=0)
        self.lowest = [_lowest(scores) for scores in _intake_scores(seating)]

    def explain(self, p: int) -> Explanation:
        student, place = self.problem.students[p], int(self.seating.places[p])
        preferred: list[int] = self.best_first[: self.seating.rank[p] - 1, p].tolist()
        details = {
            "rank": None if place == WAITLIST else self._rank(place, p),
            "listed": bool(self.listed[p]),
            "preferred": [self._refusal(i, p) for i in preferred[:MOST_PREFERRED]],
            "more_preferred": len(preferred[MOST_PREFERRED:]),
            **({"waitlist": self.position[student]} if place == WAITLIST else {}),
        }
        envied = [self.names[i] for i in preferred if self.seating.justified_envy[i, p]]
        staff_details = {
            "score": None if place == WAITLIST else _number(self.problem.given_score[place, p]),
            "preferred": [self._standing(i, p) for i in preferred[:MOST_PREFERRED]],
            "justified_envy": envied[:MOST_PREFERRED],
            "swap": self._swap(p),
            "move": self._move(preferred, p),
        }
        name = "" if place == WAITLIST else self.names[place]
        return Explanation(student, name, details, staff_details)

    def _rank(self, i: int, p: int) -> int | None:
        return int(self.problem.choice[i, p]) or None

    def _refusal(self, i: int, p: int) -> dict[str, Any]:
        if self.seating.has_seat[i]:
            reason = "even"
        else:
            reason = "balanced" if self.seating.justified_envy[i, p] else "outscored"
        return {
            "community": self.names[i],
            "rank": self._rank(i, p),
            "closed": not self.problem.quota[i],
            "reason": reason,
        }

    def _standing(self, i: int, p: int) -> dict[str, Any]:
        return {
            "community": self.names[i],
            "score": _number(self.problem.given_score[i, p]),
            "lowest": self.lowest[i],
            "justified_envy": bool(self.seating.justified_envy[i, p]),
        }

    def _swap(self, p: int) -> dict[str, str] | None:
        partner = self.seating.swaps.partner[p]
        if partner < 0:
            return None
        community = self.names[self.seating.places[partner]]
        return {"student": self.problem.students[partner], "community": community}

    def _move(self, preferred: list[int], p: int) -> dict[str, Any] | None:
        for i in preferred:
            if self.seating.has_seat[i]:
                harmless = bool(self.seating.harmless_moves[i, p])
                return {"community": self.names[i], "harmless": harmless}
        return None


def overview(problem: Problem, result: Result) -> dict[str, Any]:
    """The data of staff's charts.

    - `communities`: by name, each with `community`, `quota` as given (None for no limit), `size`,
      `total_score`, `mean_score` and `lowest_score` of its intake (its own scores as given; the
      last two None if it is empty), `first_choices` (those in it who prefer no other), `wanted`
      (all who listed it first) and `envies` (toward how many others its envy breaks quota-ef1).
    - `order`: all communities in picking order.
    - `envy`: `communities`, by name, at most the 60 most envious; `left_out`, how many more there
      are; and two matrices in that order, in which a row is the one that compares. `share` says
      how much better it finds the other's intake than its own, as a share of the larger total,
      from -2 to 2 and negative if it prefers its own. `breaks` says whether that breaks
      quota-ef1. Each intake is first cut to its best students, as many as the other's quota.
    - `distinct_scores`: how many different scores were given.
    - `distinct_bands`: how many different values count, with missing scores and any step.
    - `mean_rank`: of the placed; None if nobody is. A rank here is 1 plus the number of
      communities that the student prefers.
    """
    seating, _ = read_seating(problem, result.assignments)
    ranks = seating.rank[seating.placed]
    return {
        "communities": _communities(seating),
        "order": list(result.report.get("order", ())),
        "envy": _envy(seating),
        "distinct_scores": len(set(problem.tables["scores"]["score"])),
        "distinct_bands": len(np.unique(problem.score)),
        "mean_rank": round(float(ranks.mean()), 4) if len(ranks) else None,
    }


def _communities(seating: Seating) -> list[dict[str, Any]]:
    problem = seating.problem
    quotas = dict(problem.tables["communities"].rows("community", "quota"))
    envies = seating.quota_envy.breaks_ef1.sum(axis=1)
    return [
        {
            "community": problem.communities[i],
            "quota": quotas[problem.communities[i]],
            "size": len(scores),
            "total_score": _number(scores.sum()),
            "mean_score": _number(scores.mean()) if len(scores) else None,
            "lowest_score": _lowest(scores),
            "first_choices": int((seating.rank[seating.intakes[i]] == 1).sum()),
            "wanted": int((problem.choice[i] == 1).sum()),
            "envies": int(envies[i]),
        }
        for i, scores in enumerate(_intake_scores(seating))
    ]


def _envy(seating: Seating) -> dict[str, Any]:
    shares, breaks = seating.quota_envy.shares, seating.quota_envy.breaks_ef1
    most_envious = np.lexsort((-shares.max(axis=1), -breaks.sum(axis=1)))
    shown = np.sort(most_envious[:MOST_COMPARED])
    return {
        "communities": [seating.problem.communities[i] for i in shown],
        "left_out": len(shares) - len(shown),
        "share": shares[np.ix_(shown, shown)].round(4).tolist(),
        "breaks": breaks[np.ix_(shown, shown)].tolist(),
    }


def _intake_scores(seating: Seating) -> list[Floats]:
    return [seating.problem.given_score[i, intake] for i, intake in enumerate(seating.intakes)]


def _lowest(scores: Floats) -> float | None:
    return _number(scores.min()) if len(scores) else None


def _number(score: float) -> float:
    """To six decimals, and an int if it is whole, so that a page shows 4 and not 4.0."""
    rounded = round(float(score), 6)
    return int(rounded) if rounded.is_integer() else rounded
