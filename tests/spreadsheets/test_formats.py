"""xls and ods. LibreOffice saved both from one made-up workbook."""

import io
import zipfile
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fairhall.engine.spreadsheets.formats import delimited, xls
from tests.spreadsheets.samples import places, read, rows, workbook
from tests.spreadsheets.test_workbook import with_sheet_xml

FILES = {f: Path(__file__).with_name(f"made-up.{f}").read_bytes() for f in ("xls", "ods")}


@pytest.mark.parametrize(("format", "padded"), [("xls", "12"), ("ods", "00012")])
def test_cells_are_read_as_in_any_workbook(format, padded):
    reading = read(FILES[format], "library")
    assert list(reading.tables["books"].rows())[:3] == [
        ("007", "Café  noir", "Top", 2, Decimal("4.5"), True),
        (padded, "", "Top", 3, None, False),
        ("", "Dated", "", 1, None, False),
    ]
    assert places(reading.faults) == [("books", 6, "book_id"), ("books", 7, "price")]
    assert "#DIV/0!" in reading.faults[1].problem
    assert list(reading.tables["wishes"].rows()) == [("a", "007", 1)]
    told = " ".join(map(str, reading.notices))
    assert "sheet Old: This hidden sheet" in told
    assert ("shown as 00123" in told) == (format == "xls")


def test_a_child_that_fails_is_a_refusal(monkeypatch):
    assert "damaged" in read(FILES["xls"][:2000]).faults[0].problem
    monkeypatch.setattr(xls, "SECONDS", 0)
    assert "not read within" in read(FILES["xls"]).faults[0].problem


def test_repeated_rows_count_towards_the_limit_unless_they_are_blank():
    def with_rows(cell):
        file = io.BytesIO()
        more = f'<table:table-row table:number-rows-repeated="9999999">{cell}</table:table-row>'
        with zipfile.ZipFile(io.BytesIO(FILES["ods"])) as old, zipfile.ZipFile(file, "w") as new:
            for name in old.namelist():
                end = b"</table:table>"
                new.writestr(name, old.read(name).replace(end, more.encode() + end))
        return str(read(file.getvalue(), "library").faults)

    assert "limit" not in with_rows("<table:table-cell/>")
    assert "5,000,000" in with_rows("<table:table-cell><text:p>x</text:p></table:table-cell>")


def test_rows_among_many_formatted_blank_ones_keep_their_numbers():
    filled = '<row r="{0}"><c r="A{0}"><v>{0}</v></c><c r="B{0}"><v>1</v></c></row>'
    blank = '<row r="{0}"><c r="A{0}" s="0"/></row>'
    numbers = [2, 4001, 9000]
    xml = "".join((filled if n in numbers else blank).format(n) for n in range(2, 15_000))
    data = workbook(Books=[["book_id", "copies"]])
    reading = read(with_sheet_xml(data, b"</sheetData>", f"{xml}</sheetData>".encode()))
    assert list(reading.tables["books"].row_numbers) == numbers


@pytest.mark.parametrize(
    ("last", "says"),
    [
        ("x" * 10_001, "row 3002: A cell is longer"),
        ('"' + "line\n" * 2001 + '"', "A cell is longer"),
        ("x," * 5001, "row 3002: The table has more than the limit of 5,000 columns"),
    ],
    ids=["cell", "lines", "columns"],
)
def test_a_large_text_file_is_held_to_the_limits_before_it_is_read(monkeypatch, last, says):
    monkeypatch.setattr(delimited, "_CHECKED_AHEAD", 0)
    start = "book_id,copies,title\n" + "".join(f"{n},1,\n" for n in range(3000))
    reading = read(start + last)
    assert says in str(reading.faults[0])
    assert not reading.guesses[0].titles
    assert len(rows(read(f'{start}a,1,5" disc\nb,1,"{"x" * 9999}"\n'))) == 3002


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.integers(4, len(FILES["ods"])), st.binary(min_size=1))
def test_a_damaged_ods_gives_a_table_or_a_fault(cut, noise):
    reading = read(FILES["ods"][:cut] + noise + FILES["ods"][cut + len(noise) :])
    assert reading.tables or reading.faults
