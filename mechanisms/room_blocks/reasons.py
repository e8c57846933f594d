"""Why a notion was not reached: as data that names no department, and as a sentence."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any

from mechanisms.room_blocks.problem import Notion
from spreadsheets.faults import counted

Reason = Mapping[str, Any]  # "why", and those of "departments", "needed" and "rooms" that it uses


class Why(StrEnum):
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
    Why.TOO_FEW_ROOMS: "{departments} share only {rooms}, so not all can have one.",
    Why.SAME_FIRST_CHOICE: (
        "{departments} put the same {rooms} first, so not all of them can have a first choice."
    ),
    Why.FEW_FIRST_CHOICES: (
        "The first choices of {departments} cover only {rooms} between them, "
        "so not all of them can have one."
    ),
    Why.DUE_NOT_WHOLE: (
        "The due of {departments} is no whole number of rooms, "
        "and rounding each up would take {needed} out of a stock of {rooms}."
    ),
    Why.DUES_OVERLAP: (
        "With dues rounded up to whole rooms, {departments} would need {needed} "
        "from choices that cover only {rooms} between them."
    ),
    Why.NO_EXACT_PROPORTION: (
        "Departments that favour the same rooms would have to hold them in exact proportion to "
        "their entitlements, and whole rooms do not allow that while all have their due."
    ),
    Why.NO_EXACT_COUNTS: (
        "All rooms are alike to {departments}, and whole rooms cannot be shared so that no other "
        "has more for its entitlement while every department has one."
    ),
    Why.NO_SECOND_ROOMS: (
        "At least {departments} must miss a first choice and would need two rooms to make up "
        "for it, which takes {needed} out of a stock of {rooms}."
    ),
    Why.AT_MOST: "No division of these rooms gives this to more than {departments}.",
    Why.ALL_RULED_OUT: "A complete search showed that every division leaves {failure}.",
    Why.SEARCH_ENDED: (
        "The search ended without finding such a division, and without proving that there is none."
    ),
}
REACHED = {
    Notion.SD_ENVY_FREE: (
        "Allowing for entitlements, no department would prefer another's block, "
        "whatever values lie behind its ranking."
    ),
    Notion.SD_PROPORTIONAL: "Every department has its full due at every level of its ranking.",
    Notion.POSSIBLE_ENVY_FREE: (
        "Allowing for entitlements, each department's block is as good as any other "
        "under some values that fit its ranking."
    ),
    Notion.WEAK_SD_ENVY_FREE: (
        "Allowing for entitlements, no department finds another's block plainly better."
    ),
    Notion.WEAK_SD_PROPORTIONAL: (
        "Every department has more than its due at some level of its ranking, or exactly its due."
    ),
}
_FAILURES = {
    Notion.SD_ENVY_FREE: "some department behind another at a level of its ranking",
    Notion.SD_PROPORTIONAL: "some department short of its due at a level of its ranking",
    Notion.POSSIBLE_ENVY_FREE: "some department envious, however it values the rooms",
    Notion.WEAK_SD_ENVY_FREE: "some department with a block plainly worse than another's",
    Notion.WEAK_SD_PROPORTIONAL: "some department short of its due, however it values the rooms",
}


def reason(why: Why, **numbers: int) -> Reason:
    return {"why": why.value, **numbers}


def sentence(notion: str, given: Reason) -> str:
    """One plain sentence on why this notion was not reached."""
    nouns = {"departments": "department", "needed": "room", "rooms": "room"}
    words = {key: counted(given[key], noun) for key, noun in nouns.items() if key in given}
    text = _SENTENCES[given["why"]].format(failure=_FAILURES[Notion(notion)], **words)
    return text.replace("the same 1 room", "the same room")
