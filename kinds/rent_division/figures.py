"""The names of what the checks measure."""

from dataclasses import replace

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from allocations.models import Revision
from kinds.figures import WAITLIST, Figure, Property
from kinds.glossary import POOL, PRIORITY, Glossary
from kinds.words import cents_of

NOTIONS = {
    "strong": _("every student"),
    "aggregate": _("every group as a whole"),
    "weak": _("one student in every group"),
}


def _amount(
    label: StrOrPromise, help: StrOrPromise, opens: str = "placed", *, is_good: bool = True
) -> Figure:
    return Figure(label, help, in_cents=cents_of, opens=opens, more_is_better=is_good)


FIGURES = {
    "placed": Figure(_("Placed"), _("Students who have a bed, fixed rooms included.")),
    "unplaced": WAITLIST,
    "fixed": Figure(_("In a fixed room"), _("They are billed outside this round.")),
    "total-rent": _amount(_("Collected"), _("All shares together.")),
    "max-rational-total": replace(
        _amount(
            _("Most that is fair"),
            _("The largest total that leaves no envy and overcharges nobody."),
        ),
        of_mechanism=True,
    ),
    "total-value": _amount(_("Total value"), _("What the rooms are worth to those who have them.")),
    "min-utility": _amount(
        _("Least gain"), _("The worst-off student’s value, less their share."), "worst-off"
    ),
    "worst-off": Figure(_("Worst off"), _("Nobody gains less than they do.")),
    "envious": Figure(_("Envious"), _("Would gain by another room at its rent, beyond rounding.")),
    "envious-groups": Figure(
        _("Envious groups"),
        _("As a whole, they would gain by another room."),
        opens="in-envious-group",
    ),
    "in-envious-group": Figure(
        _("In an envious group"), _("Their group as a whole would gain by another room.")
    ),
    "max-envy": _amount(
        _("Greatest envy"), _("The most that a student would gain."), "envious", is_good=False
    ),
    "overcharged": Figure(_("Overcharged"), _("Pay more than they said the room is worth.")),
    "negative-share": Figure(_("Paid to live there"), _("Their share is below zero.")),
    "pool-price-gap": _amount(
        _("Price gap between pools"),
        _("Between beds that differ in nothing but their pool."),
        is_good=False,
    ),
    "priced-for": Figure(
        _("Rents are set to be fair to"), show=lambda notion: str(NOTIONS[notion]), opens="envious"
    ),
}

PROPERTIES = {
    "strong-envy-free": Property(
        _("No student would rather have another room at its rent"),
        _("Strong envy-free"),
        _(
            "No student would gain more than 3 cents in another room that fits, at the share that "
            "they would pay there. Where roommates split so that each gains the same, this says no "
            "more than the next."
        ),
        "envious",
    ),
    "aggregate-envy-free": Property(
        _("No group as a whole would rather have another room at its rent"),
        _("Aggregate envy-free"),
        _("A group’s values added up, less the rent, are highest in its own room."),
        "in-envious-group",
    ),
    "weak-envy-free": Property(
        _("In every group, someone would not move"),
        _("Weak envy-free"),
        _("Each group has a member who would gain by no other room."),
    ),
    "individually-rational": Property(
        _("Nobody pays more than they said their room is worth"),
        _("Individually rational"),
        _("Every share is at most that student’s own value for the room."),
        "overcharged",
    ),
    "non-negative-shares": Property(
        _("Nobody is paid to take a room"),
        _("Non-negative shares"),
        _("Every share is zero or more."),
        "negative-share",
    ),
}

GLOSSARY: Glossary = [
    (
        _("Hard rule"),
        _(
            "A rule that is never traded for fairness: the beds in a room, pools, access needs, "
            "fixed rooms, and shares that add up to the rent."
        ),
    ),
    (_("Value"), _("The most that a student said they would pay for their place in a room.")),
    (_("Share"), _("The part of a room’s rent that one student pays.")),
    (
        _("Gain"),
        _("A student’s value for their room, less their share. With a gain they are ahead."),
    ),
    (
        _("Envy"),
        _(
            "A student is envious if they would gain more in another room, at that room’s rent. "
            "Rents remove envy by making the coveted rooms dearer."
        ),
    ),
    (
        _("Most that is fair"),
        _(
            "The largest total of rents that leaves no envy, and charges nobody more than their "
            "value."
        ),
    ),
    (
        _("List price"),
        _("The rent of a bed in your table of rooms. It is shown for comparison only."),
    ),
    POOL,
    PRIORITY,
]


def compared(revision: Revision) -> dict[str, Figure]:
    keys = (
        "total-rent",
        "max-rational-total",
        "min-utility",
        "envious",
        "overcharged",
        "negative-share",
    )
    return {key: FIGURES[key] for key in keys}


def outcome_figures(revision: Revision) -> dict[str, Figure]:
    return {key: FIGURES[key] for key in ("unplaced", "envious", "overcharged")}
