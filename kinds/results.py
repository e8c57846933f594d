"""Parts of an applicant's result page that several kinds of round share."""

from typing import Any

from allocations.models import Placement
from rooms.models import TermRoom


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
