"""Why a notion was not reached: as data that names no department, and as a sentence."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any

from fairhall.engine.language import gettext as _
from fairhall.engine.language import ngettext
from fairhall.engine.mechanisms.room_blocks.problem import Notion
from fairhall.engine.mechanisms.wording import count_rooms

Reason = Mapping[str, Any]  # "why", and those of "departments", "needed" and "rooms" that it uses


class Cause(StrEnum):
    TOO_FEW_ROOMS = "too-few-rooms"
    SAME_FIRST_CHOICE = "same-first-choice"
    FEW_FIRST_CHOICES = "few-first-choices"
    DUE_NOT_WHOLE = "due-not-whole"
    DUES_OVERLAP = "dues-overlap"
    NO_EXACT_PROPORTION = "no-exact-proportion"
    NO_EXACT_COUNTS = "no-exact-counts"
    NO_SECOND_ROOMS = "no-second-rooms"
    AT_MOST = "at-most"
    ALL_RULED_OUT = "all-ruled-out"
    SEARCH_ENDED = "search-ended"


_SENTENCES = {
    Cause.TOO_FEW_ROOMS: _("%(departments)s share only %(rooms)s, so not all can have one."),
    Cause.FEW_FIRST_CHOICES: _(
        "The first choices of %(departments)s cover only %(rooms)s between them, "
        "so not all of them can have one."
    ),
    Cause.DUE_NOT_WHOLE: _(
        "The due of %(departments)s is no whole number of rooms, "
        "and rounding each up would take %(needed)s out of a stock of %(rooms)s."
    ),
    Cause.DUES_OVERLAP: _(
        "With dues rounded up to whole rooms, %(departments)s would need %(needed)s "
        "from choices that cover only %(rooms)s between them."
    ),
    Cause.NO_EXACT_PROPORTION: _(
        "Departments that favour the same rooms would have to hold them in exact proportion to "
        "their entitlements, and whole rooms do not allow that while all have their due."
    ),
    Cause.NO_EXACT_COUNTS: _(
        "All rooms are alike to %(departments)s, and whole rooms cannot be shared so that no other "
        "has more for its entitlement while every department has one."
    ),
    Cause.NO_SECOND_ROOMS: _(
        "At least %(departments)s must miss a first choice and would need two rooms to make up "
        "for it, which takes %(needed)s out of a stock of %(rooms)s."
    ),
    Cause.AT_MOST: _("No division of these rooms gives this to more than %(departments)s."),
    Cause.SEARCH_ENDED: _(
        "The search ended without finding such a division, and without proving that there is none."
    ),
}
REACHED = {
    Notion.SD_ENVY_FREE: _(
        "Allowing for entitlements, no department would prefer another's block, "
        "whatever values lie behind its ranking."
    ),
    Notion.SD_PROPORTIONAL: _("Every department has its full due at every level of its ranking."),
    Notion.POSSIBLE_ENVY_FREE: _(
        "Allowing for entitlements, each department's block is as good as any other "
        "under some values that fit its ranking."
    ),
    Notion.WEAK_SD_ENVY_FREE: _(
        "Allowing for entitlements, no department finds another's block plainly better."
    ),
    Notion.WEAK_SD_PROPORTIONAL: _(
        "Every department has more than its due at some level of its ranking, or exactly its due."
    ),
}
_RULED_OUT = {
    Notion.SD_ENVY_FREE: _(
        "A complete search showed that every division leaves some department behind another at a "
        "level of its ranking."
    ),
    Notion.SD_PROPORTIONAL: _(
        "A complete search showed that every division leaves some department short of its due at "
        "a level of its ranking."
    ),
    Notion.POSSIBLE_ENVY_FREE: _(
        "A complete search showed that every division leaves some department envious, however it "
        "values the rooms."
    ),
    Notion.WEAK_SD_ENVY_FREE: _(
        "A complete search showed that every division leaves some department with a block plainly "
        "worse than another's."
    ),
    Notion.WEAK_SD_PROPORTIONAL: _(
        "A complete search showed that every division leaves some department short of its due, "
        "however it values the rooms."
    ),
}


def reason(why: Cause, **numbers: int) -> Reason:
    return {"why": why.value, **numbers}


def sentence(notion: str, given: Reason) -> str:
    """One plain sentence on why this notion was not reached."""
    if given["why"] == Cause.ALL_RULED_OUT:
        return _RULED_OUT[Notion(notion)]
    if given["why"] == Cause.SAME_FIRST_CHOICE:
        rooms, departments = given["rooms"], count_departments(given["departments"])
        return ngettext(
            "%(departments)s put the same room first, so not all of them can have a first choice.",
            "%(departments)s put the same %(count)s rooms first, so not all of them can have a "
            "first choice.",
            rooms,
        ) % {"departments": departments, "count": f"{rooms:,}"}
    counters = {"departments": count_departments, "needed": count_rooms, "rooms": count_rooms}
    counts = {key: count(given[key]) for key, count in counters.items() if key in given}
    return _SENTENCES[given["why"]] % counts


def count_departments(number: int) -> str:
    return ngettext("%(count)s department", "%(count)s departments", number) % {
        "count": f"{number:,}"
    }
