"""The rows below a header, as columns of text."""

from array import array
from collections.abc import Callable, Iterator
from itertools import chain, islice

from fairhall.engine.language import gettext as _
from fairhall.engine.spreadsheets import limits
from fairhall.engine.spreadsheets.faults import Fault, listed, quoted
from fairhall.engine.spreadsheets.formats.sheet import Sheet, column_letter
from fairhall.engine.spreadsheets.layout.meanings import IGNORE
from fairhall.engine.spreadsheets.layout.sheet_layout import Layout
from fairhall.engine.spreadsheets.rows.footers import count_footer_rows, find_totals

_BATCH = 256  # rows turned into columns at a time; few enough to spare the garbage collector


class BodyReader:
    """Reads one sheet. Each distinct text of a column is stored once."""

    def __init__(
        self, sheet: Sheet, layout: Layout, source: str, progress: Callable[[float], None]
    ) -> None:
        self.sheet, self.layout, self.source, self.progress = sheet, layout, source, progress
        self.header, self.spec = layout.header, layout.spec
        self.numbers = array("q")
        self.faults: list[Fault] = []
        self.notices: list[Fault] = []

    def read(self) -> dict[int, list[str]]:
        """The cells of each column that is not ignored, by its position."""
        if self.sheet.encoding == "cp1252":
            problem = _("The file is not UTF-8, and was read as Windows-1252.")
            remedy = _('If letters look wrong, map its encoding, or save it as "CSV UTF-8".')
            self.notices.append(self.fault(None, "", problem, remedy))
        texts = self._gather()
        self._drop_footer(texts)
        self._drop_totals(texts)
        if not self.numbers and not self.spec.may_be_empty:
            problem = _("The table has a header and no rows.")
            remedy = _("Add its rows below the header.")
            self.faults.append(self.fault(None, "", problem, remedy))
        return texts

    def fault(self, row: int | None, column: str, problem: str, remedy: str = "") -> Fault:
        return Fault(problem, remedy, self.spec.name, row, column, self.source)

    def _gather(self) -> dict[int, list[str]]:
        kept = [i for i, meaning in enumerate(self.layout.meanings) if meaning != IGNORE]
        texts: dict[int, list[str]] = {index: [] for index in kept}
        seen: dict[int, dict[str, str]] = {index: {} for index in kept}
        untitled = set()
        rows = self._even_rows()
        while batch := list(islice(rows, _BATCH)):
            if len(self.numbers) > limits.ROWS:
                raise limits.too_many_rows()
            for index, cells in enumerate(zip(*batch, strict=True)):
                if index in texts:
                    texts[index].extend(map(seen[index].setdefault, cells, cells))
                elif not self.header.titles[index] and "".join(cells).strip():
                    untitled.add(index)
            self.progress(self.numbers[-1] / max(self.sheet.length, self.numbers[-1]))
        for index in sorted(untitled):
            self._note_untitled(None, index)
        return texts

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
        if self.sheet.separator == "\t":
            remedy = _("Put quotation marks around a cell that holds a tab.")
        else:
            remedy = _("Put quotation marks around a cell that holds a %(mark)s.") % {
                "mark": quoted(self.sheet.separator)
            }
        return self.fault(number, "", _("This row has more cells than the header."), remedy)

    def _note_untitled(self, number: int | None, index: int) -> None:
        problem = _("This column has no header, and was left out.")
        remedy = _("Give it one to keep it.")
        self.notices.append(self.fault(number, column_letter(index), problem, remedy))

    def _drop_footer(self, texts: dict[int, list[str]]) -> None:
        problem = _("The row %(label)s was taken for a total or a note, and left out.")
        end = len(self.numbers) - count_footer_rows(list(texts.values()), self.numbers)
        while len(self.numbers) > end:
            label = next(filter(str.strip, [cells.pop() for cells in texts.values()]), "")
            told = problem % {"label": quoted(label)}
            self.notices.append(self.fault(self.numbers.pop(), "", told))

    def _drop_totals(self, texts: dict[int, list[str]]) -> None:
        if self.layout.is_wide or not self.spec.key or self.spec.column(self.spec.key[0]).refers:
            return  # a total there names nothing, which is a fault
        totals = find_totals(self.spec, {name: texts[i] for i, name in self.layout.names().items()})
        if not totals:
            return
        problem = _("The row %(label)s was taken for a total, and left out.")
        self.notices += listed(
            sorted(totals),
            lambda i: self.fault(self.numbers[i], "", problem % {"label": quoted(totals[i])}),
        )
        kept = [index for index in range(len(self.numbers)) if index not in totals]
        self.numbers = array("q", (self.numbers[index] for index in kept))
        for cells in texts.values():
            cells[:] = [cells[index] for index in kept]
