"""The numbers behind the charts that templates draw as SVG."""

from collections.abc import Iterable
from dataclasses import dataclass

from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class Bar:
    label: StrOrPromise
    figure: str
    count: int
    length: int  # in hundredths of the longest bar
    share: int  # in hundredths of all


def bars(counts: Iterable[tuple[StrOrPromise, str, int]]) -> list[Bar]:
    """A bar for each label, figure and count."""
    rows = list(counts)
    longest = max((count for *_, count in rows), default=0) or 1
    total = sum(count for *_, count in rows) or 1
    return [
        Bar(label, figure, count, -(-100 * count // longest), round(100 * count / total))
        for label, figure, count in rows
    ]
