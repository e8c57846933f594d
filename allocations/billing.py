"""Who is to be billed for which bed and when, read from the entries of a round's versions.

A stay runs from its start up to, but not including, its end: the day of moving out.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum
from typing import NamedTuple

from allocations.entries import standing_entries
from allocations.models import Entry
from fairhall.engine.mechanisms.interface import Holds
from rounds.models import Round


class Action(StrEnum):
    """Other systems match on these words, so they are never translated."""

    ADDED = "added"
    MOVED = "moved"
    LEFT = "left"
    RENT_CHANGED = "rent changed"  # not translated: as above


class Person(NamedTuple):
    code: str
    name: str
    email: str


class PricedBed(NamedTuple):
    """A bed and its price for the whole term, in cents."""

    room: str = ""
    bed: str = ""
    rent: int | None = None
    subsidy: int | None = None


NO_BED = PricedBed()


@dataclass(frozen=True)
class Line:
    """A stay, or a change. Only a change has an action and something previous."""

    who: Person
    version: int
    effective_on: date
    priced_bed: PricedBed
    start: date | None
    end: date | None
    action: str = ""
    previous: PricedBed = NO_BED

    @property
    def last_night(self) -> date | None:
        return self.end and self.end - timedelta(days=1)

    @property
    def nights(self) -> int | None:
        return (self.end - self.start).days if self.start and self.end else None


def lets_beds(round: Round) -> bool:
    return any(mechanism.holds is not Holds.NOTHING for mechanism in round.kind_spec.mechanisms)


def stays(round: Round, version: int) -> list[Line]:
    """Every stay of a night or more as that version has it, by ID and then by date."""
    ends: dict[str, date] = {}
    lines = []
    for who, number, day, priced_bed in reversed(list(_entries(round, version))):
        end = ends.get(who.code, round.term.ends_on)
        if end is None or day < end:
            ends[who.code] = day
            if priced_bed.room:
                lines.append(Line(who, number, day, priced_bed, day, end))
    return sorted(lines, key=lambda line: (line.who.code, line.version))


def changes(round: Round, since: int, version: int) -> list[Line]:
    """What the versions after `since` did to beds and rents, in the order in which to apply it."""
    had: dict[str, PricedBed] = {}
    lines = []
    for who, number, day, priced_bed in _entries(round, version):
        before, had[who.code] = had.get(who.code, NO_BED), priced_bed
        if number > since and priced_bed != before:
            start, end = (day, round.term.ends_on) if priced_bed.room else (None, day)
            lines.append(
                Line(who, number, day, priced_bed, start, end, _action(before, priced_bed), before)
            )
    # Within a version, a bed is given up before it is given out.
    order = [Action.LEFT, Action.MOVED, Action.RENT_CHANGED, Action.ADDED]
    return sorted(lines, key=lambda line: (line.version, order.index(Action(line.action))))


def rooms_without_rent(round: Round) -> list[str]:
    """Those in which somebody now lives who was published with no rent."""
    unpriced = standing_entries(round).filter(state=Entry.State.PLACED, rent=None)
    return sorted(set(unpriced.values_list("place", flat=True)))


def _action(before: PricedBed, after: PricedBed) -> Action:
    if not before.room:
        return Action.ADDED
    if not after.room:
        return Action.LEFT
    same_bed = (before.room, before.bed) == (after.room, after.bed)
    return Action.RENT_CHANGED if same_bed else Action.MOVED


def _entries(round: Round, version: int) -> Iterator[tuple[Person, int, date, PricedBed]]:
    entries = Entry.objects.filter(publication__round=round, publication__number__lte=version)
    rows = entries.order_by("publication__number", "identity__code").values_list(
        *("publication__number", "publication__effective_on"),
        *("identity__code", "identity__name", "identity__email"),
        *("place", "bed", "rent", "subsidy"),
    )
    for number, day, code, name, email, *priced_bed in rows:
        yield Person(code, name, email), number, round.term.within(day), PricedBed._make(priced_bed)
