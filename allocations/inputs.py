"""What a run of a round would start from, and what stands in its way."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from django.db import transaction

from allocations.models import Occupancy
from intake.changes import without
from intake.references import dangling, drop_orphans
from intake.stores import stored_tables
from mechanisms.options import parse_options
from rounds.models import Round
from spreadsheets.faults import BadInput, Fault
from spreadsheets.table import Table, Tables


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


def taken_rooms(round: Round) -> set[str]:
    """The rooms in which another round of the term has published someone."""
    others = Occupancy.objects.filter(term=round.term_id).exclude(round=round)
    return set(others.values_list("bed__term_room__room__name", flat=True))


def _leave_out_published(round: Round, tables: dict[str, Table]) -> list[Fault]:
    roster = round.rules.applicants
    housed = Occupancy.objects.filter(term=round.term_id, identity__roster=roster).exclude(
        round=round
    )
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


def preflight(round: Round) -> Preflight:
    kind = round.rules
    defaults = {m.key: parse_options(m.options, {}) for m in kind.mechanisms}
    try:
        given = current_input(round)
        problem = kind.build(given.tables, defaults[kind.mechanisms[0].key])
    except BadInput as error:
        return Preflight(error.faults, [], {})
    refusals = {m.key: m.refusals(given.tables, defaults[m.key]) for m in kind.mechanisms}
    return Preflight([], given.notices + kind.warn(problem), refusals)
