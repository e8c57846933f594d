"""The options of the rent mechanisms."""

from dataclasses import dataclass
from decimal import Decimal

from mechanisms.options import option
from mechanisms.rent_division.tables import LARGEST_TOTAL
from spreadsheets.schema import Type


@dataclass(frozen=True)
class Options:
    total_rent: Decimal | None = option(
        None,
        Type.MONEY,
        "Total to collect",
        "What all shares must add up to, for the period that students gave values for. "
        "Leave it empty to collect the most that is fair and overcharges nobody.",
        minimum=0,
        maximum=LARGEST_TOTAL,
    )
    rebates: str = option(
        "avoid",
        Type.WORD,
        "Paying someone to take a room",
        "A room that nobody wants may be fair only at a rent below zero.",
        words={
            "avoid": "only where fairness leaves no other way",
            "allow": "whenever it helps the worst-off student",
        },
    )


@dataclass(frozen=True)
class GroupOptions(Options):
    sharing: str = option(
        "free",
        Type.WORD,
        "Roommates split their rent",
        "Only the first way can always leave every student without envy.",
        words={
            "free": "so that each gains the same",
            "equal": "in equal parts",
            "proportional": "in proportion to what the room is worth to each",
        },
    )
    fairness: str = option(
        "strong",
        Type.WORD,
        "Who must prefer their own room at these rents",
        "Where that cannot be had, rents are set for each group as a whole.",
        words={
            "strong": "every student",
            "aggregate": "every group as a whole",
            "weak": "at least one student in every group",
        },
    )
