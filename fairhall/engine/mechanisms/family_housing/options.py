"""The options of the family-housing mechanisms."""

from dataclasses import dataclass
from decimal import Decimal

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.options import option
from fairhall.engine.spreadsheets.schema import Type


@dataclass(frozen=True)
class Options:
    vacancies: str = option(
        "allow",
        Type.WORD,
        _("A home that a family prefers to its own"),
        _("Keeping a coveted home empty can avoid envy, but nobody then enjoys it."),
        words={"allow": _("may stay empty"), "fill": _("is never left empty")},
    )
    top_value: Decimal | None = option(
        None,
        Type.MONEY,
        _("What a first choice is worth"),
        _(
            "Turns ranks into money; lower choices are worth less in equal steps. Empty is 1. "
            "It has no effect where families gave values."
        ),
        name="top-value",
        minimum=Decimal("0.01"),
    )


@dataclass(frozen=True)
class SubsidyOptions(Options):
    budget: Decimal | None = option(
        None,
        Type.MONEY,
        _("Budget for subsidies"),
        _("The most that all subsidies may total. Set it: the last bit of envy can cost the most."),
        minimum=0,
    )
