"""Judges any division of the rooms from the definitions, in exact arithmetic."""

from collections import Counter
from fractions import Fraction

import numpy as np

from fairhall.engine.language import gettext as _
from fairhall.engine.language import ngettext
from fairhall.engine.mechanisms.interface import Findings
from fairhall.engine.mechanisms.room_blocks.checks.graphs import is_pareto_optimal, tiers_to_merge
from fairhall.engine.mechanisms.room_blocks.checks.standing import Standing, standings
from fairhall.engine.mechanisms.room_blocks.problem import Array, Notion, Problem
from fairhall.engine.spreadsheets.faults import quoted
from fairhall.engine.spreadsheets.table import Table


def check(problem: Problem, assignments: Table) -> Findings:
    blocks, broken = read_blocks(problem, assignments)
    held = holdings(problem, blocks)
    all_standings = standings(problem, held)
    named = [(d.name, s) for d, s in zip(problem.departments, all_standings, strict=True)]
    by_figure = {
        "placed": [name for name, standing in named if standing.rooms],
        "unplaced": [name for name, standing in named if not standing.rooms],
    }
    for notion in Notion:
        by_figure[f"{notion}-count"] = [name for name, s in named if notion in s.notions]
        by_figure[f"not-{notion}"] = [name for name, s in named if notion not in s.notions]

    weak_share, attained = min((s.best_ratio, s.is_even) for s in all_standings)
    properties = {notion.value: not by_figure[f"not-{notion}"] for notion in Notion}
    properties |= {"pareto-optimal": is_pareto_optimal(problem, held), "beta-attained": attained}
    merged = tiers_to_merge(problem)
    share = least_share(all_standings, merged)
    counts = ("placed", "unplaced", *(f"{notion}-count" for notion in Notion))
    metrics = {
        **{key: len(by_figure[key]) for key in counts},
        "alpha": inverse(problem, least_share(all_standings)),
        "beta": inverse(problem, weak_share),
        "merged-tiers": merged,
        "merged-alpha": inverse(problem, share),
        "merged-share": float(share),
        "mean-tier": mean_tier(problem, held),
    }
    return Findings(properties, metrics, broken, by_figure)


def read_blocks(problem: Problem, assignments: Table) -> tuple[list[list[int]], list[str]]:
    """Each department's rooms, and the broken rules. A room given out twice counts for nobody."""
    departments = {department.name: i for i, department in enumerate(problem.departments)}
    rows = {(room, owner) for room, owner in assignments.rows("room", "department") if owner}
    times, owners = Counter(room for room, _owner in rows), dict(rows)
    unknown = sorted(times.keys() - {room.name for room in problem.rooms})
    broken = [_("Room %(room)s is not in this round.") % {"room": quoted(room)} for room in unknown]
    blocks: list[list[int]] = [[] for _name in departments]
    for index, room in enumerate(room.name for room in problem.rooms):
        if not times[room]:
            broken.append(_("Room %(room)s is given to no department.") % {"room": quoted(room)})
        elif times[room] > 1:
            broken.append(
                ngettext(
                    "Room %(room)s is given to %(count)s department.",
                    "Room %(room)s is given to %(count)s departments.",
                    times[room],
                )
                % {"room": quoted(room), "count": f"{times[room]:,}"}
            )
        elif (owner := owners[room]) not in departments:
            broken.append(
                _("Room %(room)s goes to %(department)s, not in this round.")
                % {"room": quoted(room), "department": quoted(owner)}
            )
        else:
            blocks[departments[owner]].append(index)
    return blocks, broken


def holdings(problem: Problem, blocks: list[list[int]]) -> Array:
    """Departments x classes: the number of rooms held."""
    held = np.zeros(problem.tiers.shape, np.int64)
    for row, block in zip(held, blocks, strict=True):
        np.add.at(row, [problem.rooms[room].class_ for room in block], 1)
    return held


def least_share(all_standings: list[Standing], merged: int | None = None) -> Fraction:
    """The share, with each department's first `merged` tiers taken as one."""
    return min(standing.worst_ratio(merged or 1) for standing in all_standings)


def mean_tier(problem: Problem, held: Array) -> float | None:
    """Of a room, as its holder ranks it; 1 is best."""
    return 1 + float((held * problem.tiers).sum() / held.sum()) if held.any() else None


def inverse(problem: Problem, share: Fraction) -> str:
    """The paper's alpha or beta for a share."""
    return str(len(problem.departments) / share) if share else "inf"
