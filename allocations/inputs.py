"""What a run of a round would start from, and what stands in its way."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction

from allocations.participation import NO_CHANGE, Supposition, restrict
from intake.adjustments import adjusted_roster
from intake.references import dangling, drop_orphans
from intake.stores import stored_tables
from mechanisms.options import with_values
from rounds.models import Round
from spreadsheets.faults import BadInput, Fault
from spreadsheets.table import Table, Tables
from students.naming import unmatched_names


@dataclass(frozen=True)
class Input:
    tables: dict[str, Table]
    notices: list[Fault]
    gone: dict[str, list[str]]  # by applicant, the choices that other rounds have used up
    residents: Sequence[str] = ()  # those on the roster only as other rounds' occupants


@dataclass(frozen=True)
class Preflight:
    faults: list[Fault]  # these stop every mechanism
    warnings: list[Fault]
    refusals: dict[str, list[Fault]]  # by mechanism


def current_input(
    round: Round, mechanism: str = "", *, supposing: Supposition = NO_CHANGE
) -> Input:
    """The stored tables, less the rooms and people that the term's other rounds have published."""
    with transaction.atomic():  # one moment's tables, even while someone uploads
        round.lock_term()
        tables = stored_tables(round)
    roster = round.rules.applicants
    tables[roster] = adjusted_roster(round, tables[roster])
    asked = list(_choices(tables))
    notices = restrict(round, tables, supposing)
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
