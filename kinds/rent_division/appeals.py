"""The rent at which each room that a student values more would have been the better bargain.

A group's break-even rent, and any share but an equal one, would reveal the other members' values.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from allocations.models import Placement
from fairhall.engine.mechanisms import runner
from fairhall.engine.mechanisms.rent_division.explanations import alternatives
from fairhall.engine.spreadsheets.table import Tables
from kinds.appeal_evidence import MOST_MISSES, AppealEvidence, MissedChoice, introductions, some_of
from kinds.words import money

RoomOption = Mapping[str, Any]

MISFITS = {
    "beds": gettext_lazy("It has too few beds."),
    "access": gettext_lazy("It is not accessible."),
    "pool": gettext_lazy("It is for another pool."),
}


def appeal_evidence(placement: Placement, tables: Tables) -> AppealEvidence:
    run, output, code = placement.revision.run, placement.revision.output(), placement.identity.code
    problem = runner.prepare(tables, run.mechanism_key, run.options).problem
    options = [
        option | {"mine": next(m for m in option["members"] if m["student_id"] == code)}
        for option in alternatives(problem, output["assignments"], output["rents"], code)
    ]
    own, details = next((option for option in options if option["own"]), None), placement.details
    better = [o for o in options if not o["own"] and o["mine"]["value"] > details.get("value", 0)]
    better.sort(key=lambda option: -option["mine"]["value"])
    misses = [
        MissedChoice(
            option["label"],
            list(_told(option, placement)),
            list(_for_staff(option, own, run.round.currency)),
        )
        for option in better[:MOST_MISSES]
    ]
    names = introductions(tables["students"].rows("student_id", "name"))
    group = [names[who] for who in placement.staff_details["members"] if who != code]
    return AppealEvidence(
        misses,
        [_("Applied with %(names)s.") % {"names": some_of(group)}] if group else [],
        {"rent": details["share"]} if "share" in details else {},
    )


def _told(option: RoomOption, placement: Placement) -> Iterator[str]:
    details, currency = placement.details, placement.revision.run.round.currency
    mine, is_alone = option["mine"], len(option["members"]) == 1
    if not option["fits"]:
        is_own = is_alone or option["misfit"] == "beds"  # a need of access may be another member's
        yield str(MISFITS[option["misfit"]]) if is_own else _("It does not fit your group.")
        return
    words = {"value": money(mine["value"], currency), "rent": money(option["rent"], currency)}
    yield _("By your answers it is worth %(value)s to you, and its rent is %(rent)s.") % words
    if "gain" not in details:
        yield _("You would first have needed a room, and rooms go by priority, size and the draw.")
    elif is_alone or details["sharing"] == "equal":
        even = mine["value"] - details["gain"]
        words = {"share": money(mine["share"], currency), "even": money(even, currency)}
        yield (
            _(
                "You would pay %(share)s. It is a better bargain than your own room only "
                "below %(even)s."
            )
            % words
        )
    else:
        yield _("Your group as a whole would have had to gain more there, at that rent.")


def _for_staff(option: RoomOption, own: RoomOption | None, currency: str) -> Iterator[str]:
    if len(option["members"]) == 1 or option["misfit"] == "beds":
        return
    if not option["fits"]:
        yield str(MISFITS[option["misfit"]])
    elif own:
        yield _(
            "It is worth %(value)s to the group, for whom it is the better bargain only at a rent "
            "below %(even)s. Their own share there would be %(share)s."
        ) % {
            "value": money(option["value"], currency),
            "even": money(option["value"] - own["gain"], currency),
            "share": money(option["mine"]["share"], currency),
        }
