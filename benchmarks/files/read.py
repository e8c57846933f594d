"""One reading of one file, by Fairhall or by a peer, as a process to be measured."""

import csv
import sys
from pathlib import Path

from fairhall.engine.mechanisms.shared_rooms.tables import PREFERENCES
from fairhall.engine.spreadsheets.reading import read_files


def fairhall(path: Path) -> str:
    reading = read_files([(path.name, path.read_bytes())], [PREFERENCES], PREFERENCES.name)
    if reading.faults:
        return reading.faults[0].problem
    return f"{len(reading.tables[PREFERENCES.name]):,} rows"


def peer(path: Path) -> str:
    """Only the cells, with no types, keys or faults."""
    if path.suffix == ".csv":
        with path.open(newline="") as file:
            return f"{len(list(csv.reader(file))) - 1:,} rows"
    if path.suffix == ".ods":
        from python_calamine import load_workbook

        return f"{len(load_workbook(path).get_sheet_by_index(0).to_python()) - 1:,} rows"
    import openpyxl  # imported here, so that the other readings do not pay for it

    sheet = openpyxl.load_workbook(path, read_only=True).worksheets[0]
    sheet.reset_dimensions()
    return f"{len(list(filter(any, sheet.values))) - 1:,} rows"


if __name__ == "__main__":
    reader, file = {"fairhall": fairhall, "peer": peer}[sys.argv[1]], Path(sys.argv[2])
    file.with_suffix(".outcome").write_text(reader(file))
