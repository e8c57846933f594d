"""Files that are safe to open in a spreadsheet, and that read back unchanged."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence

from fairhall.engine.spreadsheets.cells import format_cell, parse_cell
from fairhall.engine.spreadsheets.schema import TableSpec
from fairhall.engine.spreadsheets.table import Table
from fairhall.engine.spreadsheets.text import escape_formula, tidy


def csv_bytes(
    table: Table, *, bom: bool = False, delimiter: str = ",", decimal: str = "."
) -> bytes:
    """UTF-8. Excel needs the byte-order mark to show accents."""
    rows = zip(*(csv_cells(table, name, decimal) for name in table.header), strict=True)
    return csv_text(table.header, rows, delimiter).encode("utf-8-sig" if bom else "utf-8")


def xlsx_bytes(sheets: Mapping[str, Table]) -> bytes:
    """A workbook with a sheet for each table, under these titles."""
    from fairhall.engine.spreadsheets.writing.workbooks import (
        write_workbook,  # openpyxl is slow to import
    )

    return write_workbook(sheets)


def template(spec: TableSpec) -> Table:
    """Every column of a table, with its made-up example rows."""
    further = (name for row in spec.example for name in row)
    columns = [spec.column(name) for name in dict.fromkeys([*spec.names, *further])]
    rows = (
        [parse_cell(c, row[c.name]) if c.name in row else c.blank for c in columns]
        for row in spec.example
    )
    return Table.from_rows(spec, [column.name for column in columns], rows)


def csv_cells(table: Table, name: str, decimal: str = ".") -> list[str]:
    """One column as a CSV file holds it. Only text is protected: -5 stays a number."""
    column, values = table.spec.column(name), table[name]
    texts = {value: format_cell(column, value) for value in set(values)}
    if decimal != ".":
        texts.update(
            {v: t.replace(".", decimal) for v, t in texts.items() if not isinstance(v, str)}
        )
    texts.update(
        {value: escape_formula(text) for value, text in texts.items() if isinstance(value, str)}
    )
    return list(map(texts.__getitem__, values))


def csv_text(header: Sequence[str], rows: Iterable[Sequence[str]], delimiter: str = ",") -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow(escape_formula(tidy(name)) for name in header)
    writer.writerows(rows)
    return text.getvalue()
