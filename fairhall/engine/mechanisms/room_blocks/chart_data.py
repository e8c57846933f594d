"""The whole result beside the round robin, as data for staff's charts."""

from collections.abc import Iterator
from typing import Any

from fairhall.engine.language import ngettext
from fairhall.engine.mechanisms.interface import Result
from fairhall.engine.mechanisms.room_blocks import checks
from fairhall.engine.mechanisms.room_blocks.checks.graphs import tiers_to_merge
from fairhall.engine.mechanisms.room_blocks.checks.standing import Standing, standings
from fairhall.engine.mechanisms.room_blocks.explanations import failures
from fairhall.engine.mechanisms.room_blocks.method.instance import Shuffle
from fairhall.engine.mechanisms.room_blocks.method.picking import round_robin
from fairhall.engine.mechanisms.room_blocks.problem import Notion, Problem
from fairhall.engine.mechanisms.room_blocks.unmet_promise import REACHED

DEPARTMENTS_SHOWN = 200


def chart_data(problem: Problem, result: Result) -> dict[str, Any]:
    """The round robin breaks its ties by a fixed draw, so all runs on one input meet the same.

    - `departments`: the 200 with the largest entitlements, out of `department_count`. Each has
      `department`, `entitlement` (text), `held` and `due`, `top_size`, `top_held` and `top_due`
      (its first tier), and `round_robin_held` and `round_robin_top_held`.
    - `result` and `round_robin`: each with `mean_tier` (1 is best) and `merged_share`.
    - `rung` and `merged_tiers`: as in `explanations`.
    - `ladder`: the five notions, strongest first. Each has `notion`, `outcome` (`reached`,
      `impossible`, `undecided` or `not tried`), `reason` (one sentence) and `count` (the
      departments that have it).
    """
    shuffle, merged = Shuffle.of(problem, seed=0), tiers_to_merge(problem)
    held = checks.holdings(problem, checks.read_blocks(problem, result.assignments)[0])
    by_turns = shuffle.undo(round_robin(shuffle.instance))
    ours, theirs = standings(problem, held), standings(problem, by_turns)
    rows = zip(problem.departments, ours, theirs, strict=True)
    largest = sorted(rows, key=lambda row: row[0].entitlement, reverse=True)[:DEPARTMENTS_SHOWN]
    return {
        "departments": [
            {
                "department": department.name,
                "entitlement": f"{department.entitlement:f}",
                "held": standing.rooms,
                "due": float(standing.due(-1)),
                "top_size": int(standing.sizes[0]),
                "top_held": int(standing.held[0]),
                "top_due": float(standing.due(0)),
                "round_robin_held": baseline.rooms,
                "round_robin_top_held": int(baseline.held[0]),
            }
            for department, standing, baseline in largest
        ],
        "department_count": len(problem.departments),
        **{
            key: {
                "mean_tier": checks.mean_tier(problem, rooms),
                "merged_share": float(checks.least_share(all_standings, merged)),
            }
            for key, rooms, all_standings in (
                ("result", held, ours),
                ("round_robin", by_turns, theirs),
            )
        },
        "rung": result.report.get("rung", ""),
        "merged_tiers": merged,
        "ladder": list(_notion_outcomes(result, ours)),
    }


def _notion_outcomes(result: Result, all_standings: list[Standing]) -> Iterator[dict[str, Any]]:
    failed = {failure["notion"]: failure for failure in failures(result, all_standings)}
    for notion in Notion:
        count = sum(notion in standing.notions for standing in all_standings)
        if count == len(all_standings):
            outcome, reason = "reached", REACHED[notion]
        elif notion in failed:
            outcome, reason = failed[notion]["outcome"], failed[notion]["sentence"]
        else:
            outcome = "not tried"  # not translated: a key
            reason = ngettext(
                "This run did not seek it, and it holds for %(count)s department.",
                "This run did not seek it, and it holds for %(count)s departments.",
                count,
            ) % {"count": f"{count:,}"}
        yield {"notion": notion.value, "outcome": outcome, "reason": reason, "count": count}
