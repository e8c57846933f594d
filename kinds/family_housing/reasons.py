"""A family's explanation, in words meant for that family."""

from collections.abc import Mapping
from typing import Any

from django.contrib.humanize.templatetags.humanize import ordinal
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from allocations.models import Placement, Run
from kinds.words import (
    AMENDED,
    change,
    choice_label,
    gone_choices,
    money,
    more_choices,
    waitlist_label,
    waitlist_place,
)

WHY_NOT = {
    "too-small": gettext_lazy("%(name)s is too small for your family."),
    "not-accessible": gettext_lazy("%(name)s is not accessible."),
    "kept-empty": gettext_lazy(
        "A home that you asked for (%(name)s) was kept empty, because filling it would "
        "leave others envious or cost more in "
        "subsidies."
    ),
    "larger-families": gettext_lazy(
        "%(name)s went to families with a larger claim. Allowing for that, it is worth no more "
        "than your home, by your own answers."
    ),
    "others": gettext_lazy("%(name)s went to other families."),
}


def reasons(placement: Placement) -> list[str]:
    details, run = placement.details, placement.revision.run
    cause = change(details)
    if "waitlist" in details:
        if cause:
            return [cause, waitlist_place(details)]
        if details["fits-nowhere"]:
            return [_("No home in this round fits your family."), waitlist_place(details)]
        needed = _("The homes that fit your family were needed for families ahead of you.")
        return [needed, waitlist_place(details)]
    told = [cause, gone_choices(details), _home(details)]
    told += [_why_not(choice, details) for choice in details["higher"]]
    told += [
        more_choices(details["more-higher"]),
        _subsidy(details, run.round.currency),
        _envy(details, run),
    ]
    return [text for text in told if text]


def _why_not(choice: Mapping[str, Any], details: Mapping[str, Any]) -> str:
    if choice["reason"] == "kept-empty" and details.get("amended"):
        return _("A home that you asked for (%(name)s) is empty at present.") % choice
    return WHY_NOT[choice["reason"]] % choice


def _home(details: Mapping[str, Any]) -> str:
    if choice := details["choice"]:
        return _("This home is your %(place)s choice.") % {"place": ordinal(choice["rank"])}
    if details["listed"] or details["gone"]:
        return _("This home is not one that you asked for.")
    return _("You did not list any homes.")


def _subsidy(details: Mapping[str, Any], currency: str) -> str:
    if not details["subsidy-cents"]:
        return ""
    if details.get("changed"):
        told = _("This home comes with a subsidy of %(amount)s.")
    elif details["envious"]:
        told = _(
            "Your subsidy of %(amount)s brings your home nearer to the best that you see another "
            "family get, by your own values and allowing for each family’s claim."
        )
    else:
        told = _(
            "Your subsidy of %(amount)s brings your home level with the best that you see another "
            "family get, by your own values and allowing for each family’s claim."
        )
    return told % {"amount": money(details["subsidy-cents"], currency)}


def limits(run: Run) -> str:
    """The settings under which a proof of unavoidable envy holds."""
    filled, budget = run.options["vacancies"] == "fill", "budget" in run.options
    if filled and budget:
        return _("within the budget, and with no wanted home left empty")
    if filled:
        return _("with no wanted home left empty")
    return _("within the budget") if budget else _("with these homes")


def _envy(details: Mapping[str, Any], run: Run) -> str:
    if not details["envious"]:
        return ""
    ground = _("You have ground for envy: another family has more for its claim than you have.")
    if details.get("amended"):
        return f"{ground} {AMENDED}"
    if details["envy-unavoidable"]:
        return (
            ground
            + " "
            + _("It was proved that, %(limits)s, this had to happen to some family.")
            % {"limits": limits(run)}
        )
    return ground + " " + _("No way was found to spare everyone this, though one may exist.")


def outcome(placement: Placement) -> str:
    details = placement.details
    if not placement.place:
        return waitlist_label(details["waitlist"])
    home = choice_label(details["choice"]["rank"]) if details["choice"] else _("Off their list")
    if not details["subsidy-cents"]:
        return home
    paid = money(details["subsidy-cents"], placement.revision.run.round.currency)
    return _("%(home)s, subsidy %(amount)s") % {"home": home, "amount": paid}
