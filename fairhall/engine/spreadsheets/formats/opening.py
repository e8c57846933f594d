"""From the bytes of a file to its sheets, whatever its name says that it is."""

from collections.abc import Callable

from fairhall.engine.language import gettext as _
from fairhall.engine.spreadsheets import limits
from fairhall.engine.spreadsheets.faults import Unreadable
from fairhall.engine.spreadsheets.formats.delimited import read_delimited
from fairhall.engine.spreadsheets.formats.ods import read_ods
from fairhall.engine.spreadsheets.formats.sheet import Book
from fairhall.engine.spreadsheets.formats.xls import read_xls

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # also the wrapping of an encrypted workbook
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_OTHER_FORMATS = (b"%pdf", b"\x89png", b"\xff\xd8\xff", b"{\\rtf", b"<?xml", b"<!doctype", b"<html")
_SAVE_AS = _("Save the table as an Excel workbook (.xlsx) or as CSV.")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def open_file(data: bytes, is_header: Callable[[str], bool], encoding: str = "") -> Book:
    """The sheets that have any cells. Raises Unreadable."""
    book = _open(data, is_header, encoding)
    if filled := [sheet for sheet in book.sheets if sheet.top]:
        return book._replace(sheets=filled)
    raise Unreadable(_("The file is empty."), _("Give it a header row, with the rows below it."))


def _open(data: bytes, is_header: Callable[[str], bool], encoding: str) -> Book:
    if len(data) > limits.FILE_BYTES:
        raise limits.too_large()
    if data.startswith(_OLD_OFFICE):
        if _ENCRYPTED in data:
            raise limits.protected()
        return read_xls(data)
    if data.startswith(_ZIP):
        if b"opendocument" in data[:100]:
            return read_ods(data)
        from fairhall.engine.spreadsheets.formats.xlsx import (
            read_workbook,  # openpyxl is slow to import
        )

        return read_workbook(data)
    if data[:100].removeprefix(b"\xef\xbb\xbf").lstrip().lower().startswith(_OTHER_FORMATS):
        raise Unreadable(_("This is neither a CSV file nor an Excel workbook."), _SAVE_AS)
    return Book([read_delimited(data, is_header, encoding)], [])
