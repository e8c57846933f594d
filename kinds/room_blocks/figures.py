from django.utils.translation import gettext_lazy as _

from allocations.models import Revision
from kinds.figures import Figure, Property, as_decimal, as_percent

# Strongest first. A level is a department's choices down to some rank.
LADDER = {
    "sd-envy-free": Property(
        _("No department envies another, however it values its choices"),
        _("SD envy-free"),
        _("Down to every rank, it holds as many of its choices as any other does, for its size."),
        "not-sd-envy-free",
    ),
    "sd-proportional": Property(
        _("Every department has its full due of its first choices, and of all later ones"),
        _("SD proportional"),
        _("Down to every rank, it holds at least its entitlement’s part of the rooms."),
        "not-sd-proportional",
    ),
    "possible-envy-free": Property(
        _("Every department’s ranking is consistent with its envying nobody"),
        _("Possibly envy-free"),
        _("Some values fit its ranking under which no other block is better, for its size."),
        "not-possible-envy-free",
    ),
    "weak-sd-envy-free": Property(
        _("No department sees a block that is plainly better than its own"),
        _("Weakly SD envy-free"),
        _("No other block is at least as good down to every rank, and better down to one."),
        "not-weak-sd-envy-free",
    ),
    "weak-sd-proportional": Property(
        _("Every department’s ranking is consistent with its having its due"),
        _("Weakly SD proportional"),
        _("It has more than its due down to some rank, or exactly its due down to all."),
        "not-weak-sd-proportional",
    ),
}

PROPERTIES = {
    **LADDER,
    "pareto-optimal": Property(
        _("No trade of rooms helps one department and hurts none"),
        _("Pareto optimal"),
        _("Such a trade is left undone only where it would create envy."),
    ),
    "beta-attained": Property(
        _("The weak share is met evenly"),
        _("Beta attained"),
        _("The departments that set beta have the same part of their due down to every rank."),
    ),
}

FIGURES = {
    "placed": Figure(_("With a block"), _("Departments that have at least one room.")),
    "unplaced": Figure(_("With no room"), _("There may be fewer rooms than departments.")),
    "merged-share": Figure(
        _("Least part of a due"),
        _("Every department has at least this much of its due, down to every rank."),
        as_percent,
        opens="placed",
    ),
    "mean-tier": Figure(
        _("Mean rank of a room"),
        _("As its holder ranks it. 1 is best."),
        as_decimal,
        opens="placed",
    ),
    **{f"{key}-count": Figure(notion.term, notion.plain) for key, notion in LADDER.items()},
    **{f"not-{key}": Figure(_("Fall short"), notion.plain) for key, notion in LADDER.items()},
    "merged-tiers": Figure(
        _("Top ranks taken as one"),
        _("The fewest with which all departments can have one of those rooms at once."),
        opens="placed",
    ),
    "alpha": Figure(
        _("Alpha"), _("Departments over the least part of a due."), str, opens="placed"
    ),
    "merged-alpha": Figure(
        _("Merged alpha"), _("The same, with the top ranks as one."), str, opens="placed"
    ),
    "beta": Figure(
        _("Beta"), _("The same, taking each department where it fares best."), str, opens="placed"
    ),
}


def compared(revision: Revision) -> dict[str, Figure]:
    return {
        key: FIGURES[key]
        for key in ("merged-share", "mean-tier", *(f"{notion}-count" for notion in LADDER))
    }


def outcome_figures(revision: Revision) -> dict[str, Figure]:
    return {
        "unplaced": FIGURES["unplaced"],
        "not-sd-envy-free": Figure(_("Envious")),
        "not-sd-proportional": Figure(_("Short of their due")),
    }
