"""Cells of an upload that name nothing in the round, and what staff decide about them."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice

from django.contrib.humanize.templatetags.humanize import intcomma
from django.utils.translation import ngettext

from intake.changes import holds_lists
from intake.wording import first_few
from spreadsheets.faults import Fault, quoted
from spreadsheets.names import Names
from spreadsheets.reading import Reading
from spreadsheets.schema import Column
from spreadsheets.table import Table, Tables

MOST_NAMES = 20_000  # the rest are found once these are settled


@dataclass(frozen=True)
class UnknownName:
    table: str  # that lacks it
    cell: str
    row: int | None  # where it first stands
    column: str
    meant: str = ""
    details: str = ""  # by which staff can tell whether that is the one
    is_full_name: bool = False  # of `meant`, and of nobody else
    is_in_list: bool = False  # and so its rows can be left out


def find(reading: Reading, stored: Tables) -> list[UnknownName]:
    """`stored` has the tables that stay beside those that were read."""
    targets = [*stored.values(), *reading.tables.values()]
    details = _details(targets)
    found: dict[tuple[str, str], UnknownName] = {}
    for table in reading.tables.values():
        for column in (column for column in table.spec.columns if column.refers):
            for name in islice(_unknown_in(table, column, Names(column, targets)), MOST_NAMES):
                found.setdefault((name.table, name.cell), name)
    # The reader keeps no rows of a table that is in two files and has such a fault.
    for fault in (fault for fault in reading.faults if fault.suggestion):
        lacking, cell, meant = fault.suggestion
        name = UnknownName(lacking, cell, fault.row, fault.column, meant)
        found.setdefault((lacking, cell), name)
    return [replace(n, details=details.get((n.table, n.meant), "")) for n in found.values()]


def leave_out(reading: Reading, cells: Mapping[str, Collection[str]]) -> Reading:
    """The reading less the entries of lists that name these cells, given by the table named."""
    tables, notices = dict(reading.tables), list(reading.notices)
    for name, table in reading.tables.items():
        columns = map(table.spec.column, table.spec.key if holds_lists(table.spec) else ())
        hits = {
            index: cell
            for column in columns
            if column.refers and (unwanted := set(cells.get(column.refers[0][0], ())))
            for index, cell in enumerate(table[column.name])
            if cell in unwanted
        }
        if hits:
            tables[name] = table.take([i for i in range(len(table)) if i not in hits])
            notices.append(_left_out(name, list(hits.values())))
    return replace(reading, tables=tables, notices=notices)


def _unknown_in(table: Table, column: Column, names: Names) -> Iterator[UnknownName]:
    seen = {"", *names.known}
    for index, cell in enumerate(table[column.name] if names.known else ()):
        if cell not in seen and not names.find(cell):
            place, meant = table.fault(index, column.name, ""), names.suggest(cell)
            yield UnknownName(
                column.refers[0][0],
                cell,
                place.row,
                place.column,
                meant,
                is_full_name=bool(meant) and names.is_full_name(cell),
                is_in_list=holds_lists(table.spec),
            )
        seen.add(cell)


def _details(tables: list[Table]) -> dict[tuple[str, str], str]:
    return {
        (table.spec.name, key): ", ".join(filter(None, details))
        for table in tables
        if not holds_lists(table.spec)
        for key, *details in table.rows(table.spec.key[0], "name", "email")
    }


def _left_out(table: str, cells: list[str]) -> Fault:
    problem = ngettext(
        "In %(table)s, %(count)s entry is left out, as you said. It names %(names)s.",
        "In %(table)s, %(count)s entries are left out, as you said. They name %(names)s.",
        len(cells),
    )
    names = first_few([quoted(cell) for cell in dict.fromkeys(cells)])
    words = {"table": table, "count": intcomma(len(cells)), "names": names}
    return Fault(problem % words, table=table)
