"""The numbers behind the charts and comparisons that templates draw."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import median_low
from typing import Any

from django.utils.translation import gettext as _

from allocations.models import Revision
from kinds.figures import Figure, choice_place
from kinds.words import choice_label


@dataclass(frozen=True)
class Contrast:
    """One figure of a result, beside the same figure in the baseline's draws."""

    key: str
    figure: Figure
    own: Any
    draws: list[Any]  # in rising order
    scale: Any  # the value that fills a bar
    currency: str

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
        show, sign = (
            partial(self.figure.text, currency=self.currency),
            "+" if self.difference > 0 else "−",
        )
        change = abs(self.difference) / self.median if self.median > 0 else 0
        words = _("%(share)s more") if self.difference > 0 else _("%(share)s fewer")
        return {
            "median": show(self.median),
            "low": show(self.draws[0]),
            "high": show(self.draws[-1]),
            "difference": sign + self.figure.gap(abs(self.difference), self.currency),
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
        if (own := revision.figure(key)) is not None and draws and None not in draws:
            values[key] = (own, sorted(draws))
    largest = {key: max(own, *draws) for key, (own, draws) in values.items()}
    shared = max((top for key, top in largest.items() if not figures[key].opens), default=0)
    return [
        Contrast(
            key,
            figures[key],
            own,
            draws,
            largest[key] if figures[key].opens else shared,
            revision.run.round.currency if figures[key].in_cents else "",
        )
        for key, (own, draws) in values.items()
    ]


def choices_received(revision: Revision, last: Mapping[str, Figure]) -> list[Contrast]:
    """How many got each choice here and in the baseline, then those of `last` that count anyone."""
    met = {key for counts in (revision.counts, *revision.baseline) for key in counts if counts[key]}
    places = sorted(filter(None, map(choice_place, met)))
    figures = {f"choice-{place}": Figure(choice_label(place)) for place in places}
    return contrasts(revision, figures | {key: last[key] for key in last if key in met})


@dataclass(frozen=True)
class Pair:
    label: str
    values: tuple[float, float]
    texts: Sequence[str]  # of the two values, and of any further columns
    url: str = ""


@dataclass(frozen=True)
class Pairs:
    """A chart of two bars a row."""

    title: str
    first: str
    second: str
    rows: Sequence[Pair]
    more: Sequence[str] = ()

    @property
    def drawn(self) -> list[tuple[Any, ...]]:
        scale = max((value for row in self.rows for value in row.values), default=0)
        lengths = (
            [f"{max(0, v) / scale if scale > 0 else 0:.1%}" for v in r.values] for r in self.rows
        )
        return [(row, *pair) for row, pair in zip(self.rows, lengths, strict=True)]


@dataclass(frozen=True)
class Cell:
    text: str = ""
    heat: float = 0  # from 0 to 1
    note: str = ""

    @property
    def level(self) -> int:
        return min(4, max(0, math.ceil(4 * self.heat)))


@dataclass(frozen=True)
class HeatMap:
    title: str
    corner: str
    columns: Sequence[str]
    rows: Sequence[tuple[str, Sequence[Cell]]]
