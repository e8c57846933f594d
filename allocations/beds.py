"""Turning places into labelled beds."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from django.db.models import Q

from allocations.entries import standing_entries
from allocations.models import Occupancy, Revision
from fairhall.engine.mechanisms.interface import Holds
from fairhall.engine.mechanisms.tables import LARGEST_ROOM
from intake.stores.base import BATCH, batches
from rooms.models import Bed
from rounds.models import Round


def deal_beds(revision: Revision) -> list[Occupancy]:
    """A bed for everyone placed. Whoever stays in their room keeps their bed, across terms too."""
    round, holds = revision.run.round, revision.run.mechanism.holds
    if holds is Holds.NOTHING:
        return []
    taken = set(round.term.occupancies.exclude(round=round).values_list("bed", flat=True))
    free: dict[str, list[Bed]] = defaultdict(list)
    beds = Bed.objects.filter(term_room__rounds=round).order_by("number")
    for room, pk, number in beds.values_list("term_room__room__name", "pk", "number"):
        if pk not in taken:
            free[room].append(Bed(pk=pk, number=number))
    placed = revision.placements.exclude(place="").order_by("pk").values_list("identity", "place")

    def occupancy(bed: Bed, who: int | None = None) -> Occupancy:
        return Occupancy(term_id=round.term_id, round_id=round.pk, bed=bed, identity_id=who)

    waiting, occupancies = dict(placed), []
    for who, room, number in (*_withdrawn_beds(round), *_former_beds(round)):
        if waiting.get(who) == room and (own := [b for b in free[room] if b.number == number]):
            del waiting[who]
            free[room].remove(own[0])
            occupancies.append(occupancy(own[0], who))
    occupancies += [occupancy(free[room].pop(0), who) for who, room in waiting.items()]
    if holds is Holds.ROOM:
        occupancies += [occupancy(bed) for room in {r for _, r in placed} for bed in free[room]]
    return occupancies


def _withdrawn_beds(round: Round) -> Iterable[tuple[int, str, int]]:
    withdrawn = standing_entries(round).filter(publication__is_withdrawal=True)
    numbers = {Bed(number=n).label: n for n in range(1, LARGEST_ROOM + 1)}
    rows = withdrawn.values_list("identity", "previous__place", "previous__bed")
    return ((who, room, numbers[label]) for who, room, label in rows if label in numbers)


def _former_beds(round: Round) -> Iterable[tuple[int, str, int]]:
    """Who has had which bed of which room: in this round first, then in ever earlier terms."""
    earlier = Q(
        term__created_at__lt=round.term.created_at, identity__in=round.applicants.values("identity")
    )
    beds = Occupancy.objects.filter(Q(round=round) | earlier, identity__isnull=False)
    latest_first = beds.order_by("-term__created_at", "pk")
    return latest_first.values_list("identity", "bed__term_room__room__name", "bed__number")


def store_beds(revision: Revision, occupancies: list[Occupancy]) -> None:
    """Delete, then insert: swapping in place would trip the constraints."""
    stored: Mapping[tuple[int, int | None], int] = {
        (bed, who): pk
        for pk, bed, who in revision.run.round.occupancies.values_list("pk", "bed", "identity")
    }
    wanted = {(o.bed_id, o.identity_id): o for o in occupancies}
    for batch in batches([pk for key, pk in stored.items() if key not in wanted]):
        Occupancy.objects.filter(pk__in=batch).delete()
    Occupancy.objects.bulk_create([o for key, o in wanted.items() if key not in stored], BATCH)
