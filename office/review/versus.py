"""Two results of one round: their figures, their guarantees, and who moves."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import TextChoices
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from allocations.entries import holdings
from allocations.models import Placement, Revision
from fairhall.engine.mechanisms.edit_rules import places_in
from kinds.figures import Figure
from kinds.interface import KindPages
from kinds.registry import PAGES


class Change(TextChoices):
    BETTER = "better", gettext_lazy("Better off")
    WORSE = "worse", gettext_lazy("Worse off")
    MIXED = "mixed", gettext_lazy("Gains and loses")
    LEVEL = "level", gettext_lazy("As well off")
    UNKNOWN = "unknown", gettext_lazy("Not known")
    ABSENT = "absent", gettext_lazy("In only one result")


@dataclass(frozen=True)
class Move:
    code: str
    sides: tuple[Placement | None, Placement | None]
    change: Change
    rooms_gained: int = 0  # these two count only where an applicant gets several
    rooms_lost: int = 0

    @property
    def name(self) -> str:
        return next(side.name for side in self.sides if side)

    @property
    def search(self) -> str:
        return " ".join(side.search for side in self.sides if side)


@dataclass(frozen=True)
class Difference:
    key: str
    figure: Figure
    text: str
    judgement: str  # `better`, `worse`, or nothing for a figure with no direction


def moves(first: Revision, second: Revision) -> list[Move]:
    round = first.run.round
    kind, pages = round.kind_spec, PAGES[round.kind]
    tables = [revision.output()["assignments"] for revision in (first, second)]
    had, has = (holdings(kind, table) for table in tables)
    before, after = (_placements(revision) for revision in (first, second))
    old, new = (set(places_in(t).items()) if kind.gives_out_rooms else set() for t in tables)
    gained, lost = (Counter(holder for _room, holder in own) for own in (new - old, old - new))
    found = []
    for code in sorted({*before, *after}):
        a, b = before.get(code), after.get(code)
        if a is None or b is None:
            found.append(Move(code, (a, b), Change.ABSENT))
        elif had.get(code, "") != has.get(code, ""):
            found.append(Move(code, (a, b), _change(pages, a, b), gained[code], lost[code]))
    return found


def _placements(revision: Revision) -> dict[str, Placement]:
    return {p.identity.code: p for p in revision.placements.select_related("identity")}


def _change(pages: KindPages, before: Placement, after: Placement) -> Change:
    if not pages.place(before) or not pages.place(after):
        return Change.BETTER if pages.place(after) else Change.WORSE
    old, new = pages.merits(before), pages.merits(after)
    if not (known := old.keys() & new.keys()):
        return Change.UNKNOWN
    gains, loses = any(new[k] > old[k] for k in known), any(new[k] < old[k] for k in known)
    if gains:
        return Change.MIXED if loses else Change.BETTER
    return Change.WORSE if loses else Change.LEVEL


def differences(first: Revision, second: Revision) -> Iterator[Difference]:
    """The headline figures, then every other that both results have."""
    pages, currency = PAGES[first.run.round.kind], first.run.round.currency
    directed = pages.outcome_figures(first) | pages.outcome_figures(second)
    shared = first.report["metrics"].keys() & second.report["metrics"].keys()
    rest = pages.measured(shared & pages.figures.keys())
    for key, figure in (directed | pages.compared(first) | rest | directed).items():
        a, b = first.figure(key), second.figure(key)
        if not (_is_number(a) and _is_number(b)) or a == b:
            yield Difference(key, figure, "", "")
            continue
        size = figure.gap(round(abs(b - a), 6), currency)
        judgement = "better" if (b > a) == figure.more_is_better else "worse"
        yield Difference(key, figure, "−+"[b > a] + size, judgement if key in directed else "")


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float)


def guarantees(first: Revision, second: Revision) -> list[tuple[Any, ...]]:
    """Each one's words, and whether it holds in each result."""
    reports = [revision.report["properties"] for revision in (first, second)]
    rules = (_("Every hard rule holds"), [not r.broken_rules for r in (first, second)])
    return [rules] + [
        (words.plain, [report.get(key) for report in reports])
        for key, words in PAGES[first.run.round.kind].properties.items()
        if any(key in report for report in reports)
    ]
