"""The empty beds beside the unplaced, and the rules that part them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.interface import Result
from fairhall.engine.mechanisms.shared_rooms.checks.housing import Bed, Housing
from fairhall.engine.mechanisms.shared_rooms.checks.rules import Rule, rules_of_category
from fairhall.engine.mechanisms.shared_rooms.problem import Problem, Room
from fairhall.engine.mechanisms.wording import all_of

CLASSES_SHOWN = 30
# Of the rules that close the beds of one class, the later leaves the student nearer to a bed.
_FAR_TO_NEAR = (Rule.ONLY_LISTED, Rule.POOL, Rule.SAME, Rule.AVOID, Rule.GROUP, None)


def chart_data(problem: Problem, result: Result) -> dict[str, Any]:
    """Data for staff, so that a restriction left over from last year is seen before publication.

    - `empty_beds`, `held_beds`, `waitlisted`: totals. A held bed does not count as empty.
    - `classes`: the rooms with an empty bed, in classes that no student's pool, need, tag or
      ceiling tells apart; the 30 with the most. Each has a `label`, a sample `room`, its
      `empty_beds`, and `kept_out`: by rule, how many waitlisted students it keeps out, most first.
      The rules are those of `explanations`. A student counts once a class, and not if a bed is
      open.
    - `more_classes`: how many are left out.
    """
    housing, vacant = Housing(problem, result.assignments), defaultdict(list)
    for r, room in enumerate(problem.rooms):
        if housing.empty_beds[r] > 0:
            vacant[room.category].append(r)
    waiting = [i for i in range(len(problem.students)) if i not in housing.home]
    wanted = frozenset[str]().union(*{student.needs.requires for student in problem.students})

    def beds(rooms: list[int]) -> int:
        return sum(housing.empty_beds[r] for r in rooms)

    return {
        "empty_beds": sum(map(beds, vacant.values())),
        "held_beds": sum(room.held for room in problem.rooms),
        "waitlisted": len(waiting),
        "classes": [
            {
                "label": _label([problem.rooms[r] for r in rooms], wanted),
                "room": problem.rooms[rooms[0]].id,
                "empty_beds": beds(rooms),
                "kept_out": dict(Counter(_kept_out(housing, rooms, waiting)).most_common()),
            }
            for rooms in sorted(vacant.values(), key=beds, reverse=True)[:CLASSES_SHOWN]
        ],
        "more_classes": max(0, len(vacant) - CLASSES_SHOWN),
    }


def _label(rooms: list[Room], wanted: frozenset[str]) -> str:
    attributes = rooms[0].attributes
    rents = sorted({room.attributes.rent for room in rooms if room.attributes.rent is not None})
    parts = [
        _('Pool "%(pool)s"') % {"pool": attributes.pool} if attributes.pool else _("Any pool"),
        attributes.requires
        and _("only for %(tags)s") % {"tags": all_of(sorted(attributes.requires))},
        attributes.accessible and _("accessible"),
        *sorted(attributes.tags & wanted),
        rents and _rents(rents[0], rents[-1]),
    ]
    return ", ".join(str(part) for part in parts if part)


def _rents(least: Decimal, most: Decimal) -> str:
    if least == most:
        return _("rent %(rent)s") % {"rent": f"{least:,}"}
    return _("rent %(least)s to %(most)s") % {"least": f"{least:,}", "most": f"{most:,}"}


def _kept_out(housing: Housing, rooms: list[int], waiting: list[int]) -> Iterator[str]:
    known: dict[object, Rule | None] = {}
    for i in waiting:
        student = housing.problem.students[i]
        unusual = student.only_listed or student.avoids or student.fixed_room is not None
        tied = student.group is not None and not student.group.may_split
        key = i if unusual else (student.cohort, student.needs, tied)
        if key not in known:
            known[key] = _nearest_rule(housing, i, rooms)
        if rule := known[key]:
            yield rule.value


def _nearest_rule(housing: Housing, i: int, rooms: list[int]) -> Rule | None:
    student, sample = housing.problem.students[i], housing.problem.rooms[rooms[0]]
    if student.fixed_room is not None:
        return Rule.FIXED
    if rule := next(rules_of_category(student, sample), None):
        return rule
    return max({housing.rule_closing(i, Bed(r, None)) for r in rooms}, key=_FAR_TO_NEAR.index)
