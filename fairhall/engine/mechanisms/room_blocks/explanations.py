"""Why each department has its block, as data: one part for its contact, and one for staff."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from fairhall.engine.mechanisms.interface import Explanation, Result
from fairhall.engine.mechanisms.room_blocks import checks
from fairhall.engine.mechanisms.room_blocks.checks.graphs import tiers_to_merge
from fairhall.engine.mechanisms.room_blocks.checks.standing import Standing, standings
from fairhall.engine.mechanisms.room_blocks.problem import Department, Problem
from fairhall.engine.mechanisms.room_blocks.unmet_promise import Cause, sentence

LEVELS_SHOWN = 12
CHOICES_SHOWN = 10


def explanations(problem: Problem, result: Result) -> list[Explanation]:
    """An explanation for every department, by name. `place` is empty: a block is many rooms.

    `details` names no other department:

    - `rooms`: the names of all its rooms; `beds`: their beds; `due`: its due of the whole stock.
    - `levels`: its first 11 levels and its last, out of `level_count`. Each has `level` (from 1),
      `choices` (up to 10 names in that tier), `more_choices` (how many further ones), `unlisted`
      (the tier holds what it did not list), and `size`, `held` and `due`. These three count the
      rooms of this tier and of all better ones.
    - `notions`: those that it has, strongest first. `rung`: the promise that the result keeps;
      under `maximum` or `maximal` the department itself may lack it.
    - `merged_share`: every department has at least this part of its due at every level from
      `merged_tiers` on. That is None if there are fewer rooms than departments.
    - `failed`: each notion that was sought for all and not reached, strongest first, with
      `notion`, `outcome` (`impossible` or `undecided`), `sentence`, `why` (see `Cause`) and
      the numbers in the sentence: `departments`, `needed`, `rooms`.
    - `waitlist`: its position from 1, only if it has no room.

    `staff_details`:

    - `envies`: up to 5 of the `envied_count` departments that, for their entitlement, hold more of
      one of its levels. Each has `department`, `level`, `held` and `theirs` (the rooms of each in
      that level) and `plainly` (the other is behind at no level). The worst come first.
    - `alpha` and `beta` as in fairness.csv; `share`: its least ratio of held to due.
    """
    blocks, _ = checks.read_blocks(problem, result.assignments)
    all_standings = standings(problem, checks.holdings(problem, blocks))
    merged = tiers_to_merge(problem)
    common = {
        "rung": result.report.get("rung", ""),
        "merged_share": float(checks.least_share(all_standings, merged)),
        "merged_tiers": merged,
        "failed": list(failures(result, all_standings)),
    }
    waitlist = {name: place for place, name in enumerate(result.report.get("waitlist", ()), 1)}
    explained = []
    for department, block, standing in zip(problem.departments, blocks, all_standings, strict=True):
        details = {
            "rooms": [problem.rooms[room].name for room in block],
            "beds": sum(problem.rooms[room].beds for room in block),
            "due": float(standing.due(-1)),
            "levels": list(_levels(department, standing)),
            "level_count": len(standing.sizes),
            "notions": [notion.value for notion in standing.notions],
            **common,
        }
        if not block and department.name in waitlist:
            details["waitlist"] = waitlist[department.name]
        explained.append(Explanation(department.name, "", details, _for_staff(problem, standing)))
    return explained


def failures(result: Result, all_standings: list[Standing]) -> Iterator[dict[str, Any]]:
    """The notions that the run sought and that the assignment lacks."""
    for notion, reason in result.report.get("reasons", {}).items():
        if not all(notion in standing.notions for standing in all_standings):
            outcome = "undecided" if reason["why"] == Cause.SEARCH_ENDED else "impossible"
            yield {
                "notion": notion,
                "outcome": outcome,
                "sentence": sentence(notion, reason),
            } | reason


def _levels(department: Department, standing: Standing) -> Iterator[dict[str, Any]]:
    count = len(standing.sizes)
    names = defaultdict(list)
    for choice in department.choices:
        names[choice.value].append(choice.name)
    for level in [*range(min(count, LEVELS_SHOWN) - 1), count - 1]:
        value = department.tier_values[level]
        yield {
            "level": level + 1,
            "choices": names[value][:CHOICES_SHOWN],
            "more_choices": len(names[value][CHOICES_SHOWN:]),
            "unlisted": value == 0 and department.leaves_unlisted,
            "size": int(standing.sizes[level]),
            "held": int(standing.held[level]),
            "due": float(standing.due(level)),
        }


def _for_staff(problem: Problem, standing: Standing) -> dict[str, Any]:
    return {
        "envies": [
            {
                "department": problem.departments[envy.rival].name,
                "level": envy.level + 1,
                "held": int(standing.held[envy.level]),
                "theirs": envy.theirs,
                "plainly": envy.plainly,
            }
            for envy in standing.worst_envy
        ],
        "envied_count": standing.envies,
        "alpha": checks.inverse(problem, standing.worst_ratio()),
        "beta": checks.inverse(problem, standing.best_ratio),
        "share": float(standing.worst_ratio()),
    }
