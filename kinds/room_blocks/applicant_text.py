"""A department's explanation. It names no other department."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from allocations.models import Placement, Revision
from kinds.figures import as_count
from kinds.room_blocks.figures import LADDER, share_text
from kinds.words import change, gone_choices, rooms_label


def due_text(due: float) -> str:
    return f"{due:,.1f}".removesuffix(".0")


def reasons(placement: Placement) -> list[str]:
    details = placement.details
    whole = {"rooms": rooms_label(len(details["rooms"])), "due": due_text(details["due"])}
    told = [
        change(details),
        gone_choices(details),
        _("You have %(rooms)s; your due is %(due)s.") % whole,
    ]
    if details["level_count"] > 1 and not (top := details["levels"][0])["unlisted"]:
        first = _(
            "You have %(held)s of the %(size)s rooms that you ranked first; your due is %(due)s."
        )
        told.append(first % (top | {"due": due_text(top["due"])}))
    told.append(_least_share(details["merged_share"], details["merged_tiers"]))
    if details["rung"] in details["notions"]:
        told.append(
            _("Your block passes this test: %(test)s")
            % {"test": LADDER[details["rung"]].definition}
        )
    if causes := dict.fromkeys(failed["sentence"] for failed in details["failed"]):
        told.append(" ".join([_("Nothing stricter could be promised to all."), *causes]))
    return [text for text in told if text]


def _least_share(share: float, merged_tiers: int | None) -> str:
    if merged_tiers is None:
        return ""  # there are fewer rooms than departments, which the failed notions say
    words = {"share": share_text(share), "tiers": merged_tiers}
    if merged_tiers == 1:
        return _("Every department has at least %(share)s of its due, down to every rank.") % words
    told = _(
        "Every department has at least %(share)s of its due, down to every rank, "
        "with its top %(tiers)s ranks taken as one."
    )
    return told % words


def place(placement: Placement) -> str:
    return rooms_label(len(placement.details["rooms"])) if placement.details["rooms"] else ""


def outcome(placement: Placement) -> str:
    details = placement.details
    return _("%(beds)s beds; rooms due: %(due)s") % {
        "beds": as_count(details["beds"]),
        "due": due_text(details["due"]),
    }


def promised(revision: Revision) -> Iterable[str]:
    return LADDER
