"""A student's explanation, which holds no score; and what staff should know besides."""

from collections.abc import Mapping
from typing import Any

from django.contrib.humanize.templatetags.humanize import ordinal
from django.utils.html import format_html
from django.utils.text import get_text_list
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from kinds.words import change, more_choices, waitlist_place

WHY_NOT = {
    "outscored": gettext_lazy(
        "%(community)s was full, and everyone in it was scored at least as high as you. "
        "A lottery settled equal scores."
    ),
    "balanced": gettext_lazy(
        "%(community)s was full, and its intake was balanced with the others’."
    ),
    "even": gettext_lazy("%(community)s had seats, but the round keeps intakes even."),
    "outbanded": gettext_lazy(
        "%(community)s was full, and everyone in it was in your band of scores or a higher one. "
        "A lottery settled equal bands."
    ),
    "free": gettext_lazy("%(community)s has a seat free at present."),
    "closed": gettext_lazy("%(community)s took nobody in this round."),
}


def reasons(details: Mapping[str, Any], banded: bool) -> list[str]:
    if "waitlist" in details:
        first = waitlist_place(details)
    elif details["rank"]:
        first = _("This community is your %(place)s choice.") % {"place": ordinal(details["rank"])}
    elif details["listed"]:
        first = _("This community is not on your list.")
    else:
        first = _("You did not list any communities.")
    if changed := change(details):
        return [changed, first]
    told = [first]
    for other in details["preferred"]:
        cause = "outbanded" if banded and other["reason"] == "outscored" else other["reason"]
        if cause == "even" and details.get("amended"):
            cause = "free"
        if other["rank"] or not other["closed"]:  # a closed one was never on offer
            told.append(WHY_NOT["closed" if other["closed"] else cause] % other)
    return [*told, more_choices(details["more_preferred"])] if details["more_preferred"] else told


def remarks(details: Mapping[str, Any], links: Mapping[str, str]) -> list[str]:
    told = []
    if passed := details["justified_envy"]:
        words = _("Passed over for a lower score in {communities}.")
        told.append(format_html(words, communities=get_text_list(passed[:3], _("and"))))
    if swap := details["swap"]:
        words = _("Could swap with {who} in {community}, hurting nobody.")
        told.append(format_html(words, who=links[swap["student"]], community=swap["community"]))
    if move := details["move"]:
        harmless = _("Could move to an empty seat in {community}, at no community’s cost.")
        words = harmless if move["harmless"] else _("Would gain by an empty seat in {community}.")
        told.append(format_html(words, community=move["community"]))
    return list(told)
