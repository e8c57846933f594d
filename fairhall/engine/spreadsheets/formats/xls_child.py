"""A script: reads an .xls workbook from standard input, and prints each sheet as a line of JSON."""

import io
import json
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def main(memory: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has such limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for index, about in enumerate(book.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_index(index)
        rows = [
            [(column, value) for column, value in enumerate(row, start=1) if value != ""]
            for row in sheet.to_python(skip_empty_area=False)  # or row numbers would be wrong
        ]
        found = {
            "name": about.name,
            "hidden": about.visible != SheetVisibleEnum.Visible,
            "merges": sheet.merged_cell_ranges or [],
            "rows": rows,
        }
        print(json.dumps(found, default=lambda value: {"date": str(value)}))


if __name__ == "__main__":
    main(int(sys.argv[1]))
