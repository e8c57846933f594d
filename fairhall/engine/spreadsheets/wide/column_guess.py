"""A guess at the columns of a wide sheet, while it is being made."""

from fairhall.engine.language import gettext as _
from fairhall.engine.spreadsheets.faults import Fault, quoted
from fairhall.engine.spreadsheets.formats.sheet import Sheet
from fairhall.engine.spreadsheets.layout.headers import Header
from fairhall.engine.spreadsheets.layout.mappings import REMARKS
from fairhall.engine.spreadsheets.layout.meanings import FURTHER, IGNORE
from fairhall.engine.spreadsheets.text import one_line, unescape_formula
from fairhall.engine.spreadsheets.wide.survey_wording import means_nothing


class ColumnGuess:
    def __init__(self, sheet: Sheet, header: Header) -> None:
        self.header = header
        self.meanings = [IGNORE if title in ("", REMARKS) else FURTHER for title in header.titles]
        self.doubts: dict[int, Fault] = {}
        self.notes: dict[int, Fault] = {}
        self.passed_over: set[int] = set()  # columns that can have no other meaning
        self._rows = [cells for _, cells in sheet.top[header.position + 1 :]]

    def open(self) -> list[tuple[int, str]]:
        """The position and title of each column that has no meaning yet."""
        return [
            (index, title)
            for index, title in enumerate(self.header.titles)
            if self.meanings[index] == FURTHER and index not in self.passed_over
        ]

    def column(self, index: int) -> list[str]:
        """The answer in each of the first rows, which may be empty."""
        cells = (
            one_line(unescape_formula(row[index])) if index < len(row) else "" for row in self._rows
        )
        return ["" if means_nothing(cell) else cell for cell in cells]

    def cells(self, index: int) -> list[str]:
        return list(filter(None, self.column(index)))

    def doubt(self, index: int, problem: str, **values: str) -> None:
        """`%(title)s` in the problem is the column's."""
        title = self.header.titles[index]
        remedy = _("Say in the mapping what the column means, or leave it out there.")
        problem %= {"title": quoted(title), **values}
        self.doubts[index] = self.header.fault(title, problem, remedy)
