"""From the bytes of files to typed tables, with every fault that they hold."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from spreadsheets import limits
from spreadsheets.body import Body
from spreadsheets.delimited import read_delimited
from spreadsheets.faults import Fault, Unreadable
from spreadsheets.headers import Header, Vocabulary, named_exactly, recognise
from spreadsheets.schema import TableSpec
from spreadsheets.sheet import Sheet
from spreadsheets.table import Table
from spreadsheets.text import one_line

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # also the wrapping of an encrypted workbook
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_OTHER_FORMATS = (b"%pdf", b"\x89png", b"\xff\xd8\xff", b"{\\rtf", b"<?xml", b"<!doctype", b"<html")
_SAVE_AS = "Save the table as an Excel workbook (.xlsx) or as CSV."


@dataclass
class Reading:
    """Tables are given even where there are faults, so that their links can be checked too."""

    tables: dict[str, Table] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    notices: list[Fault] = field(default_factory=list)


def read_files(
    files: Iterable[tuple[str, bytes]], specs: Sequence[TableSpec], expected: str = ""
) -> Reading:
    """The tables in these named files. Bad input is never raised, but listed in the result.

    `expected` names the table that a lone file with a lone sheet is taken to be.
    """
    files = list(files)
    reader = _Reader(specs, expected if len(files) == 1 else "")
    for name, data in files:
        reader.read_file(one_line(name), data)
    return reader.finish()


class _Reader:
    def __init__(self, specs: Sequence[TableSpec], expected: str) -> None:
        self.specs = specs
        self.expected = expected
        self.vocabularies = [Vocabulary(spec) for spec in specs]
        self.reading = Reading()
        self.sources: dict[str, str] = {}  # where each table was found, readable or not
        self.strangers: list[Fault] = []  # files and sheets that resemble no table

    def read_file(self, name: str, data: bytes) -> None:
        stem = PurePath(name).stem
        try:
            sheets = self._open(name, data)
        except Unreadable as error:
            spec = named_exactly(self.expected or stem, self.specs)
            self._refuse(error.fault, spec.name if spec else "", name)
            return
        if len(sheets) == 1:
            names = [self.expected] if self.expected else [stem, sheets[0].name]
            self._read_sheet(sheets[0], names, name)
        else:
            for sheet in sheets:
                self._read_sheet(sheet, [sheet.name], f"{name}, sheet {sheet.name}")

    def finish(self) -> Reading:
        reading = self.reading
        if self.sources:
            reading.notices += [replace(f, remedy="It was left out.") for f in self.strangers]
        else:
            reading.faults += self.strangers
        in_order = (spec.name for spec in self.specs if spec.name in reading.tables)
        return replace(reading, tables={name: reading.tables[name] for name in in_order})

    def _open(self, name: str, data: bytes) -> list[Sheet]:
        _check_format(data)
        if data.startswith(_ZIP):
            sheets = self._open_workbook(name, data)
        else:
            sheets = [read_delimited(data, self._is_header)]
        if filled := [sheet for sheet in sheets if sheet.top]:
            return filled
        raise Unreadable("The file is empty.", "Give it a header row, with the rows below it.")

    def _open_workbook(self, name: str, data: bytes) -> list[Sheet]:
        from spreadsheets.workbook import read_workbook  # openpyxl is slow to import

        sheets = []
        for title, rows in read_workbook(data):
            if rows is None:
                source = f"{name}, sheet {one_line(title)}"
                self.reading.notices.append(Fault("This hidden sheet was left out.", source=source))
            else:
                sheets.append(Sheet(rows, one_line(title)))
        return sheets

    def _is_header(self, cell: str) -> bool:
        return any(vocabulary.look_up(cell) for vocabulary in self.vocabularies)

    def _read_sheet(self, sheet: Sheet, names: list[str], source: str) -> None:
        headers = [vocabulary.find_header(sheet) for vocabulary in self.vocabularies]
        header = recognise(names, headers)
        if header is None:
            self._note_unrecognised(headers, source)
            return
        table = header.spec.name
        if table in self.sources:
            problem = f"This table is also in {self.sources[table]}."
            self._refuse(Fault(problem, "Put all its rows in one, or remove one."), table, source)
            return
        self.sources[table] = source
        if faults := header.faults():
            self.reading.faults += [replace(fault, source=source) for fault in faults]
            return
        body = Body(sheet, header, source)
        try:
            self.reading.tables[table] = body.read()
        except Unreadable as error:
            self._refuse(error.fault, table, source)
            return
        self.reading.faults += body.faults
        self.reading.notices += [replace(n, source=source) for n in header.notices()] + body.notices

    def _note_unrecognised(self, headers: list[Header], source: str) -> None:
        problem = "Neither its name nor its header shows which table this is."
        remedy = f"Name it after one of: {', '.join(spec.name for spec in self.specs)}."
        similar = [header for header in headers if header.resembles]
        if not similar:
            self.strangers.append(Fault(problem, remedy, source=source))
            return
        nearest = max(similar, key=lambda header: len(header.claims))
        if lacking := ", ".join(" or ".join(need) for need in nearest.missing):
            problem += f" It resembles {nearest.spec.name}, but lacks: {lacking}."
        self.reading.faults.append(Fault(problem, remedy, source=source))

    def _refuse(self, fault: Fault, table: str, source: str) -> None:
        self.reading.faults.append(replace(fault, table=table, source=source))


def _check_format(data: bytes) -> None:
    if len(data) > limits.FILE_BYTES:
        raise limits.too_large()
    if data.startswith(_OLD_OFFICE):
        if _ENCRYPTED in data:
            raise Unreadable("The workbook is protected by a password.", "Save a copy without one.")
        raise Unreadable("This is an older Office file, such as .xls.", _SAVE_AS)
    if data.startswith(_ZIP) and b"opendocument" in data[:100]:
        raise Unreadable("This is an OpenDocument file, such as .ods.", _SAVE_AS)
    if data[:100].lstrip().lower().startswith(_OTHER_FORMATS):
        raise Unreadable("This is neither a CSV file nor an Excel workbook.", _SAVE_AS)
