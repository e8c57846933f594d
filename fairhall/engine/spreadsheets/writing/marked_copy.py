"""A copy of a file with its faults written beside the rows that have them."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from fairhall.engine.spreadsheets.faults import Fault
from fairhall.engine.spreadsheets.formats.opening import open_file
from fairhall.engine.spreadsheets.formats.sheet import Sheet, source_of
from fairhall.engine.spreadsheets.layout.interpretation import Guess
from fairhall.engine.spreadsheets.layout.mappings import REMARKS
from fairhall.engine.spreadsheets.text import escape_formula, unescape_formula

LARGEST_AS_WORKBOOK = 2 * 1024**2  # a larger text file stays one: that is many times quicker


class MarkedRow(NamedTuple):
    number: int
    cells: list[str]
    notes: dict[int, str]  # by column


def mark_faults(
    data: bytes, guesses: Sequence[Guess], faults: Sequence[Fault]
) -> tuple[str, bytes]:
    """The copy's format and content, given the guesses about this file. Raises Unreadable."""
    from fairhall.engine.spreadsheets.writing.workbooks import (
        write_marked,  # openpyxl is slow to import
    )

    by_source, first = {guess.source: guess for guess in guesses}, guesses[0]
    book = open_file(data, set(first.titles).__contains__, first.encoding)
    sheets = {}
    for sheet in book.sheets:
        guess = by_source[source_of(first.file, sheet, book)]
        rows = _marked(sheet, guess, [fault for fault in faults if fault.source == guess.source])
        if sheet.separator and len(data) > LARGEST_AS_WORKBOOK:
            return "csv", _as_text(rows, sheet.separator)
        sheets[sheet.name or guess.table] = rows
    return "xlsx", write_marked(sheets)


def _marked(sheet: Sheet, guess: Guess, faults: Sequence[Fault]) -> Iterator[MarkedRow]:
    by_row = defaultdict(list)
    for fault in faults:
        by_row[fault.row or guess.header_row].append(fault)
    places = {name: i for names in (guess.titles, guess.names) for i, name in enumerate(names)}
    width = places.get(REMARKS, len(guess.titles))
    for number, cells in chain(sheet.top, sheet.rest):
        texts = list(map(unescape_formula, cells)) if sheet.separator else list(cells)
        texts += [""] * (width - len(texts))
        notes: dict[int, str] = defaultdict(str)
        remarks = []
        for fault in by_row.get(number, ()):
            told = f"{fault.problem} {fault.remedy}".strip()
            remarks.append(f"{fault.column}: {told}" if fault.column else told)
            notes[places.get(fault.column, width)] += f"{told}\n"
        remark = REMARKS if number == guess.header_row else " ".join(remarks)
        texts[width : width + (REMARKS in places)] = [remark]
        yield MarkedRow(number, texts, notes)


def _as_text(rows: Iterator[MarkedRow], separator: str) -> bytes:
    text, written = io.StringIO(), 0
    writer = csv.writer(text, delimiter=separator)
    for number, cells, _ in rows:
        text.write("\r\n" * (number - written - 1))
        writer.writerow(map(escape_formula, cells))
        written = number
    return text.getvalue().encode("utf-8-sig")
