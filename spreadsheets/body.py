"""The rows below a header, as a typed table."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from spreadsheets import limits
from spreadsheets.cells import NUMERIC, BadCell, parse_cell
from spreadsheets.faults import Fault, listed, quoted
from spreadsheets.footers import count_footer_rows
from spreadsheets.headers import Header
from spreadsheets.keys import check_keys
from spreadsheets.numbers import Mark, find_mark
from spreadsheets.schema import Column, Type
from spreadsheets.sheet import Sheet, Unclear, column_letter
from spreadsheets.table import Table
from spreadsheets.text import fold, tidy, unprotect

_BATCH = 256  # rows turned into columns at a time; few enough to spare the garbage collector


class Body:
    """Reads one sheet. Each distinct text of a column is stored once and parsed once."""

    def __init__(self, sheet: Sheet, header: Header, source: str) -> None:
        self.sheet, self.header, self.spec, self.source = sheet, header, header.spec, source
        self.names = header.names()
        self.numbers = array("q")
        self.faults: list[Fault] = []
        self.notices: list[Fault] = []

    def read(self) -> Table:
        """Every row, with a blank in place of each cell that is at fault."""
        if self.sheet.encoding == "cp1252":
            problem = "The file is not UTF-8, and was read as Windows-1252."
            remedy = 'If letters look wrong, save it as "CSV UTF-8".'
            self.notices.append(self._fault(None, "", problem, remedy))
        texts = self._gather()
        self._drop_footer(texts)
        if not self.numbers and not self.spec.may_be_empty:
            problem = "The table has a header and no rows."
            remedy = f"Add a row for each {self.spec.noun}."
            self.faults.append(self._fault(None, "", problem, remedy))
        columns = {c.name: self._parse(c, texts.pop(c.name)) for c in self._columns(texts)}
        table, faults, notices = check_keys(Table(self.spec, columns, self.numbers, self.source))
        self.faults = sorted(self.faults + faults, key=lambda fault: fault.row or limits.ROWS)
        self.notices += notices
        return table

    def _gather(self) -> dict[str, list[str]]:
        texts: dict[int, list[str]] = {index: [] for index in self.names}
        seen: dict[int, dict[str, str]] = {index: {} for index in self.names}
        untitled = set()
        rows = self._even_rows()
        while batch := list(islice(rows, _BATCH)):
            if len(self.numbers) > limits.ROWS:
                raise limits.too_many_rows()
            for index, cells in enumerate(zip(*batch, strict=True)):
                if index in texts:
                    texts[index].extend(map(seen[index].setdefault, cells, cells))
                elif "".join(cells).strip():
                    untitled.add(index)
        for index in sorted(untitled):
            self._note_untitled(None, index)
        return {name: texts[index] for index, name in self.names.items()}

    def _even_rows(self) -> Iterator[list[str]]:
        """The rows, each as wide as the header. Their numbers are noted as they pass."""
        titles = self.header.cells
        width = len(titles)
        overlong = []
        for number, cells in chain(self.sheet.top[self.header.position + 1 :], self.sheet.rest):
            if len(cells) != width:
                beyond = next((i for i in range(width, len(cells)) if cells[i].strip()), None)
                if beyond is not None:
                    overlong.append((number, beyond))
                cells = cells[:width] + [""] * (width - len(cells))
                if not any(cells):
                    continue
            if cells != titles:  # lists that were joined, or printed in pages, repeat the header
                self.numbers.append(number)
                yield cells
        if self.sheet.separator:
            self.faults += listed(overlong, lambda place: self._overlong(place[0]))
        elif overlong:
            self._note_untitled(*overlong[0])

    def _overlong(self, number: int) -> Fault:
        separator = self.sheet.separator.replace("\t", "tab")
        remedy = f"Put quotation marks around a cell that holds a {quoted(separator)}."
        return self._fault(number, "", "This row has more cells than the header.", remedy)

    def _note_untitled(self, number: int | None, index: int) -> None:
        problem, remedy = "This column has no header, and was left out.", "Give it one to keep it."
        self.notices.append(self._fault(number, column_letter(index), problem, remedy))

    def _drop_footer(self, texts: dict[str, list[str]]) -> None:
        for _ in range(count_footer_rows(list(texts.values()), self.numbers)):
            label = next(filter(str.strip, [cells.pop() for cells in texts.values()]), "")
            problem = f"The row {quoted(label)} was taken for a total or a note, and left out."
            self.notices.append(self._fault(self.numbers.pop(), "", problem))

    def _note_spellings(self, column: Column, values: Iterable[str]) -> None:
        """Where rows are grouped by a label, "Women" and "women" would make two groups."""
        firsts: dict[str, str] = {}
        for value in values:
            if (first := firsts.setdefault(fold(value) or value, value)) != value:
                problem = f"{quoted(first)} and {quoted(value)} count as different."
                remedy = "If they are the same, spell them alike."
                self.notices.append(self._fault(None, column.name, problem, remedy))
                return

    def _columns(self, texts: dict[str, list[str]]) -> list[Column]:
        """The columns to keep. Of alternatives, the one in use is required and the others go."""
        columns = [self.spec.column(name) for name in texts]
        one_of = self.spec.one_of
        used = [name for name in one_of if any(map(tidy, texts.get(name, ())))]
        if len(used) > 1:
            problem = f"Both {used[0]} and {used[1]} are filled in."
            self.faults.append(self._fault(None, "", problem, "Use one for the whole table."))
            return columns
        chosen = next(iter(used or [name for name in one_of if name in texts]), None)
        return [
            replace(column, required=True) if column.name == chosen else column
            for column in columns
            if column.name == chosen or column.name not in one_of
        ]

    def _parse(self, column: Column, texts: Sequence[str]) -> list[Any]:
        values: dict[str, Any] = dict.fromkeys(texts)
        mark = self._mark(values) if column.type in NUMERIC else Mark.UNKNOWN
        errors = {}
        for text in values:
            try:
                values[text] = parse_cell(column, self._content(column, text), mark)
            except BadCell as error:
                values[text], errors[text] = column.blank, (error.problem, error.remedy)
        if errors:
            self.faults += listed(
                [index for index, text in enumerate(texts) if text in errors],
                lambda i: self._fault(self.numbers[i], column.name, *errors[texts[i]]),
            )
        if column.type is Type.ID and not (column.refers or column.name in self.spec.key):
            self._note_spellings(column, values.values())
        return list(map(values.__getitem__, texts))

    def _content(self, column: Column, text: str) -> str:
        if not isinstance(text, Unclear):
            return unprotect(text) if self.sheet.separator else text
        matters = column.name in self.spec.names or column.name.startswith(self.spec.prefixes)
        if matters and not (text.fit_for_text and column.type is Type.TEXT):
            raise BadCell(text.problem, text.remedy)
        return str(text)

    def _mark(self, texts: dict[str, Any]) -> Mark:
        separator = self.sheet.separator
        # Semicolons part the cells where commas mark the decimals.
        mark = find_mark(texts, Mark.UNKNOWN if separator == ";" else Mark.LIKELY_POINT)
        # A workbook's true numbers come with a point, whatever was typed beside them as text.
        return Mark.UNKNOWN if mark is Mark.COMMA and not separator else mark

    def _fault(self, row: int | None, column: str, problem: str, remedy: str = "") -> Fault:
        return Fault(problem, remedy, self.spec.name, row, column, self.source)
