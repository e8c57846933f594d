"""The intakes of the whole result, as data for staff's charts."""

from typing import Any

import numpy as np

from fairhall.engine.mechanisms.communities.checks.seating import Seating, read_seating
from fairhall.engine.mechanisms.communities.explanations import as_number, intake_scores, lowest_of
from fairhall.engine.mechanisms.communities.problem import Problem
from fairhall.engine.mechanisms.interface import Result

MOST_COMPARED = 60  # communities in the matrix of envy


def chart_data(problem: Problem, result: Result) -> dict[str, Any]:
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
            "total_score": as_number(scores.sum()),
            "mean_score": as_number(scores.mean()) if len(scores) else None,
            "lowest_score": lowest_of(scores),
            "first_choices": int((seating.rank[seating.intakes[i]] == 1).sum()),
            "wanted": int((problem.choice[i] == 1).sum()),
            "envies": int(envies[i]),
        }
        for i, scores in enumerate(intake_scores(seating))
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
