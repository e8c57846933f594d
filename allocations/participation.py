"""Who takes part in a round, and which of its rooms are to be had."""

from dataclasses import dataclass, replace
from decimal import Decimal

from django.db.models import Exists, OuterRef

from allocations.models import Occupancy
from intake.changes import without
from mechanisms.interface import Holds
from rooms.models import TermRoom
from rounds.models import Round
from spreadsheets.faults import Fault
from spreadsheets.table import Table
from students.models import Applicant, ApplicantQuerySet


@dataclass(frozen=True)
class Supposition:
    """Changes of standing that are not stored yet, so that staff can see their effect first."""

    cancelled: frozenset[str] = frozenset()
    reinstated: frozenset[str] = frozenset()
    closed: frozenset[str] = frozenset()
    reopened: frozenset[str] = frozenset()


NO_CHANGE = Supposition()


def housed_elsewhere(round: Round) -> ApplicantQuerySet:
    if not _takes_beds(round):
        return round.applicants.none()
    housed = Occupancy.objects.filter(term=round.term_id, identity=OuterRef("identity"))
    return round.applicants.filter(Exists(housed.exclude(round=round)))


def taking_part(round: Round) -> ApplicantQuerySet:
    """Those who may answer, and whom a run would consider if they did."""
    active = round.applicants.filter(status=Applicant.Status.ACTIVE)
    return active.exclude(pk__in=housed_elsewhere(round))


def taken_rooms(round: Round) -> set[str]:
    """The rooms in which another round of the term has published someone, and their suites."""
    others = Occupancy.objects.filter(term=round.term_id).exclude(round=round)
    if not _takes_beds(round):  # later rounds fill what it gives out
        others = others.filter(round__created_at__lt=round.created_at)
    return with_their_suites(
        round, set(others.values_list("bed__term_room__room__name", flat=True))
    )


def with_their_suites(round: Round, names: set[str]) -> set[str]:
    """Pools and separations hold across a suite, so no two rounds may share one."""
    in_suites = TermRoom.objects.filter(term=round.term_id, extra__has_key="suite")
    rows = in_suites.values_list("room__name", "building", "extra") if names else ()
    suites = {name: (building, extra["suite"]) for name, building, extra in rows}
    touched = {suites[name] for name in names & suites.keys()}
    return names | {name for name, suite in suites.items() if suite in touched}


def unusable_held_rooms(round: Round) -> set[str]:
    """The rooms with a held bed, for a kind of round that would fill them whole."""
    if not _takes_beds(round) or "held_beds" in round.rules.table("rooms").names:
        return set()
    held = round.rooms.filter(extra__has_key="held_beds").values_list("room__name", "extra")
    return {name for name, extra in held if extra["held_beds"] != "0"}


def closed_rooms(round: Round) -> set[str]:
    """All that no applicant of this round can get."""
    return (
        taken_rooms(round)
        | kept_back_rooms(round)
        | unusable_held_rooms(round)
        | out_of_service_rooms(round)
    )


def out_of_service_rooms(round: Round) -> set[str]:
    return set(round.rooms.filter(out_of_service=True).values_list("room__name", flat=True))


def kept_back_rooms(round: Round) -> set[str]:
    return set(round.kept_back.values_list("room__name", flat=True))


def restrict(round: Round, tables: dict[str, Table], supposing: Supposition) -> list[Fault]:
    """Leave in `tables` only what a run may use, and return a notice of each restriction."""
    roster, notices = round.rules.applicants, []

    def leave_out(name: str, codes: set[str], who: str, more: str = "") -> None:
        table = tables[name]
        if found := codes.intersection(table[table.spec.key[0]]):
            tables[name] = without(table, {(code,) for code in found})
            problem = f"{table.spec.title} {who}: {len(found)}, such as {min(found)}."
            notices.append(Fault(problem, f"Runs of this round leave them out{more}.", name))

    def codes(applicants: ApplicantQuerySet) -> set[str]:
        own = applicants.filter(identity__roster=roster)
        return set(own.values_list("identity__code", flat=True))

    if "rooms" in tables:
        leave_out(
            "rooms",
            taken_rooms(round),
            "that another round has published, or in such a suite",
            ", with any spare beds",
        )
        out_of_service = (out_of_service_rooms(round) | supposing.closed) - supposing.reopened
        leave_out("rooms", out_of_service, "that are out of service")
        leave_out("rooms", unusable_held_rooms(round), "with a held bed")
        if kept := kept_back_rooms(round).intersection(tables["rooms"]["room"]):
            tables["rooms"] = _wholly_held(tables["rooms"], kept)
            notices.append(
                Fault(f"Rooms kept back for a later round: {len(kept)}, such as {min(kept)}.")
            )
    leave_out(roster, codes(housed_elsewhere(round)), "whom another round has housed")
    inactive = round.applicants.exclude(status=Applicant.Status.ACTIVE)
    gone = (codes(inactive) | supposing.cancelled) - supposing.reinstated
    leave_out(roster, gone, "who have withdrawn or are ineligible")
    if round.silence != Round.Silence.IGNORED:
        silent = codes(round.applicants.unanswered().filter(fixed_room=""))
        if round.silence == Round.Silence.LEFT_OUT:
            leave_out(roster, silent, "who never answered")
        elif silent:
            tables[roster] = _placed_last(tables[roster], silent)
    return notices


def _takes_beds(round: Round) -> bool:
    return round.rules.mechanisms[0].holds is not Holds.NOTHING


def _wholly_held(rooms: Table, names: set[str]) -> Table:
    rows = rooms.rows("room", "capacity", "held_beds")
    held = [capacity if room in names else beds for room, capacity, beds in rows]
    return replace(rooms, columns={**rooms.columns, "held_beds": held})


def _placed_last(roster: Table, codes: set[str]) -> Table:
    """An empty priority is last, so those who answered and have none get one just before that."""
    given = [priority for priority in roster["priority"] if priority is not None]
    after_all = max(given, default=Decimal(0)) + 1
    priorities = [
        None if code in codes else after_all if priority is None else priority
        for code, priority in roster.rows(roster.spec.key[0], "priority")
    ]
    return replace(roster, columns={**roster.columns, "priority": priorities})
