"""Making a revision the round's assignment, and taking it back."""

from collections import defaultdict

from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from accounts.models import User
from allocations.inputs import current_input
from allocations.models import Occupancy, Publication, Revision
from mechanisms import road
from mechanisms.interface import Holds
from rooms.models import Bed
from rounds.models import Round
from spreadsheets.archive import pack
from spreadsheets.faults import BadInput
from spreadsheets.linking import link
from spreadsheets.table import Tables
from students.models import Questionnaire


class CannotPublish(Exception):
    def __init__(self, reasons: list[str]) -> None:
        super().__init__(reasons)
        self.reasons = reasons


def last_version(round: Round) -> int:
    number: int = round.publications.aggregate(last=Max("number", default=0))["last"]
    return number


def check_against_today(revision: Revision) -> bool:
    """Whether the round's data has changed since the run.

    Raises CannotPublish if the assignment breaks a hard rule, or names something that is gone.
    """
    if broken := revision.report["broken-rules"]:
        raise CannotPublish(broken)
    try:
        tables = current_input(revision.run.round).tables
        changed = pack(tables)[0] != revision.snapshot.digest
        if changed and (broken := _broken_rules(revision, tables)):
            raise CannotPublish(broken)
    except BadInput as error:
        raise CannotPublish([f"{f.problem} {f.remedy}" for f in error.faults]) from error
    return changed


@transaction.atomic
def publish(revision: Revision, author: User, *, after: int) -> Publication:
    """`after` is the last version that the author has seen. Raises CannotPublish."""
    round = revision.run.round
    round.lock_term()
    if (last := last_version(round)) != after:
        told = _("Version %(number)s was published while this page was open. Look at it first.")
        raise CannotPublish([told % {"number": last}])
    check_against_today(revision)
    occupancies = _deal_beds(round, revision)
    withdraw(round)  # delete, then insert: swapping in place would trip the constraints
    Occupancy.objects.bulk_create(occupancies, batch_size=500)
    Questionnaire.objects.filter(round=round).update(is_open=False)
    round.applicants.exclude(extended_until=None).update(extended_until=None)
    return round.publications.create(number=last + 1, revision=revision, author=author)


@transaction.atomic
def withdraw(round: Round) -> None:
    round.lock_term()
    round.publications.update(is_current=False)
    round.occupancies.all().delete()


def _broken_rules(revision: Revision, tables: Tables) -> list[str]:
    run = revision.run
    linked = link({**tables, **revision.output()})
    if linked.faults:
        gone = _("%(problem)s It was removed, or another round has published it.")
        return [gone % {"problem": fault.problem} for fault in linked.faults]
    job = road.prepare(tables, run.mechanism_key, run.options)
    return list(road.audit(job, linked.tables["assignments"], linked.tables)["broken-rules"])


def _deal_beds(round: Round, revision: Revision) -> list[Occupancy]:
    """A bed for everyone placed. Whoever stays in their room keeps their bed."""
    holds = revision.run.mechanism.holds
    if holds is Holds.NOTHING:
        return []
    free: dict[str, list[int]] = defaultdict(list)
    beds = Bed.objects.filter(term_room__rounds=round).order_by("-number")
    for room, bed in beds.values_list("term_room__room__name", "pk"):
        free[room].append(bed)
    had = dict(round.occupancies.values_list("identity", "bed"))
    placed = revision.placements.exclude(place="").order_by("pk").values_list("identity", "place")
    occupancies = []
    for who, room in sorted(placed, key=lambda pair: had.get(pair[0]) not in free[pair[1]]):
        bed = had[who] if had.get(who) in free[room] else free[room][-1]
        free[room].remove(bed)
        occupancies.append(Occupancy(term=round.term, round=round, bed_id=bed, identity_id=who))
    if holds is Holds.ROOM:
        spare = (bed for room in {room for _, room in placed} for bed in free[room])
        occupancies += [Occupancy(term=round.term, round=round, bed_id=bed) for bed in spare]
    return occupancies
