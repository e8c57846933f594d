"""A family's explanation, in words meant for that family."""

from collections.abc import Mapping
from typing import Any

from django.contrib.humanize.templatetags.humanize import ordinal
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from kinds.words import gone_choices, money, waitlist_place

WHY_NOT = {
    "too-small": gettext_lazy("%(name)s is too small for your family."),
    "not-accessible": gettext_lazy("%(name)s is not accessible."),
    "kept-empty": gettext_lazy(
        "%(name)s was kept empty, because filling it would leave others envious or cost more in "
        "subsidies."
    ),
    "larger-families": gettext_lazy(
        "%(name)s went to families with a larger claim. Allowing for that, it is worth no more "
        "than your home, by your own answers."
    ),
    "others": gettext_lazy("%(name)s went to other families."),
}


def reasons(details: Mapping[str, Any], currency: str) -> list[str]:
    if "waitlist" in details:
        if details["fits-nowhere"]:
            return [_("No home in this round fits your family."), waitlist_place(details)]
        needed = _("The homes that fit your family were needed for families ahead of you.")
        return [needed, waitlist_place(details)]
    told = [gone_choices(details), _home(details)]
    told += [WHY_NOT[choice["reason"]] % choice for choice in details["higher"]]
    told += [_subsidy(details, currency), _envy(details)]
    return [text for text in told if text]


def _home(details: Mapping[str, Any]) -> str:
    if choice := details["choice"]:
        return _("This home is your %(place)s choice.") % {"place": ordinal(choice["rank"])}
    if details["listed"] or details["gone"]:
        return _("This home is not one that you asked for.")
    return _("You did not list any homes.")


def _subsidy(details: Mapping[str, Any], currency: str) -> str:
    if not details["subsidy-cents"]:
        return ""
    told = _(
        "Your subsidy of %(amount)s brings your home level with the best that you see another "
        "family get, by your own values and allowing for each family’s claim."
    ) % {"amount": money(details["subsidy-cents"], currency)}
    if slack := details["slack-cents"]:
        short = _("It may fall short of that by up to %(amount)s for each unit of weight.")
        told += " " + short % {"amount": money(slack, currency)}
    return told


def _envy(details: Mapping[str, Any]) -> str:
    if not details["envious"]:
        return ""
    ground = _("You have ground for envy: another family has more for its claim than you have.")
    if details["envy-unavoidable"]:
        return ground + " " + _("It was proved that this had to happen to some family.")
    return ground + " " + _("No way was found to spare everyone this, though one may exist.")
