"""The numbers behind the charts and comparisons that templates draw."""

from collections.abc import Mapping
from dataclasses import dataclass
from statistics import median_low
from typing import Any

from django.utils.translation import gettext as _

from allocations.models import Revision
from kinds.interface import Figure


@dataclass(frozen=True)
class Contrast:
    """One figure of a result, beside the same figure in the baseline's draws."""

    key: str
    figure: Figure
    own: Any
    draws: list[Any]  # in rising order
    scale: Any  # the value that fills a bar

    @property
    def median(self) -> Any:
        return median_low(self.draws)

    @property
    def difference(self) -> Any:
        return self.own - self.median

    @property
    def judgement(self) -> str:
        """`better`, `worse`, or nothing where chance alone could explain the difference."""
        if self.draws[0] <= self.own <= self.draws[-1]:
            return ""
        return "better" if (self.difference > 0) == self.figure.more_is_better else "worse"

    @property
    def texts(self) -> dict[str, str]:
        show, sign = self.figure.show, "+" if self.difference > 0 else "−"
        change = abs(self.difference) / self.median if self.median > 0 else 0
        words = _("%(share)s more") if self.difference > 0 else _("%(share)s fewer")
        return {
            "median": show(self.median),
            "low": show(self.draws[0]),
            "high": show(self.draws[-1]),
            "difference": sign + show(abs(self.difference)),
            "change": words % {"share": f"{change:.0%}"}
            if change >= 0.005 and not self.figure.opens
            else "",
        }

    @property
    def lengths(self) -> tuple[str, str]:
        """Of the result's bar and the baseline's."""
        own, median = (max(0, value) / (self.scale or 1) for value in (self.own, self.median))
        return f"{own:.1%}", f"{median:.1%}"


def contrasts(revision: Revision, figures: Mapping[str, Figure]) -> list[Contrast]:
    """Counts of people share one scale; any other figure has its own."""
    values = {}
    for key in figures:
        draws = [draw.get(key, 0) for draw in revision.baseline]
        if (own := revision.figure(key)) is not None and None not in draws:
            values[key] = (own, sorted(draws))
    largest = {key: max(own, *draws) for key, (own, draws) in values.items()}
    shared = max((top for key, top in largest.items() if not figures[key].opens), default=0)
    return [
        Contrast(key, figures[key], own, draws, largest[key] if figures[key].opens else shared)
        for key, (own, draws) in values.items()
    ]
