"""A student's explanation, which holds no score."""

from collections.abc import Iterable
from typing import Any

from django.contrib.humanize.templatetags.humanize import ordinal
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from allocations.models import Placement, Revision
from fairhall.engine.mechanisms.communities.options import Options
from fairhall.engine.mechanisms.options import parse_options
from kinds.words import change, choice_label, more_choices, waitlist_label, waitlist_place
from students.models import Applicant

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


def reasons(placement: Placement) -> list[str]:
    details, banded = placement.details, "step" in placement.revision.run.options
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


def outcome(placement: Placement) -> str:
    details = placement.details
    if not placement.place:
        return waitlist_label(details["waitlist"])
    if details["rank"]:
        return choice_label(details["rank"])
    return _("Off their list") if details["listed"] else _("Listed nothing")


def applicant_context(placement: Placement) -> dict[str, Any]:
    communities = placement.revision.run.round.applicants.filter(identity__roster="communities")
    community = communities.filter(identity__code=placement.place).first()
    return {"description": community and community.extra.get("description")}


def contact_context(contact: Applicant, revision: Revision) -> dict[str, Any]:
    own = revision.placements.filter(place=contact.identity.code).select_related("identity")
    students = list(own.defer("details", "staff_details").order_by("name", "pk"))
    joins = ngettext(
        "%(count)s student joins %(name)s", "%(count)s students join %(name)s", len(students)
    )
    return {
        "students": students,
        "headline": joins % {"count": len(students), "name": contact.identity.code},
    }


def promised(revision: Revision) -> Iterable[str]:
    options: Options = parse_options(Options, revision.run.options)
    return options.promised
