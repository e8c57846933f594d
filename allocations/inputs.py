"""What a run of a round would start from, and what stands in its way."""

from dataclasses import dataclass

from django.db import transaction

from allocations.models import Occupancy
from intake.changes import without
from intake.references import drop_orphans
from intake.stores import stored_tables
from mechanisms.options import parse_options
from rounds.models import Round
from spreadsheets.faults import BadInput, Fault
from spreadsheets.linking import link
from spreadsheets.table import Table


@dataclass(frozen=True)
class Input:
    tables: dict[str, Table]
    notices: list[Fault]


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
    others = Occupancy.objects.filter(term=round.term).exclude(round=round)
    housed = others.filter(identity__roster=round.rules.applicants)
    taken = {
        "rooms": set(others.values_list("bed__term_room__room__name")),
        round.rules.applicants: set(housed.values_list("identity__code")),
    }
    notices = []
    for name, keys in taken.items():
        table = tables[name]
        if gone := sorted(keys.intersection(table.rows(*table.spec.key))):
            tables[name] = without(table, keys)
            problem = (
                f"Another round of this term has already published {len(gone)} of these "
                f"{table.spec.title.lower()}, such as {gone[0][0]}."
            )
            notices.append(Fault(problem, "Runs of this round leave them out.", name))
    tables = drop_orphans(tables)
    empty = (t for t in tables.values() if not len(t) and not t.spec.may_be_empty)
    missing = [
        Fault(f"This round has no {t.spec.title.lower()} to work with.", "Upload them first.")
        for t in empty
    ]
    if faults := missing or link(tables).faults:
        raise BadInput(notices + faults)
    return Input(tables, notices)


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
