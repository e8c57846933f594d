"""What a cell means when it names a row of another table."""

import re
from collections import ChainMap, defaultdict
from collections.abc import Callable, Iterable, MutableMapping
from dataclasses import replace
from difflib import get_close_matches
from enum import Enum
from functools import cached_property

from spreadsheets.faults import Fault, counted, listed, quoted
from spreadsheets.schema import Column, Type
from spreadsheets.table import Table
from spreadsheets.text import caseless, fold

_MOST_COMPARISONS = 50_000  # spent on the suggestions of one column
_NUMBER_WITH_POINT = re.compile(r"\d+\.0")


class Leniency(Enum):
    """How a cell can match without being spelt alike, and what to do if it matches twice."""

    ZEROS = "only with leading zeros ignored", "Write it with its leading zeros."
    CASE = "only with letter case ignored", "Write it exactly as the one meant."
    EMAIL = "by e-mail address", "They share this address, so write the ID instead."


class Names:
    """All that the cells of one column may name."""

    def __init__(self, column: Column, tables: Iterable[Table]) -> None:
        given = list(tables)
        self.targets = [(t, c) for name, c in column.refers for t in given if t.spec.name == name]
        self.known: set[str] = {cell for t, name in self.targets for cell in t[name] if cell}
        self.what = " or ".join(dict.fromkeys(name for _, name in self.targets))
        self.where = " or ".join(dict.fromkeys(table.spec.name for table, _ in self.targets))
        self._comparisons_left = _MOST_COMPARISONS
        self._suggestions: dict[str, str] = {}

    def find(self, cell: str) -> str:
        """The one name that the cell means, or else nothing."""
        if cell in self.known:
            return cell
        found = self.matches(cell)[1]
        return found[0] if len(found) == 1 else ""

    def matches(self, cell: str) -> tuple[Leniency, list[str]]:
        if found := self._by_digits.get(_without_zeros(cell)) if cell else None:
            return Leniency.ZEROS, found
        if found := self._by_case.get(caseless(cell)):
            return Leniency.CASE, found
        return Leniency.EMAIL, self._by_email.get(caseless(cell), []) if "@" in cell else []

    def suggest(self, cell: str) -> str:
        """The name that a cell which matches none was likely meant to be."""
        if cell not in self._suggestions:
            spellings: MutableMapping[str, list[str]] = (
                self._by_email if "@" in cell else self._by_letters
            )
            if " " in cell and "@" not in cell:  # perhaps a person's name with a slip in it
                spellings = ChainMap(spellings, self._by_full_name)
            text = caseless(cell) if "@" in cell else fold(cell)
            found = spellings.get(text) or self._by_full_name.get(text)
            if not found and self._comparisons_left > 0:
                self._comparisons_left -= len(spellings)
                found = next(map(spellings.get, get_close_matches(text, spellings, 1, 0.8)), None)
            self._suggestions[cell] = found[0] if found and len(found) == 1 else ""
        return self._suggestions[cell]

    def is_full_name(self, cell: str) -> bool:
        return fold(cell) in self._by_full_name

    def complain(self, table: Table, index: int, column: str) -> Fault:
        """The fault of a cell that names nothing, or several things."""
        cell = table[column][index]
        how, rivals = self.matches(cell)
        if rivals:
            problem = f"{quoted(cell)} could be {' or '.join(map(quoted, rivals[:5]))}."
            return table.fault(index, column, problem, how.value[1])
        what = "e-mail address" if "@" in cell and self._by_email else self.what
        problem = f"{quoted(cell)} is no {what} in {self.where}."
        if not (nearest := self.suggest(cell)):
            return table.fault(index, column, problem, f"Correct it, or add it to {self.where}.")
        address = next((a for a, n in self._by_email.items() if n == [nearest]), "")
        meant = f"{quoted(nearest)} ({address})" if "@" in cell and address else quoted(nearest)
        fault = table.fault(index, column, problem, f"Did you mean {meant}?")
        return replace(fault, suggestion=(self.targets[0][0].spec.name, cell, nearest))

    @cached_property
    def _by_digits(self) -> dict[str, list[str]]:
        return _grouped((_without_zeros(name), name) for name in self.known)

    @cached_property
    def _by_case(self) -> dict[str, list[str]]:
        return _grouped((caseless(name), name) for name in self.known)

    @cached_property
    def _by_letters(self) -> dict[str, list[str]]:
        return _grouped((fold(name), name) for name in self.known)

    @cached_property
    def _by_email(self) -> dict[str, list[str]]:
        return self._by_detail(lambda column: column.type is Type.EMAIL, caseless)

    @cached_property
    def _by_full_name(self) -> dict[str, list[str]]:
        return self._by_detail(lambda column: column.name == "name", fold)

    def _by_detail(
        self, wanted: Callable[[Column], bool], spell: Callable[[str], str]
    ) -> dict[str, list[str]]:
        return _grouped(
            (spell(detail), name)
            for table, key in self.targets
            if table.spec.key == (key,)
            for column in filter(wanted, table.spec.columns)
            for detail, name in table.rows(column.name, key)
            if detail and name
        )


def resolve(table: Table, column: str, names: Names) -> tuple[Table, list[Fault], list[Fault]]:
    """The table with this column spelt as what it names; faults for the rest; and notices."""
    cells = table[column]
    unknown = set(cells) - names.known - {"", None}
    mended = {cell: found for cell in unknown if (found := names.find(cell))}
    faults = []
    if lost := unknown - mended.keys():
        places = [index for index, cell in enumerate(cells) if cell in lost]
        faults = listed(places, lambda index: names.complain(table, index, column))
    if not mended:
        return table, faults, []
    ways = defaultdict(list)
    for cell in dict.fromkeys(cells):
        if cell in mended:
            ways[names.matches(cell)[0]].append(cell)
    notices = [
        table.fault(
            None,
            column,
            f"In {table.spec.name}, {counted(len(found), 'name')} matched {names.where} "
            f"{how.value[0]}: {quoted(found[0])} was read as {quoted(mended[found[0]])}.",
        )
        for how, found in ways.items()
    ]
    return table.with_column(column, list(map(mended.get, cells, cells))), faults, notices


def _grouped(pairs: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for spelling, name in sorted(set(pairs)):
        groups[spelling].append(name)
    return dict(groups)


def _without_zeros(name: str) -> str:
    """What is left of an ID that a spreadsheet has treated as a number."""
    return (name[:-2] if _NUMBER_WITH_POINT.fullmatch(name) else name).lstrip("0")
