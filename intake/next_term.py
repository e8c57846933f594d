"""Starting a term from a copy of another's rooms and settings."""

from collections.abc import Sequence
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.models import User
from intake.stores.base import BATCH
from rooms.models import Bed, TermRoom
from rounds.models import Round, Term
from students.models import Questionnaire
from trail.recording import Topic, record

SETTINGS = ("name", "kind", "currency", "silence", "column_rules", "offer_days", "advice")


def rooms_of(rounds: Sequence[Round]) -> QuerySet[TermRoom]:
    return TermRoom.objects.filter(
        pk__in=TermRoom.rounds.through.objects.filter(round__in=rounds).values("termroom")
    )


@transaction.atomic
def start_term(term: Term, rounds: Sequence[Round], actor: User, *, reopen: bool = False) -> None:
    """Save the new `term` with a copy of these rounds, which are all of one term.

    With `reopen`, rooms that are out of service come back into it.
    """
    rounds[0].lock_term()
    term.save()
    copies = {
        round.pk: term.rounds.create(**{name: getattr(round, name) for name in SETTINGS})
        for round in rounds
    }
    for form in Questionnaire.objects.filter(round__in=rounds):
        form.pk, form.round, form.is_open = None, copies[form.round_id], False
        form.save()

    rooms = {room.pk: room for room in rooms_of(rounds)}
    for room in rooms.values():
        room.pk, room.term = None, term
        room.out_of_service &= not reopen
    TermRoom.objects.bulk_create(rooms.values(), BATCH)
    beds = (Bed(term_room=r, number=n + 1) for r in rooms.values() for n in range(r.capacity))
    Bed.objects.bulk_create(beds, BATCH)
    links: list[Any] = [TermRoom.rounds.through, TermRoom.kept_back_from.through]
    for link in links:
        pairs = link.objects.filter(round__in=rounds).values_list("termroom", "round")
        link.objects.bulk_create(
            [
                link(termroom_id=rooms[room].pk, round_id=copies[round].pk)
                for room, round in pairs
                if room in rooms
            ],
            BATCH,
        )
    told = _("Copied the term %(old)s to %(new)s") % {"old": rounds[0].term, "new": term}
    record(actor, Topic.EDIT, told)
