"""Parts of one applicant's pages that several kinds of round share."""

from collections.abc import Iterable
from typing import Any

from django.utils.html import format_html
from django.utils.translation import gettext as _

from allocations.drift import residents_of
from allocations.models import Occupancy, Placement, Publication, Revision
from intake.changes import without
from rooms.models import TermRoom
from spreadsheets.table import Table, Tables


def let_room(placement: Placement) -> TermRoom | None:
    term = placement.revision.run.round.term_id
    return TermRoom.objects.filter(term=term, room__name=placement.place).first()


def room_and_roommates(placement: Placement) -> dict[str, Any]:
    """Of the roommates, only their names."""
    if not placement.place:
        return {}
    return {"room": let_room(placement), "roommates": [mate.name for mate in roommates(placement)]}


def roommates(placement: Placement) -> list[Placement]:
    """For the current publication, those of every round today; otherwise as the result had them."""
    if not placement.place:
        return []
    revision = placement.revision
    mates = revision.everyone
    if revision.publications.filter(is_current=True).exists():
        beds = Occupancy.objects.filter(
            term=revision.run.round.term_id, bed__term_room__room__name=placement.place
        )
        current = Publication.objects.filter(is_current=True, round__in=beds.values("round"))
        mates = Placement.with_residents.filter(
            revision__in=current.values("revision"), is_resident=False
        )
    here = mates.filter(place=placement.place).exclude(pk=placement.pk)
    return list(here.select_related("identity").order_by("name", "pk"))


def own_roster(revision: Revision, roster: Table) -> Table:
    """Less those whom other rounds housed, and the columns that only they fill."""
    if not (residents := residents_of(revision)):
        return roster
    own = without(roster, {(code,) for code in residents})
    filled = {
        name: cells
        for name, cells in own.columns.items()
        if name in own.spec.key or set(cells) - {own.spec.column(name).blank}
    }
    return Table(own.spec, filled)


def own_choices(tables: Tables, code: str) -> list[tuple[Any, ...]]:
    """Each choice of this applicant with its rank and its value, best first."""
    table = tables["preferences"]
    rows = table.rows(table.spec.key[0], "choice", "rank", "value")
    return sorted((row[1:] for row in rows if row[0] == code), key=lambda row: row[1] or -row[2])


def links_to(revision_id: int, codes: Iterable[str]) -> dict[str, str]:
    """For staff: a link to each of these applicants in the same result, in one query.

    Those whom another round housed have no page in it, so they are only named.
    """
    found = Placement.with_residents.filter(revision=revision_id, identity__code__in=set(codes))
    return {
        p.identity.code: format_html(_("{who} (another round)"), who=p)
        if p.is_resident
        else format_html('<a href="{}">{}</a>', p.get_absolute_url(), p)
        for p in found.select_related("identity").defer("details", "staff_details")
    }
