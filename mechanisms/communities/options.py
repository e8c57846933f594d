"""The options of a communities round, and what each goal promises."""

from dataclasses import dataclass
from decimal import Decimal

from mechanisms.options import option
from spreadsheets.schema import Type

MILLIONTH = Decimal("0.000001")

PROMISES = {
    "balanced": ("quota-balanced", "quota-ef11", "swap-stable"),
    "stable": ("quota-ef1", "swap-stable", "individually-stable"),
    "efficient": ("quota-ef1", "pareto-optimal"),
    "justified": ("quota-ef1", "justified-envy-free"),
    "deferred-acceptance": ("justified-envy-free", "non-wasteful"),
}


@dataclass(frozen=True)
class Options:
    goal: str = option(
        "balanced",
        Type.WORD,
        "Goal",
        "The first two use students' wishes only to settle equal scores.",
        words={
            "balanced": "even sizes and even intakes",
            "stable": "even intakes, with no harmless swap or move left",
            "efficient": "even intakes, with much weight on students' wishes",
            "justified": "even intakes, with nobody passed over for a lower score",
            "deferred-acceptance": "wishes and scores alone, however uneven the intakes",
        },
    )
    step: Decimal | None = option(
        None,
        Type.DECIMAL,
        "Width of a band of scores",
        "With 10, scores from 70 to just under 80 count as equal. "
        "Wider bands leave more to students' wishes. Empty: scores count as given.",
        minimum=MILLIONTH,
    )
    turns: str = option(
        "equal",
        Type.WORD,
        "Communities take turns",
        "Only for the goal of even sizes. Turns by quota need every quota, and no score below 0.",
        words={
            "equal": "equally, so that small ones fill first",
            "proportional": "by quota, so that all fill at the same rate",
        },
    )

    @property
    def promised(self) -> tuple[str, ...]:
        if self.turns == "proportional":
            return ("weighted-ef1", "swap-stable")
        return PROMISES[self.goal]
