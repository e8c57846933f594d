"""Turning places into labelled beds."""

from collections import defaultdict
from collections.abc import Mapping

from allocations.models import Occupancy, Revision
from intake.stores.base import BATCH, batches
from mechanisms.interface import Holds
from rooms.models import Bed


def deal_beds(revision: Revision) -> list[Occupancy]:
    """A bed for everyone placed. Whoever stays in their room keeps their bed."""
    round, holds = revision.run.round, revision.run.mechanism.holds
    if holds is Holds.NOTHING:
        return []
    taken = set(round.term.occupancies.exclude(round=round).values_list("bed", flat=True))
    free: dict[str, list[Bed]] = defaultdict(list)
    beds = Bed.objects.filter(term_room__rounds=round).order_by("number")
    for room, pk, number in beds.values_list("term_room__room__name", "pk", "number"):
        if pk not in taken:
            free[room].append(Bed(pk=pk, number=number))
    had = dict(round.occupancies.values_list("identity", "bed"))
    placed = revision.placements.exclude(place="").order_by("pk").values_list("identity", "place")

    def own_bed(who: int, room: str) -> Bed | None:
        return next((bed for bed in free[room] if bed.pk == had.get(who)), None)

    def occupancy(bed: Bed, who: int | None = None) -> Occupancy:
        return Occupancy(term_id=round.term_id, round_id=round.pk, bed=bed, identity_id=who)

    occupancies = []
    for who, room in sorted(placed, key=lambda pair: own_bed(*pair) is None):
        bed = own_bed(who, room) or free[room][0]
        free[room].remove(bed)
        occupancies.append(occupancy(bed, who))
    if holds is Holds.ROOM:
        occupancies += [occupancy(bed) for room in {r for _, r in placed} for bed in free[room]]
    return occupancies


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
