"""The names of what the checks measure."""

from django.utils.translation import gettext_lazy as _

from allocations.models import Revision
from kinds.figures import WAITLIST, Figure, Property, as_decimal
from kinds.glossary import LOTTERY, PRIORITY, Glossary

FIGURES = {
    "placed": Figure(_("Placed"), _("Families who have a home.")),
    "waitlisted": WAITLIST,
    "unplaced": WAITLIST,
    "fits-nowhere": Figure(_("Fit no home"), _("No home is large enough, or accessible enough.")),
    "first-choice": Figure(_("First choice"), _("They put their home first."), more_is_better=True),
    "choice-none": Figure(_("Off their list")),
    "envious": Figure(
        _("Envious"),
        _("By their own answers, another family has more for its weight than they have."),
    ),
    "prefer-empty": Figure(
        _("Prefer an empty home"), _("A home that they like better stands empty.")
    ),
    "total-value": Figure(
        _("Total value"),
        _("What the homes are worth to those who live in them, without subsidies."),
        as_decimal,
        more_is_better=True,
        opens="placed",
    ),
    "subsidised": Figure(_("Subsidised"), _("Families who are paid something.")),
    "subsidy-cents": Figure(
        _("Subsidies"), _("All subsidies together."), in_cents=int, opens="subsidised"
    ),
    "slack-cents": Figure(
        _("Envy left"),
        _("The most envy, per unit of weight, that the subsidies leave."),
        in_cents=int,
        opens="envious",
    ),
}

PROPERTIES = {
    "weighted-envy-free": Property(
        _("No placed family envies another, allowing for their claims"),
        _("Weighted envy-free"),
        _(
            "Each family values its own home and subsidy, divided by its weight, at least as "
            "highly as any other family’s that it would fit, divided by that family’s weight."
        ),
        "envious",
    ),
    "weighted-envy-freeable": Property(
        _("Subsidies could remove all envy from these homes"),
        _("Weighted envy-freeable"),
        _(
            "Some payments would leave nobody envious. It fails where families envy one another "
            "in a ring, so that paying one always upsets the next."
        ),
    ),
}

GLOSSARY: Glossary = [
    (
        _("Hard rule"),
        _(
            "A rule that is never traded for fairness: a family gets only a home that is large "
            "enough, and accessible if it needs that."
        ),
    ),
    (
        _("Weight, or claim"),
        _(
            "How much a family counts for. It is the family’s size unless you set it otherwise. "
            "Twice the weight deserves a home worth twice as much."
        ),
    ),
    (
        _("Envy"),
        _(
            "A family is envious if, by its own answers, another family has more for its weight "
            "than it has. A larger family in a better home need cause none."
        ),
    ),
    (_("Value"), _("What a home is worth to a family, as it said or as follows from its ranking.")),
    (
        _("Subsidy"),
        _(
            "Money that a family gets with its home, to make up for a better one that went to "
            "another."
        ),
    ),
    LOTTERY,
    PRIORITY,
]


def compared(revision: Revision) -> dict[str, Figure]:
    keys = (
        "waitlisted",
        "first-choice",
        "envious",
        "prefer-empty",
        "total-value",
        "subsidy-cents",
    )
    return {key: FIGURES[key] for key in keys}


def outcome_figures(revision: Revision) -> dict[str, Figure]:
    keys = ("waitlisted", "first-choice", "envious", "prefer-empty")
    return {key: FIGURES[key] for key in keys}
