"""Made-up tables of preferences, written in each format."""

import io
import zipfile
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import openpyxl

HEADER = ("student_id", "choice", "rank")
_ODF = "urn:oasis:names:tc:opendocument:xmlns"
_ODS_TYPE = "application/vnd.oasis.opendocument.spreadsheet"


def rows(count: int) -> Iterator[tuple[str, ...]]:
    yield HEADER
    for n in range(count):
        yield f"{n // 10:07}", f"Hall {(n + n // 10) % 10}", str(n % 10 + 1)


def write_csv(path: Path, count: int, last: str = "") -> Path:
    with path.open("w") as file:
        file.writelines(",".join(row) + "\n" for row in rows(count))
        file.write(last)
    return path


def write_survey(path: Path, count: int) -> Path:
    """As many choices, ten to a row."""
    with path.open("w") as file:
        file.write("Timestamp,Student ID," + ",".join(f"Choice {n + 1}" for n in range(10)) + "\n")
        for who in range(count // 10):
            halls = ",".join(f"Hall {(who + n) % 10}" for n in range(10))
            file.write(f"2027-05-01 10:00,{who:07},{halls}\n")
    return path


def write_xlsx(path: Path, count: int, more: Iterable[str] = ()) -> Path:
    """`more` is the XML of further rows. openpyxl would take minutes to write the sheet."""
    cell = '<c r="{}{}" t="inlineStr"><is><t>{}</t></is></c>'
    filled = (
        f'<row r="{n}">{"".join(map(cell.format, "ABC", [n] * 3, row))}</row>'
        for n, row in enumerate(rows(count), start=1)
    )
    start = (
        '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
        f'<dimension ref="A1:C{count + 1}"/><sheetData>'
    )
    openpyxl.Workbook().save(empty := io.BytesIO())
    with zipfile.ZipFile(empty) as old, _package(path) as new:
        for name in old.namelist():
            if name.endswith("sheet1.xml"):
                _write(new, name, chain([start], filled, more, ["</sheetData></worksheet>"]))
            else:
                new.writestr(name, old.read(name))
    return path


def blank_rows(first: int, count: int) -> Iterator[str]:
    for n in range(first, first + count):
        yield f'<row r="{n}"><c r="A{n}" s="0"/><c r="B{n}" s="0"/><c r="C{n}" s="0"/></row>'


def write_ods(path: Path, count: int, more: str = "") -> Path:
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    filled = (
        f"<table:table-row>{''.join(map(cell.format, r))}</table:table-row>" for r in rows(count)
    )
    spaces = " ".join(f'xmlns:{name}="{_ODF}:{name}:1.0"' for name in ("office", "table", "text"))
    start = f'<office:document-content {spaces}><table:table table:name="Sheet1">'
    with _package(path) as package:
        package.writestr("mimetype", _ODS_TYPE, zipfile.ZIP_STORED)
        package.writestr("META-INF/manifest.xml", "<manifest/>")
        end = f"{more}</table:table></office:document-content>"
        _write(package, "content.xml", chain([start], filled, [end]))
    return path


def _package(path: Path) -> zipfile.ZipFile:
    return zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1)


def _write(package: zipfile.ZipFile, name: str, pieces: Iterable[str]) -> None:
    with io.TextIOWrapper(package.open(name, "w"), "utf-8") as part:
        part.writelines(pieces)
