"""The options of the rent mechanisms."""

from dataclasses import dataclass
from decimal import Decimal

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.options import option
from fairhall.engine.mechanisms.rent_division.tables import LARGEST_TOTAL
from fairhall.engine.spreadsheets.schema import Type


@dataclass(frozen=True)
class Options:
    total_rent: Decimal | None = option(
        None,
        Type.MONEY,
        _("Total to collect"),
        _(
            "What all shares must add up to, for the period that students gave values for. "
            "Leave it empty to collect the most that is fair and overcharges nobody."
        ),
        minimum=0,
        maximum=LARGEST_TOTAL,
    )
    rebates: str = option(
        "avoid",
        Type.WORD,
        _("Paying someone to take a room"),
        _("A room that nobody wants may be fair only at a rent below zero."),
        words={
            "avoid": _("only where fairness leaves no other way"),
            "allow": _("whenever it helps the worst-off student"),
        },
    )


@dataclass(frozen=True)
class GroupOptions(Options):
    sharing: str = option(
        "free",
        Type.WORD,
        _("Roommates split their rent"),
        _("Only the first way can always leave every student without envy."),
        words={
            "free": _("so that each gains the same"),
            "equal": _("in equal parts"),
            "proportional": _("in proportion to what the room is worth to each"),
        },
    )
    fairness: str = option(
        "strong",
        Type.WORD,
        _("Who must prefer their own room at these rents"),
        _("Where that cannot be had, rents are set for each group as a whole."),
        words={
            "strong": _("every student"),
            "aggregate": _("every group as a whole"),
            "weak": _("at least one student in every group"),
        },
    )
