"""Cells that name a row of another table."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import cached_property

from spreadsheets.faults import BadInput, Fault, counted, listed, quoted
from spreadsheets.keys import check_keys
from spreadsheets.reading import Reading, read_files
from spreadsheets.schema import Column, TableSpec
from spreadsheets.table import Table, Tables
from spreadsheets.text import fold

_MOST_COMPARISONS = 50_000  # spent on the suggestions of one column
_NUMBER_WITH_POINT = re.compile(r"\d+\.0")


def read_input(files: Iterable[tuple[str, bytes]], specs: Sequence[TableSpec]) -> Reading:
    """A whole input, read and linked. Raises BadInput with every fault."""
    read = read_files(files, specs)
    absent = {spec.name for spec in specs} - read.tables.keys()
    unreadable = absent & {fault.table for fault in read.faults}
    missing = [s.name for s in specs if s.name in absent - unreadable and not s.optional]
    faults = read.faults + [
        Fault("This table is missing.", f"Add a file {name}.csv, or a sheet named {name}.", name)
        for name in missing
    ]
    linked = _link(read.tables, already_faulted={*unreadable, *missing})
    if faults or linked.faults:
        raise BadInput(dict.fromkeys(faults + linked.faults))
    return Reading(linked.tables, [], read.notices + linked.notices)


def link(tables: Tables) -> Reading:
    """The tables with each reference spelt as the row that it names, and faults for the rest."""
    return _link(tables, already_faulted=())


def _link(tables: Tables, already_faulted: Collection[str]) -> Reading:
    reading = Reading(dict(tables))
    for name, given in tables.items():
        table, told = given, set(already_faulted)
        for column in table.spec.columns:
            if not column.refers or not any(table.columns.get(column.name, ())):
                continue
            targets = {target for target, _ in column.refers}
            if targets & tables.keys():
                table = _resolve(table, column, _Names(column, reading.tables), reading)
            elif not targets & told:
                told |= targets
                problem = f"This names rows of {column.refers[0][0]}, and that table is missing."
                reading.faults.append(table.fault(None, column.name, problem, "Add it first."))
        if any(table.columns.get(key) is not given.columns.get(key) for key in table.spec.key):
            table, faults, notices = check_keys(table)
            reading.faults += faults
            reading.notices += notices
        reading.tables[name] = table
    return reading


class _Names:
    """All that the cells of one column may name."""

    def __init__(self, column: Column, tables: Tables) -> None:
        targets = [(tables[table], name) for table, name in column.refers if table in tables]
        self.known: set[str] = {cell for table, name in targets for cell in table[name] if cell}
        self.what = " or ".join(name for _, name in targets)
        self.where = " or ".join(dict.fromkeys(table.spec.name for table, _ in targets))
        self.comparisons_left = _MOST_COMPARISONS
        self.suggestions: dict[str, str | None] = {}

    @cached_property
    def _by_digits(self) -> dict[str, list[str]]:
        groups = defaultdict(list)
        for name in sorted(self.known):
            groups[_without_zeros(name)].append(name)
        return groups

    @cached_property
    def _by_letters(self) -> dict[str, str]:
        return {fold(name): name for name in sorted(self.known)}

    def but_for_zeros(self, cell: str) -> list[str]:
        return self._by_digits.get(_without_zeros(cell), [])

    def complaint(self, cell: str) -> tuple[str, str]:
        """The problem with a cell that names nothing, and its remedy."""
        if rivals := self.but_for_zeros(cell):
            problem = f"{quoted(cell)} could be {' or '.join(map(quoted, rivals[:5]))}."
            return problem, "Write it with its leading zeros."
        problem = f"{quoted(cell)} is no {self.what} in {self.where}."
        if cell not in self.suggestions:
            self.suggestions[cell] = self._nearest(fold(cell))
        if nearest := self.suggestions[cell]:
            return problem, f"Did you mean {quoted(nearest)}?"
        return problem, f"Correct it, or add it to {self.where}."

    def _nearest(self, letters: str) -> str | None:
        if letters in self._by_letters or self.comparisons_left <= 0:
            return self._by_letters.get(letters)
        self.comparisons_left -= len(self._by_letters)
        close = get_close_matches(letters, self._by_letters, n=1, cutoff=0.8)
        return self._by_letters[close[0]] if close else None


def _without_zeros(name: str) -> str:
    """What is left of an ID that a spreadsheet has treated as a number."""
    return (name[:-2] if _NUMBER_WITH_POINT.fullmatch(name) else name).lstrip("0")


def _resolve(table: Table, column: Column, names: _Names, reading: Reading) -> Table:
    cells = table[column.name]
    unknown = set(cells) - names.known - {"", None}
    mended = {cell: found[0] for cell in unknown if len(found := names.but_for_zeros(cell)) == 1}
    if lost := unknown - mended.keys():
        reading.faults += listed(
            [index for index, cell in enumerate(cells) if cell in lost],
            lambda index: table.fault(index, column.name, *names.complaint(cells[index])),
        )
    if not mended:
        return table
    first = next(cell for cell in cells if cell in mended)
    problem = (
        f"{counted(len(mended), 'ID')} matched {names.where} only with leading zeros ignored: "
        f"{quoted(first)} was read as {quoted(mended[first])}."
    )
    reading.notices.append(table.fault(None, column.name, problem))
    resolved = list(map(mended.get, cells, cells))
    return replace(table, columns={**table.columns, column.name: resolved})
