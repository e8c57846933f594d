"""The options of a communities round, and what each goal promises."""

from dataclasses import dataclass
from decimal import Decimal

from fairhall.engine.language import gettext as _
from fairhall.engine.mechanisms.options import option
from fairhall.engine.spreadsheets.schema import Type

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
        _("Goal"),
        _("The first two use students' wishes only to settle equal scores."),
        words={
            "balanced": _("even sizes and even intakes"),
            "stable": _("even intakes, with no harmless swap or move left"),
            "efficient": _("even intakes, with much weight on students' wishes"),
            "justified": _("even intakes, with nobody passed over for a lower score"),
            "deferred-acceptance": _("wishes and scores alone, however uneven the intakes"),
        },
    )
    step: Decimal | None = option(
        None,
        Type.DECIMAL,
        _("Width of a band of scores"),
        _(
            "With 10, scores from 70 to just under 80 count as equal. "
            "Wider bands leave more to students' wishes. Empty: scores count as given."
        ),
        minimum=MILLIONTH,
    )
    turns: str = option(
        "equal",
        Type.WORD,
        _("Communities take turns"),
        _(
            "Only for the goal of even sizes. Turns by quota need every quota, and no score below "
            "0."
        ),
        words={
            "equal": _("equally, so that small ones fill first"),
            "proportional": _("by quota, so that all fill at the same rate"),
        },
    )

    @property
    def promised(self) -> tuple[str, ...]:
        if self.turns == "proportional":
            return ("weighted-ef1", "swap-stable")
        return PROMISES[self.goal]
