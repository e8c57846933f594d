"""Exports, opened and saved again by a real spreadsheet."""

import shutil
import subprocess
from decimal import Decimal

import openpyxl
import pytest

from fairhall.engine.spreadsheets.table import Table
from fairhall.engine.spreadsheets.writing.files import csv_bytes, xlsx_bytes
from tests.spreadsheets.samples import BOOKS, read, rows

pytestmark = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed.")

TITLES = ["=1+1", "+44 20", "-a", "@home", "Zoë Łukasz 李", "two\nlines"]
ROWS = [(f"00{n}", title, n, Decimal("4200.50")) for n, title in enumerate(TITLES)]
TABLE = Table.from_rows(BOOKS, ["book_id", "title", "copies", "price"], ROWS)


def test_exports_open_without_running_anything_and_read_back_unchanged(tmp_path):
    (tmp_path / "book.xlsx").write_bytes(xlsx_bytes({"books": TABLE}))
    (tmp_path / "text.csv").write_bytes(csv_bytes(TABLE, bom=True))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved"]
    # Without its dialog, LibreOffice must be told of commas, quotation marks and UTF-8.
    for file in (["book.xlsx"], ["--infilter=CSV:44,34,76", "text.csv"]):
        subprocess.run([*convert, *file], cwd=tmp_path, check=True, capture_output=True)

    assert rows(read((tmp_path / "saved/book.xlsx").read_bytes())) == ROWS
    sheet = openpyxl.load_workbook(tmp_path / "saved/book.xlsx").active
    assert sheet.auto_filter.ref == "A1:D7"
    assert (sheet["D2"].value, sheet["D2"].number_format) == (4200.5, "#,##0.00")
    titles = openpyxl.load_workbook(tmp_path / "saved/text.xlsx").active["B"][1:]
    assert [(c.data_type, c.value.lstrip("'")) for c in titles] == [("s", t) for t in TITLES]
