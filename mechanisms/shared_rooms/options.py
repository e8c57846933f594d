"""The options of the shared-rooms mechanisms."""

from dataclasses import dataclass
from decimal import Decimal

from mechanisms.options import option
from spreadsheets.schema import Type


@dataclass(frozen=True)
class Options:
    friend_weight: Decimal = option(
        Decimal(1),
        Type.DECIMAL,
        "Weight of a friend",
        "What one friend as a roommate is worth. With ranks, a first choice is worth 1.",
        minimum=0,
    )
    friends: str = option(
        "mutual",
        Type.WORD,
        "Two students are friends when",
        "",
        words={"mutual": "each names the other", "either": "one names the other"},
    )
    roommates: str = option(
        "friends",
        Type.WORD,
        "Roommate wishes to follow",
        "Students who must be kept apart always are.",
        words={"friends": "join friends", "dislikes": "part those who would rather not share"},
    )
    priority: str = option(
        "beds",
        Type.WORD,
        "Priority decides",
        "With better rooms too, the best priority picks first, as in a returners' round.",
        words={"beds": "who gets a bed", "rooms": "who gets a bed, and the better room"},
    )


@dataclass(frozen=True)
class CapTwoOptions(Options):
    improve: bool = option(
        True,
        Type.YES_NO,
        "Also seek the highest satisfaction",
        "Without this, the guarantee holds but fewer students get their top choices.",
    )
