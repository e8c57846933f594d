"""What a run of a round would start from, and what stands in its way."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef

from allocations.models import Occupancy
from intake.adjustments import adjusted_roster
from intake.changes import without
from intake.references import dangling, drop_orphans
from intake.stores import stored_tables
from mechanisms.interface import Holds
from mechanisms.options import with_values
from rounds.models import Round
from spreadsheets.faults import BadInput, Fault
from spreadsheets.table import Table, Tables
from students.models import ApplicantQuerySet
from students.naming import unmatched_names


@dataclass(frozen=True)
class Input:
    tables: dict[str, Table]
    notices: list[Fault]
    gone: dict[str, list[str]]  # by applicant, the choices that other rounds have used up


@dataclass(frozen=True)
class Preflight:
    faults: list[Fault]  # these stop every mechanism
    warnings: list[Fault]
    refusals: dict[str, list[Fault]]  # by mechanism


def current_input(round: Round) -> Input:
    """The stored tables, less the rooms and people that the term's other rounds have published."""
    with transaction.atomic():  # one moment's tables, even while someone uploads
        round.lock_term()
        tables = stored_tables(round)
    roster = round.rules.applicants
    tables[roster] = adjusted_roster(round, tables[roster])
    asked = list(_choices(tables))
    notices = _leave_out_published(round, tables)
    tables = drop_orphans(tables)
    empty = (t for t in tables.values() if not len(t) and not t.spec.may_be_empty)
    missing = [
        Fault(f"This round has no {t.spec.title.lower()} to work with.", "Upload them first.")
        for t in empty
    ]
    if faults := missing or dangling(tables):
        raise BadInput(faults + notices)
    gone, left = defaultdict(list), set(_choices(tables))
    for applicant, choice in asked:
        if (applicant, choice) not in left:
            gone[applicant].append(choice)
    return Input(tables, notices, dict(gone))


def taking_part(round: Round) -> ApplicantQuerySet:
    """The round's applicants, less those whom another round of the term has housed."""
    if round.rules.mechanisms[0].holds is Holds.NOTHING:
        return round.applicants.all()
    housed = Occupancy.objects.filter(term=round.term_id, identity=OuterRef("identity"))
    return round.applicants.exclude(Exists(housed.exclude(round=round)))


def taken_rooms(round: Round) -> set[str]:
    """The rooms in which another round of the term has published someone."""
    others = Occupancy.objects.filter(term=round.term_id).exclude(round=round)
    if round.rules.mechanisms[0].holds is Holds.NOTHING:  # later rounds fill what it gives out
        others = others.filter(round__created_at__lt=round.created_at)
    return set(others.values_list("bed__term_room__room__name", flat=True))


def _leave_out_published(round: Round, tables: dict[str, Table]) -> list[Fault]:
    roster = round.rules.applicants
    housed = round.applicants.exclude(pk__in=taking_part(round))
    taken = {
        "rooms": {(room,) for room in taken_rooms(round)},
        roster: set(housed.values_list("identity__code")),
    }
    notices = []
    for name, table in tables.items():
        if name in taken and (keys := taken[name].intersection(table.rows(*table.spec.key))):
            tables[name] = without(table, keys)
            problem = (
                f"Another round of this term has already published {len(keys)} of these "
                f"{table.spec.title.lower()}, such as {min(keys)[0]}."
            )
            spare = ", with any spare beds in them" if name == "rooms" else ""
            notices.append(Fault(problem, f"Runs of this round leave them out{spare}.", name))
    return notices


def _choices(tables: Tables) -> Iterator[tuple[str, str]]:
    return tables["preferences"].rows(*tables["preferences"].spec.key)


def preflight(round: Round, preset: Mapping[str, Any]) -> Preflight:
    kind = round.rules
    defaults = {m.key: with_values(m.options, preset) for m in kind.mechanisms}
    try:
        given = current_input(round)
        problem = kind.build(given.tables, defaults[kind.mechanisms[0].key])
    except BadInput as error:
        return Preflight(error.faults, [], {})
    refusals = {m.key: m.refusals(given.tables, defaults[m.key]) for m in kind.mechanisms}
    return Preflight([], given.notices + _lost_separations(round) + kind.warn(problem), refusals)


def _lost_separations(round: Round) -> list[Fault]:
    """Students are never told that a name matches nobody, so staff must be."""
    lost = [
        f'{e.applicant.identity.code} wrote "{e.typed}"'
        for e in unmatched_names(round)
        if e.kind == "avoid"
    ]
    if not lost:
        return []
    problem = f"Some requests to be kept apart match nobody, and have no effect: {'; '.join(lost)}."
    return [Fault(problem, "Find out who was meant, and add the pair under Friends.", "friends")]
