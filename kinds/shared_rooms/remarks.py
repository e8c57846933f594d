"""Who envies whom and why, in words meant for staff."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from allocations.models import Placement
from kinds.results import links_to
from kinds.words import choice_label

RULES = {
    "pool": gettext_lazy("the swap or move would mix pools"),
    "access": gettext_lazy("someone would lose the accessible room that they need"),
    "fixed": gettext_lazy("staff fixed that placement"),
    "avoid": gettext_lazy("it would join two students who must be kept apart"),
}


def remarks(placements: Sequence[Placement]) -> dict[int, list[str]]:
    """The beds that each envies; for the unplaced, the empty beds that they cannot take."""
    codes = {bed["holder"] for p in placements for bed in p.staff_details["envies"]}
    holders = links_to(placements[0].revision_id, codes)
    return {
        p.pk: [_envy(p, bed, holders.get(bed["holder"])) for bed in p.staff_details["envies"]]
        if p.place
        else closed_beds(p)
        for p in placements
    }


def closed_beds(placement: Placement) -> list[str]:
    if placement.place:
        text = _("{room} would be better, but {rule}.")
    else:
        text = _("{room} has an empty bed, but {rule}.")
    closed = placement.staff_details["closed"]
    return [format_html(text, room=bed["room"], rule=RULES[bed["rule"]]) for bed in closed]


def _envy(placement: Placement, bed: Mapping[str, Any], holder: str | None) -> str:
    gains = []
    if bed["better_room"]:
        gains.append(choice_label(bed["choice"]) if bed["choice"] else _("a better room"))
    if bed["better_company"] and placement.staff_details["company"] < 0:
        gains.append(_("away from someone they would rather not share with"))
    elif bed["better_company"]:
        friends = ngettext("with a friend", "with %(count)s friends", bed["company"])
        gains.append(friends % {"count": bed["company"]})
    words = {"room": bed["room"], "gain": ", ".join(gains)}
    if holder is None:
        return format_html(_("Would move to the empty bed in {room}: {gain}."), **words)
    return format_html(_("Envies {who} in {room}: {gain}."), who=holder, **words)
