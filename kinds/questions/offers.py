"""The halls, room types or rooms among which an applicant chooses."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from allocations.participation import closed_rooms
from kinds.words import money
from rooms.models import TermRoom
from students.models import Applicant

LEVELS = {
    "building": gettext_lazy("Halls"),
    "room_type": gettext_lazy("Room types"),
    "room__name": gettext_lazy("Individual rooms"),
}


@dataclass(frozen=True)
class Offer:
    name: str
    facts: str = ""
    description: str = ""
    title: str = ""  # if it is not shown by its name


def suitable_rooms(applicant: Applicant) -> QuerySet[TermRoom]:
    rooms = applicant.round.rooms.filter(Q(pool="") | Q(pool=applicant.pool))
    return rooms.filter(accessible=True) if applicant.needs_access else rooms


def room_offers(
    applicant: Applicant, rooms: QuerySet[TermRoom], level: str, closed: Collection[str] = ()
) -> list[Offer]:
    """An offer for each name at this level. A room that has none there stands under its own."""
    taken, groups = closed_rooms(applicant.round, applicant.pool), defaultdict(list)
    fields = ("capacity", "rent", "accessible", "description")
    for name, group, *facts in rooms.values_list("room__name", F(level), *fields):
        if name not in taken and name not in closed:
            groups[group or name].append(facts)
    return [
        _offer(name, applicant.round.currency, *zip(*facts, strict=True))
        for name, facts in sorted(groups.items())
    ]


def _offer(
    name: str,
    currency: str,
    sizes: Sequence[int],
    rents: Sequence[int | None],
    accessible: Sequence[bool],
    descriptions: Sequence[str],
) -> Offer:
    beds = ngettext("%(span)s bed", "%(span)s beds", max(sizes)) % {"span": _span(sizes, str)}
    facts = [beds if len(sizes) == 1 else _("%(beds)s a room") % {"beds": beds}]
    if prices := [cents for cents in rents if cents is not None]:
        facts.append(
            _("rent %(span)s a bed")
            % {"span": _span(prices, lambda cents: money(cents, currency).removesuffix(".00"))}
        )
    if any(accessible):
        facts.append(_("accessible") if all(accessible) else _("some rooms accessible"))
    return Offer(name, " · ".join(facts), _shared_sentences(sorted(set(descriptions) - {""})))


def _shared_sentences(descriptions: Sequence[str]) -> str:
    """What holds for all of the rooms that are described."""
    if len(descriptions) == 1:
        return descriptions[0]
    sentences = [[s.strip() for s in text.split(".") if s.strip()] for text in descriptions]
    shared = [s for s in next(iter(sentences), []) if all(s in other for other in sentences)]
    return " ".join(f"{sentence}." for sentence in shared)


def _span(numbers: Sequence[int], show: Callable[[int], str]) -> str:
    low, high = show(min(numbers)), show(max(numbers))
    return low if low == high else _("%(low)s to %(high)s") % {"low": low, "high": high}
