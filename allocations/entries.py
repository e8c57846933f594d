"""The record of what each version changes, from which billing and letters are made."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from allocations.models import Entry, Occupancy, Publication, Revision
from mechanisms.desk import places_in
from mechanisms.interface import Holds, Kind
from rooms.models import Bed
from rounds.models import Round
from spreadsheets.table import Table


def holdings(kind: Kind, assignments: Table) -> dict[str, str]:
    """What each applicant has: a place, or the list of their rooms."""
    places = places_in(assignments)
    if not kind.gives_out_rooms:
        return places
    rooms = defaultdict(list)
    for room, holder in sorted(places.items()):
        rooms[holder].append(room)
    return {holder: ", ".join(own) for holder, own in rooms.items() if holder}


def standing_entries(round: Round) -> QuerySet[Entry]:
    """Everyone's latest."""
    return Entry.objects.filter(publication__round=round, next=None)


def new_entries(round: Round, revision: Revision | None, beds: list[Occupancy]) -> list[Entry]:
    """Unsaved entries for all whom publishing this revision, or withdrawing, would change."""
    fields = ("identity", "pk", "state", "place", "bed", "rent", "subsidy")
    before = {row[0]: row[1:] for row in standing_entries(round).values_list(*fields)}
    after = dict(_terms(revision, beds)) if revision else {}
    gone = Entry(state=Entry.State.GONE).terms
    return [
        Entry(
            identity_id=who,
            previous_id=before[who][0] if who in before else None,
            **dict(zip(fields[2:], terms, strict=True)),
        )
        for who in {**after, **before}
        if (terms := after.get(who, gone)) != before.get(who, (None,))[1:]
    ]


def earliest_day(round: Round, entries: list[Entry]) -> date | None:
    """No change can take effect before the last one to the same people or beds did."""
    replaced = {entry.previous_id for entry in entries}
    beds = {(entry.place, entry.bed) for entry in entries if entry.bed}
    rooms = {room for room, _ in beds}
    own = standing_entries(round).values_list("pk", "publication__effective_on")
    left = Entry.objects.filter(publication__round__term=round.term_id, next__isnull=False)
    ended = left.exclude(bed="").values_list("place", "bed", "next__publication__effective_on")
    days = [day for pk, day in own if pk in replaced] + [
        day for room, bed, day in ended if (room, bed) in beds or (len(bed) > 1 and room in rooms)
    ]
    return round.term.within(max(days)) if days else None


def store_entries(publication: Publication, entries: list[Entry]) -> None:
    for entry in entries:
        entry.publication = publication
    Entry.objects.bulk_create(entries, batch_size=500)


def _terms(
    revision: Revision, beds: list[Occupancy]
) -> Iterator[tuple[int, tuple[str, str, str, int | None, int | None]]]:
    run, assignments = revision.run, revision.output()["assignments"]
    held = holdings(run.round.rules, assignments)
    shares, subsidies = amounts(assignments, "share"), amounts(assignments, "subsidy")
    rooms = {r[0]: r[1:] for r in run.round.rooms.values_list("room__name", "rent", "capacity")}
    labels, heads = {o.identity_id: o.bed.label for o in beds}, Counter(held.values())
    for who, code in revision.placements.order_by("pk").values_list("identity", "identity__code"):
        if not (place := held.get(code, "")):
            yield who, (Entry.State.WAITING, "", "", None, None)
            continue
        rent, capacity = rooms[place] if who in labels else (None, 0)
        label = labels.get(who, "")
        if run.mechanism.holds is Holds.ROOM and heads[place] == 1 and capacity > 1:
            label, rent = f"A-{Bed(number=capacity).label}", rent and rent * capacity
        if shares is not None:
            rent = shares[code]
        yield who, (Entry.State.PLACED, place, label, rent, (subsidies and subsidies[code]) or None)


def amounts(assignments: Table, column: str) -> Mapping[str, int | None] | None:
    """In cents, if this kind of round has such amounts."""
    if column not in assignments.spec.names:
        return None
    rows: Iterator[tuple[str, Decimal | None]] = assignments.rows(assignments.spec.key[0], column)
    return {code: None if amount is None else round(amount * 100) for code, amount in rows}
