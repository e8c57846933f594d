"""Made-up tables of a library, since the reader must know nothing of housing."""

import io

import openpyxl

from fairhall.engine.spreadsheets.reading import read_files
from fairhall.engine.spreadsheets.schema import Column, TableSpec, Type

BOOKS = TableSpec(
    "books",
    key=("book_id",),
    prefixes=("tag_",),
    columns=(
        Column("book_id", Type.ID, "Book", required=True),
        Column("title", Type.TEXT),
        Column("shelf", Type.ID, aliases=("rack", "case")),
        Column("copies", Type.INTEGER, required=True, minimum=0),
        Column("price", Type.MONEY),
        Column("weight", Type.DECIMAL),
        Column("rare", Type.YES_NO),
    ),
    example=({"book_id": "007", "copies": "2", "price": "9.5", "tag_genre": "crime"},),
)
WISHES = TableSpec(
    "wishes",
    key=("reader", "wish"),
    optional=True,
    may_be_empty=True,
    one_of=("rank", "value"),
    columns=(
        Column("reader", Type.ID, required=True),
        Column("wish", Type.ID, required=True, refers=(("books", "book_id"), ("books", "shelf"))),
        Column("rank", Type.INTEGER),
        Column("value", Type.DECIMAL),
    ),
)
SPECS = (BOOKS, WISHES)


def read(data, name="books.csv", expected=""):
    return read_files([(name, data.encode() if isinstance(data, str) else data)], SPECS, expected)


def rows(reading, name="books"):
    assert reading.faults == []
    return list(reading.tables[name].rows())


def places(faults):
    return [(fault.table, fault.row, fault.column) for fault in faults]


def workbook(edit=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    edit(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
