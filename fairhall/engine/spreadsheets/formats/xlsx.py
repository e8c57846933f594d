"""Excel workbooks (.xlsx)."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import cache
from typing import IO, Any

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from fairhall.engine.language import gettext as _
from fairhall.engine.spreadsheets.faults import Unreadable
from fairhall.engine.spreadsheets.formats.sheet import Book, Row, Sheet, UnclearCell
from fairhall.engine.spreadsheets.formats.workbook_cells import (
    BLOCK,
    MergedCells,
    bare_formula,
    check_package,
    date_cell,
    error_cell,
    number_cell,
    refusing_damage,
)
from fairhall.engine.spreadsheets.text import one_line

_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)["']""")
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_")  # control characters, and the underscore
_PADDING = re.compile(r"(0+)(?:\.(00))?")
_NUMBERED_ROW = b'<row r="'
_CONTENT = re.compile(rb"<(?:v|is|f)\b")


def read_workbook(data: bytes) -> Book:
    with refusing_damage():
        package = zipfile.ZipFile(io.BytesIO(data))
        check_package(package)
        if not any(re.fullmatch(r"xl/workbook.*\.xml", name) for name in package.namelist()):
            raise Unreadable(
                _("This is a zip archive or another kind of document, not an Excel workbook."),
                _("Unpack it, or save the table as .xlsx or CSV."),
            )
        with warnings.catch_warnings(action="ignore"):  # of features that hold no cells
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
        shown = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        return Book(
            [Sheet(_rows(s), one_line(s.title), length=s.max_row or 0) for s in shown],
            [one_line(sheet.title) for sheet in book.worksheets if sheet not in shown],
        )


class _WithoutBlankRows:
    """A sheet's XML less its long runs of rows that hold only formats, which are slow to parse."""

    def __init__(self, source: IO[bytes]) -> None:
        self.source = source

    def read(self, size: int = BLOCK, /) -> bytes:
        block = self.source.read(4 * size)
        first, last = block.find(_NUMBERED_ROW), block.rfind(_NUMBERED_ROW)
        if first < last and not _CONTENT.search(block, first, last):
            return block[:first] + block[last:]
        return block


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

    with refusing_damage(), sheet._get_source() as source:
        merges = _find_merges(source)
        source.seek(0)
        parser = _Parser(
            _WithoutBlankRows(source), sheet._shared_strings, True, book.epoch, book._date_formats
        )
        for number, cells in parser.parse():
            parser.row_dimensions.clear()
            texts = {
                c["column"]: _text(c["value"], c["data_type"], number_format(c["style_id"] or 0))
                for c in cells
                if c["value"] is not None
            }
            if texts:
                yield number, merges.fill(number, texts)


def _find_merges(source: IO[bytes]) -> MergedCells:
    merges, window = MergedCells(), b""
    while block := source.read(BLOCK):  # merges are listed after the rows
        window = window[-100:] + block
        for cells in _MERGE.findall(window):
            column, first, _, last = (n or 0 for n in range_boundaries(cells.decode()))
            merges.last_rows[first, column] = last
    return merges


def _text(value: Any, data_type: str, number_format: str) -> str:
    if data_type == "e":
        return error_cell(value)
    if data_type == "f":
        return bare_formula(value)
    if isinstance(value, str):
        return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), value)
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        return _number(value, number_format)
    return date_cell(value)


def _number(value: int | float, number_format: str) -> str:
    text, padding = number_cell(value), _PADDING.fullmatch(number_format)
    if not padding or value < 0 or isinstance(text, UnclearCell):
        return text
    whole, point, decimals = text.partition(".")
    if point and padding[2]:
        decimals = decimals.ljust(2, "0")  # room 1.10 is not room 1.1
    return whole.zfill(len(padding[1])) + point + decimals
