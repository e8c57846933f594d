"""Parts of one applicant's pages that several kinds of round share."""

from collections.abc import Iterable
from typing import Any

from django.utils.html import format_html

from allocations.models import Placement
from rooms.models import TermRoom
from spreadsheets.table import Tables


def let_room(placement: Placement) -> TermRoom | None:
    term = placement.revision.run.round.term_id
    return TermRoom.objects.filter(term=term, room__name=placement.place).first()


def room_and_roommates(placement: Placement) -> dict[str, Any]:
    """Of the roommates, only their names."""
    if not placement.place:
        return {}
    mates = Placement.objects.filter(revision=placement.revision_id, place=placement.place)
    names = mates.exclude(pk=placement.pk).order_by("name").values_list("name", flat=True)
    return {"room": let_room(placement), "roommates": list(names)}


def own_choices(tables: Tables, code: str) -> list[tuple[Any, ...]]:
    """Each choice of this applicant with its rank and its value, best first."""
    table = tables["preferences"]
    rows = table.rows(table.spec.key[0], "choice", "rank", "value")
    return sorted((row[1:] for row in rows if row[0] == code), key=lambda row: row[1] or -row[2])


def links_to(revision_id: int, codes: Iterable[str]) -> dict[str, str]:
    """For staff: a link to each of these applicants in the same result, in one query."""
    found = Placement.objects.filter(revision=revision_id, identity__code__in=set(codes))
    return {
        p.identity.code: format_html('<a href="{}">{}</a>', p.get_absolute_url(), p)
        for p in found.select_related("identity").defer("details", "staff_details")
    }
