"""From the bytes of files to typed tables, with every fault that they hold."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from fairhall.engine.language import gettext as _
from fairhall.engine.spreadsheets.context import ReadingContext
from fairhall.engine.spreadsheets.faults import Fault, Unreadable, either, quoted
from fairhall.engine.spreadsheets.formats.opening import is_workbook, open_file
from fairhall.engine.spreadsheets.formats.sheet import Book, Sheet, sheet_name, source_of
from fairhall.engine.spreadsheets.layout.guessing import (
    guess_layout,
    recognise,
    resembles,
    understood,
)
from fairhall.engine.spreadsheets.layout.header_faults import header_faults, header_notices
from fairhall.engine.spreadsheets.layout.headers import Vocabulary, named_exactly
from fairhall.engine.spreadsheets.layout.interpretation import Guess, describe
from fairhall.engine.spreadsheets.layout.mappings import NO_TABLE, Mappings, SheetMapping, signature
from fairhall.engine.spreadsheets.layout.sheet_layout import Layout
from fairhall.engine.spreadsheets.rows.tabulating import join, tabulate
from fairhall.engine.spreadsheets.schema import TableSpec
from fairhall.engine.spreadsheets.table import Table, Tables
from fairhall.engine.spreadsheets.text import one_line
from fairhall.engine.spreadsheets.wide import survey_wording

Progress = Callable[[float, str], None]  # the share of a file or sheet that is read, and its name
Sift = Callable[[Table], Table]


@dataclass
class Reading:
    """Tables are given even where there are faults, so that their links can be checked too."""

    tables: dict[str, Table] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    notices: list[Fault] = field(default_factory=list)
    guesses: list[Guess] = field(default_factory=list)
    silent: dict[str, set[str]] = field(default_factory=dict)  # by table: who answered nothing
    # The parts of a table that two files fill, if unknown names kept them from being joined.
    unjoined: list[Table] = field(default_factory=list)


def read_files(
    files: Iterable[tuple[str, bytes]],
    specs: Sequence[TableSpec],
    expected: str = "",
    *,
    mappings: Mappings | None = None,
    stored: Tables | None = None,
    progress: Progress = lambda done, source: None,
    sift: Sift = lambda table: table,
) -> Reading:
    """The tables in these named files. Bad input is never raised, but listed in the result.

    `expected` names the table that a lone file with a lone sheet is taken to be. `stored` has
    tables from elsewhere that the files may name. `sift` may take rows out of each table.
    """
    files, mappings = list(files), mappings or Mappings()
    context = ReadingContext(specs, stored or {}, mappings.names)
    reader = _Reader(context, mappings, expected if len(files) == 1 else "", progress, sift)
    sheets = [found for name, data in files for found in reader.open(one_line(name), data)]
    return reader.read(sheets)


@dataclass(frozen=True)
class _OpenedSheet:
    sheet: Sheet
    file: str
    source: str
    names: list[str]  # that may say which table it is
    mapping: SheetMapping
    is_remembered: bool


class _Reader:
    def __init__(
        self,
        context: ReadingContext,
        mappings: Mappings,
        expected: str,
        progress: Progress,
        sift: Sift,
    ) -> None:
        self.context, self.specs, self.mappings = context, context.specs, mappings
        self.expected, self.progress, self.sift = expected, progress, sift
        self.vocabularies = [Vocabulary(spec, self.specs) for spec in self.specs]
        self.reading = Reading()
        self.sources: dict[str, str] = {}  # where each table was found, readable or not
        self.unrecognised: list[Fault] = []  # files and sheets that resemble no table
        self.other_tables: list[Table] = []  # tables that came in the sheet of another

    def open(self, file: str, data: bytes) -> list[_OpenedSheet]:
        stem, mapping = PurePath(file).stem, self.mappings.files.get(file, SheetMapping())
        try:
            book = self._open(data, mapping.encoding)
        except Unreadable as error:
            self.reading.guesses.append(Guess(file, file, is_text=not is_workbook(data)))
            if mapping.table != NO_TABLE:
                spec = named_exactly(mapping.table or self.expected or stem, self.specs)
                self._refuse(error.fault, spec.name if spec else "", file)
            return []
        self.reading.notices += [
            Fault(_("This hidden sheet was left out."), source=sheet_name(file, name))
            for name in book.hidden
        ]
        if book.caveat:
            self.reading.notices.append(Fault(book.caveat, source=file))
        lone = [self.expected] if self.expected else [stem, book.sheets[0].name]
        return [
            self._found(sheet, file, source_of(file, sheet, book), names)
            for sheet in book.sheets
            for names in [[sheet.name] if book.sheets[1:] else lone]
        ]

    def read(self, sheets: list[_OpenedSheet]) -> Reading:
        """Tables are read in their order, since a guess may rest on the names in earlier ones."""
        order = {found.source: place for place, found in enumerate(sheets)}
        waiting = [found for found in sheets if self._is_wanted(found)]
        for spec in self.specs:
            guessed = [(found, self._recognise(found)) for found in waiting]
            fitting = [(f, layout) for f, layout in guessed if layout and layout.spec is spec]
            fitting.sort(key=lambda pair: not named_exactly(pair[0].names[0], [spec]))
            for found, layout in fitting[:1]:
                waiting.remove(found)
                self._read_sheet(found, layout)
        for found in waiting:
            self._read_sheet(found, self._recognise(found))
        self.reading.guesses.sort(key=lambda guess: order.get(guess.source, len(order)))
        return self._finish()

    def _open(self, data: bytes, encoding: str) -> Book:
        """Text that is not UTF-8 may be in the encoding that staff chose for its header before."""
        book = open_file(data, self._is_header, encoding)
        if not encoding and book.sheets[0].encoding == "cp1252":
            for other in sorted({m.encoding for m in self.mappings.remembered.values()} - {""}):
                try:
                    again = open_file(data, self._is_header, other)
                except Unreadable:
                    continue
                if (mapping := self._remembered(again.sheets[0])) and mapping.encoding == other:
                    return again
        return book

    def _is_header(self, cell: str) -> bool:
        return any(vocabulary.look_up(cell) for vocabulary in self.vocabularies)

    def _remembered(self, sheet: Sheet) -> SheetMapping | None:
        if not (remembered := self.mappings.remembered):
            return None
        return next(filter(None, (remembered.get(signature(row)) for _, row in sheet.top)), None)

    def _found(self, sheet: Sheet, file: str, source: str, names: list[str]) -> _OpenedSheet:
        following = [cells for _, cells in sheet.top[1:]] + [[]]
        rows = zip(sheet.top, following, strict=True)
        sheet.top = [
            r for r, below in rows if not survey_wording.is_tool_row(r[1], below)
        ] or sheet.top
        mapping, earlier = self.mappings.files.get(source), self._remembered(sheet)
        named = named_exactly(names[0], self.specs)
        if mapping is None and earlier and (not named or named.name == earlier.table):
            return _OpenedSheet(sheet, file, source, [earlier.table], earlier, True)
        mapping = mapping or SheetMapping()
        names = [mapping.table] if mapping.table else names
        return _OpenedSheet(sheet, file, source, names, mapping, False)

    def _is_wanted(self, found: _OpenedSheet) -> bool:
        table, row = found.mapping.table, found.mapping.header_row
        if table == NO_TABLE:
            told = Fault(_("This was left out, as the mapping says."), source=found.source)
            self.unrecognised.append(replace(told, remedy=_("Choose a table for it.")))
        elif table and not named_exactly(table, self.specs):
            problem = _("The mapping says %(table)s, which is no table.") % {"table": quoted(table)}
            self._refuse(
                Fault(problem, _("Use one of: %(options)s.") % {"options": self._table_names()}),
                "",
                found.source,
            )
        elif row and row not in dict(found.sheet.top):
            problem = _("The mapping says that row %(row)s is the header.") % {"row": row}
            remedy = _("Give one of the first rows that have any cells.")
            self._refuse(Fault(problem, remedy), "", found.source)
        else:
            return True
        self._describe(found, None)
        return False

    def _layouts(self, found: _OpenedSheet, specs: Sequence[TableSpec]) -> list[Layout]:
        return [
            guess_layout(found.sheet, vocabulary, self.context, found.mapping)
            for vocabulary in self.vocabularies
            if vocabulary.spec in specs
        ]

    def _recognise(self, found: _OpenedSheet) -> Layout | None:
        named = [spec for name in found.names if (spec := named_exactly(name, self.specs))]
        return recognise(found.names, self._layouts(found, named or self.specs))

    def _describe(self, found: _OpenedSheet, layout: Layout | None) -> None:
        guess = describe(found.file, found.source, found.sheet, layout, found.mapping)
        self.reading.guesses.append(replace(guess, is_remembered=found.is_remembered))

    def _read_sheet(self, found: _OpenedSheet, layout: Layout | None) -> None:
        reading, source = self.reading, found.source
        self._describe(found, layout)
        if layout is None:
            self._note_unrecognised(self._layouts(found, self.specs), source)
            return
        table = layout.spec.name
        if table in self.sources:
            problem = _("This table is also in %(source)s.") % {"source": self.sources[table]}
            self._refuse(
                Fault(problem, _("Put all its rows in one, or remove one.")), table, source
            )
            return
        self.sources[table] = source
        if faults := header_faults(layout):
            reading.faults += [replace(fault, source=source) for fault in faults]
            return
        try:
            made = tabulate(
                found.sheet, layout, source, self.context, lambda done: self.progress(done, source)
            )
        except Unreadable as error:
            self._refuse(error.fault, table, source)
            return
        reading.tables[table] = self.sift(made.table)
        self.context.add(reading.tables[table])
        self.other_tables += map(self.sift, made.other_tables)
        reading.silent |= made.silent
        reading.faults += made.faults
        reading.notices += [
            replace(n, source=source) for n in header_notices(layout)
        ] + made.notices

    def _finish(self) -> Reading:
        reading = self.reading
        for other in self.other_tables:
            name = other.spec.name
            if name in reading.tables:
                own = reading.tables[name]
                reading.tables[name], faults = join(own, other, self.context)
                reading.unjoined += [own, other] if faults else []
                reading.faults += faults
            else:
                reading.tables[name] = other
        if self.sources:
            reading.notices += [replace(f, remedy=_("It was left out.")) for f in self.unrecognised]
        else:
            reading.faults += self.unrecognised
        for source in self.mappings.files.keys() - {guess.source for guess in reading.guesses}:
            sources = ", ".join(quoted(guess.source) for guess in reading.guesses)
            problem = _("The mapping speaks of %(source)s, which is not in the input.") % {
                "source": quoted(source)
            }
            reading.faults.append(
                Fault(problem, _("Use one of: %(options)s.") % {"options": sources})
            )
        in_order = (spec.name for spec in self.specs if spec.name in reading.tables)
        return replace(reading, tables={name: reading.tables[name] for name in in_order})

    def _note_unrecognised(self, layouts: list[Layout], source: str) -> None:
        problem = _("Neither its name nor its header shows which table this is.")
        remedy = _("Name it after one of these, or choose one in the mapping: %(options)s.") % {
            "options": self._table_names()
        }
        similar = list(filter(resembles, layouts))
        if not similar:
            self.unrecognised.append(Fault(problem, remedy, source=source))
            return
        nearest = max(similar, key=understood)
        if lacking := ", ".join(either(need) for need in nearest.missing):
            likeness = _("It resembles %(table)s, but lacks: %(columns)s.")
            problem += " " + likeness % {"table": nearest.spec.name, "columns": lacking}
        self.reading.faults.append(Fault(problem, remedy, source=source))

    def _table_names(self) -> str:
        return ", ".join(spec.name for spec in self.specs)

    def _refuse(self, fault: Fault, table: str, source: str) -> None:
        self.reading.faults.append(replace(fault, table=table, source=source))
