"""Excel workbooks. Their cells become the text that a CSV file of the same table would hold."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import IO, Any

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from spreadsheets import limits
from spreadsheets.faults import Unreadable, quoted
from spreadsheets.numbers import plain
from spreadsheets.sheet import Row, Unclear

_EXACT_DIGITS = 15  # all that a spreadsheet keeps of a number
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)["']""")
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_")  # control characters, and the underscore
_PADDING = re.compile(r"(0+)(?:\.(00))?")
_AS_TEXT = "Format the column as text and enter the value again."


def read_workbook(data: bytes) -> list[tuple[str, Iterator[Row] | None]]:
    """Each sheet's name and rows. A hidden sheet has None for rows."""
    with _refusing_damage():
        _check_package(zipfile.ZipFile(io.BytesIO(data)))
        with warnings.catch_warnings(action="ignore"):  # of features that hold no cells
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
        return [
            (sheet.title, _rows(sheet) if sheet.sheet_state == "visible" else None)
            for sheet in book.worksheets
        ]


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except Unreadable:
        raise
    except Exception as error:  # zipfile, XML and openpyxl fail in too many ways to list
        remedy = "Open it in a spreadsheet and save it again as .xlsx or CSV."
        raise Unreadable("The workbook is damaged or incomplete.", remedy) from error


def _check_package(package: zipfile.ZipFile) -> None:
    parts = package.infolist()
    if sum(part.file_size for part in parts) > limits.UNPACKED_BYTES:
        raise limits.too_large_unpacked()
    if any(part.flag_bits & 1 for part in parts):
        raise Unreadable("The file is protected by a password.", "Save a copy without one.")
    if not any(re.fullmatch(r"xl/workbook.*\.xml", part.filename) for part in parts):
        raise Unreadable(
            "This is a zip archive or another kind of document, not an Excel workbook.",
            "Unpack it, or save the table as .xlsx or CSV.",
        )


class _Parser(WorkSheetParser):
    """The parser behind openpyxl's read-only sheets.

    Used directly, it ignores a sheet's declared size, which may be wrong, fills no gaps, and can
    tell a formula that was never calculated from an empty cell.
    """

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        calculated = cell["value"] is not None or element.get("t") == "str"
        if not calculated and (formula := element.find(FORMULA_TAG)) is not None:
            cell.update(value=f"={formula.text or ''}", data_type="f")
        return cell


def _rows(sheet: Any) -> Iterator[Row]:
    book = sheet.parent

    @cache
    def number_format(style: int) -> str:
        return ReadOnlyCell(sheet, 1, 1, None, "n", style).number_format or ""

    with _refusing_damage(), sheet._get_source() as source:
        merges = _Merges(source)
        source.seek(0)
        parser = _Parser(source, sheet._shared_strings, True, book.epoch, book._date_formats)
        for number, cells in parser.parse():
            parser.row_dimensions.clear()
            texts = {
                c["column"]: _text(c["value"], c["data_type"], number_format(c["style_id"] or 0))
                for c in cells
                if c["value"] is not None
            }
            if texts:
                merges.fill(number, texts)
                if max(texts) > limits.COLUMNS:
                    raise limits.too_many_columns(number)
                yield number, [texts.get(column, "") for column in range(1, max(texts) + 1)]


class _Merges:
    """A cell that is merged over several rows counts for each of them."""

    def __init__(self, source: IO[bytes]) -> None:
        self.last_rows: dict[tuple[int, int], int] = {}  # by first row and column
        self.current: dict[int, tuple[int, str]] = {}  # by column: last row, text
        window = b""
        while block := source.read(1 << 20):  # merges are listed after the rows
            window = window[-100:] + block
            for cells in _MERGE.findall(window):
                column, first, _, last = (n or 0 for n in range_boundaries(cells.decode()))
                self.last_rows[first, column] = last

    def fill(self, number: int, texts: dict[int, str]) -> None:
        if not self.last_rows:
            return
        for column, text in texts.items():
            if last := self.last_rows.get((number, column)):
                self.current[column] = last, text
        for column, (last, text) in self.current.items():
            if number <= last:
                texts.setdefault(column, text)


def _text(value: Any, data_type: str, number_format: str) -> str:
    if data_type == "e":
        problem = f"{quoted(value)} is a spreadsheet's error."
        return Unclear(value, problem, "Type the value in its place.")
    if data_type == "f":
        problem = f"The formula {quoted(value)} was saved without its result."
        return Unclear(value, problem, "Open the workbook in a spreadsheet and save it again.")
    if isinstance(value, str):
        return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), value)
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        return _number(value, number_format)
    shown = str(value).removesuffix(" 00:00:00" if isinstance(value, datetime.date) else "")
    return Unclear(shown, f"The spreadsheet holds a date or time here ({shown}).", _AS_TEXT, True)


def _number(value: int | float, number_format: str) -> str:
    text = plain(float(f"{value:.{_EXACT_DIGITS}g}"))
    if abs(value) >= 10**_EXACT_DIGITS:
        problem = f"{quoted(text)} has more digits than a spreadsheet keeps of a number."
        return Unclear(text, problem, _AS_TEXT, True)
    padding = _PADDING.fullmatch(number_format)
    if not padding or value < 0:
        return text
    whole, point, decimals = text.partition(".")
    if point and padding[2]:
        decimals = decimals.ljust(2, "0")  # room 1.10 is not room 1.1
    return whole.zfill(len(padding[1])) + point + decimals
