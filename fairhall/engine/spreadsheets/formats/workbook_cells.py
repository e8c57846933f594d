"""What the workbook formats share: their cells become the text that a CSV file would hold."""

import datetime
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from fairhall.engine.language import gettext as _
from fairhall.engine.spreadsheets import limits
from fairhall.engine.spreadsheets.faults import Unreadable, quoted
from fairhall.engine.spreadsheets.formats.sheet import UnclearCell
from fairhall.engine.spreadsheets.numbers import plain

BLOCK = 1 << 20

_EXACT_DIGITS = 15  # all that a spreadsheet keeps of a number
_AS_TEXT = _("Format the column as text and enter the value again.")


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except Unreadable:
        raise
    except Exception as error:  # zipfile, XML and openpyxl fail in too many ways to list
        raise limits.damaged() from error


def check_package(package: zipfile.ZipFile) -> None:
    parts = package.infolist()
    if sum(part.file_size for part in parts) > limits.UNPACKED_BYTES:
        raise limits.too_large_unpacked()
    if any(part.flag_bits & 1 for part in parts):
        raise limits.protected()
    for part in parts:
        if part.filename.endswith(".xml") and part.file_size > 16 * BLOCK:
            with package.open(part) as file:  # a parser would hold all of such a cell at once
                while block := file.read(BLOCK):
                    if len(block) == BLOCK and b"<" not in block:
                        raise limits.too_long_a_cell(None)


def error_cell(shown: str) -> UnclearCell:
    problem = _("%(cell)s is a spreadsheet's error.") % {"cell": quoted(shown)}
    return UnclearCell(shown, problem, _("Type the value in its place."))


def bare_formula(formula: str) -> UnclearCell:
    problem = _("The formula %(formula)s was saved without its result.") % {
        "formula": quoted(formula)
    }
    return UnclearCell(formula, problem, _("Open the workbook in a spreadsheet and save it again."))


def date_cell(value: object) -> UnclearCell:
    shown = str(value).removesuffix(" 00:00:00" if isinstance(value, datetime.date) else "")
    problem = _("The spreadsheet holds a date or time here (%(cell)s).") % {"cell": shown}
    return UnclearCell(shown, problem, _AS_TEXT, True)


def number_cell(value: int | float) -> str:
    text = plain(float(f"{value:.{_EXACT_DIGITS}g}"))
    if abs(value) >= 10**_EXACT_DIGITS:
        problem = _("%(cell)s has more digits than a spreadsheet keeps of a number.") % {
            "cell": quoted(text)
        }
        return UnclearCell(text, problem, _AS_TEXT, True)
    return text


class MergedCells:
    """A cell that is merged over several rows counts for each of them."""

    def __init__(self) -> None:
        self.last_rows: dict[tuple[int, int], int] = {}  # by first row and column, from 1
        self.current: dict[int, tuple[int, str]] = {}  # by column: last row, text

    def fill(self, number: int, texts: dict[int, str]) -> list[str]:
        """The row of these cells, which are given by column."""
        if self.last_rows:
            for column, text in texts.items():
                if last := self.last_rows.get((number, column)):
                    self.current[column] = last, text
            for column, (last, text) in self.current.items():
                if number <= last:
                    texts.setdefault(column, text)
        if max(texts) > limits.COLUMNS:
            raise limits.too_many_columns(number)
        return [texts.get(column, "") for column in range(1, max(texts) + 1)]
