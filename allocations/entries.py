"""The record of what each version changes, from which billing and letters are made."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from allocations.models import Entry, Occupancy, Publication, Revision, Run
from fairhall.engine.mechanisms.edit_rules import places_in
from fairhall.engine.mechanisms.interface import Holds, Kind
from fairhall.engine.spreadsheets.table import Table
from rooms.models import Bed
from rounds.models import Round

Charge = tuple[int | None, int | None]  # the rent and the subsidy, in cents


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
    """The day by which everybody else has left the beds that these entries give out."""
    term, changed = round.term, {entry.identity_id for entry in entries}
    wanted: dict[str, set[str]] = defaultdict(set)
    for entry in entries:
        wanted[entry.place].add(entry.bed)
    of_term = Entry.objects.filter(publication__round__term=term)
    movers = of_term.filter(next__isnull=False).exclude(bed="").values("identity")
    chains = of_term.filter(identity__in=movers).order_by("-publication__number")
    ends: dict[tuple[int, int], date] = {}
    days = []
    for where, who, day, room, bed in chains.values_list(
        "publication__round", "identity", "publication__effective_on", "place", "bed"
    ):
        start, end = term.within(day), ends.get((where, who))
        if end is None or start < end:  # else a later version has taken this one back
            ends[where, who] = start
            is_wanted = bed and any(b == bed or "-" in b + bed for b in wanted.get(room, ()))
            if end and is_wanted and not (where == round.pk and who in changed):
                days.append(end)
    return max(days, default=None)


def charges(run: Run, assignments: Table) -> dict[str, Charge]:
    """What each who has a bed would be billed today."""
    holds, held = run.mechanism.holds, places_in(assignments)
    if holds is Holds.NOTHING:
        return {}
    shares, subsidies = _amounts(assignments, "share"), _amounts(assignments, "subsidy") or {}
    rooms = run.round.rooms.values_list("room__name", "rent", "capacity")
    listed = {
        room: rent and rent * (beds if holds is Holds.ROOM else 1) for room, rent, beds in rooms
    }
    return {
        who: (listed.get(room) if shares is None else shares[who], subsidies.get(who) or None)
        for who, room in held.items()
        if room
    }


def store_entries(publication: Publication, entries: list[Entry]) -> None:
    for entry in entries:
        entry.publication = publication
    Entry.objects.bulk_create(entries, batch_size=500)


def _terms(
    revision: Revision, beds: list[Occupancy]
) -> Iterator[tuple[int, tuple[str, str, str, int | None, int | None]]]:
    run, assignments = revision.run, revision.output()["assignments"]
    held = holdings(run.round.kind_spec, assignments)
    billed, capacity = (
        charges(run, assignments),
        dict(run.round.rooms.values_list("room__name", "capacity")),
    )
    labels, heads = {o.identity_id: o.bed.label for o in beds}, Counter(held.values())
    for who, code in revision.placements.order_by("pk").values_list("identity", "identity__code"):
        if not (place := held.get(code, "")):
            yield who, (Entry.State.WAITING, "", "", None, None)
            continue
        label = labels.get(who, "")
        if run.mechanism.holds is Holds.ROOM and heads[place] == 1 and capacity[place] > 1:
            label = f"A-{Bed(number=capacity[place]).label}"
        yield who, (Entry.State.PLACED, place, label, *billed.get(code, (None, None)))


def _amounts(assignments: Table, column: str) -> Mapping[str, int | None] | None:
    """In cents, if this kind of round has such amounts."""
    if column not in assignments.spec.names:
        return None
    rows: Iterator[tuple[str, Decimal | None]] = assignments.rows(assignments.spec.key[0], column)
    return {code: None if amount is None else round(amount * 100) for code, amount in rows}
