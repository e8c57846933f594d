"""The reader beside libraries that only fetch the cells, and the cost of each refusal."""

from collections.abc import Iterator
from itertools import chain, repeat
from pathlib import Path

from benchmarks.files import inputs
from benchmarks.measuring import COST_HEADER, Cost, measure_module
from benchmarks.report import Report
from fairhall.engine.spreadsheets import limits

PEERS = {".csv": "csv", ".xlsx": "openpyxl", ".ods": "calamine"}
FAR_CELL = '<row r="1048576"><c r="CL1048576"><v>1</v></c></row>'
FAR_ODS_CELL = (
    '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    '<table:table-row><table:table-cell table:number-columns-repeated="89"/>'
    "<table:table-cell><text:p>x</text:p></table:table-cell></table:table-row>"
)


def run(report: Report, scratch: Path, quick: bool) -> None:
    _ordinary(report, scratch, quick)
    _awkward(report, scratch, quick)
    if not quick:  # a file past a limit cannot be small
        _refusals(report, scratch)


def _read(reader: str, path: Path) -> tuple[Cost, str]:
    cost = measure_module("benchmarks.files.read", reader, path)
    return cost, path.with_suffix(".outcome").read_text()


def _ordinary(report: Report, scratch: Path, quick: bool) -> None:
    cases = [
        ("CSV", inputs.write_csv, ".csv", 1_000_000),
        ("Survey, CSV", inputs.write_survey, ".csv", 1_000_000),
        ("xlsx", inputs.write_xlsx, ".xlsx", 100_000),
        ("ods", inputs.write_ods, ".ods", 100_000),
    ]
    rows = []
    for name, write, suffix, most in cases[:1] if quick else cases:
        costs = []
        for count in (10, 100) if quick else (most // 10, most):
            path = write(scratch / f"ordinary{suffix}", count)
            (cost, outcome), (other, _) = _read("fairhall", path), _read("peer", path)
            rows.append((name, outcome, *cost, PEERS[suffix], other.cpu, other.megabytes))
            costs.append(cost)
        small, large = costs
        growth = max(large.cpu / small.cpu, large.megabytes / small.megabytes)
        report.at_most(f"{name}: time or memory at ten times the rows", growth, 12)
    header = ("File", "Read", *COST_HEADER, "Peer", "Its CPU s", "Its peak MB")
    report.table("Ordinary files", header, rows)


def _awkward(report: Report, scratch: Path, quick: bool) -> None:
    blanks = 100 if quick else 1_000_000
    cases = {
        "xlsx, formatted blank rows": inputs.write_xlsx(
            scratch / "blank.xlsx", 100, inputs.blank_rows(102, blanks)
        ),
        "xlsx, a cell at CL1048576": inputs.write_xlsx(scratch / "far.xlsx", 100, [FAR_CELL]),
        "ods, a cell as far off": inputs.write_ods(scratch / "far.ods", 100, FAR_ODS_CELL),
        "CSV, blank rows": inputs.write_csv(scratch / "blank.csv", 100, ",,\n" * blanks),
    }
    rows = []
    for name, path in list(cases.items())[: 1 if quick else None]:
        cost, outcome = _read("fairhall", path)
        # calamine would fill the gap before the far cell, which takes gigabytes.
        other = "not run" if path.suffix == ".ods" else _read("peer", path)[0].cpu
        rows.append((name, outcome, *cost, PEERS[path.suffix], other))
        report.at_most(f"{name}: CPU s", cost.cpu, 3)
    header = ("File", "Read", *COST_HEADER, "Peer", "Its CPU s")
    report.table(f"A hundred rows, with a far-off cell or {blanks:,} blank rows", header, rows)


def _refusals(report: Report, scratch: Path) -> None:
    rows = []
    for name, path in _past_limits(scratch):
        cost, outcome = _read("fairhall", path)
        path.unlink()
        rows.append((name, *cost, outcome))
        if "limit" not in outcome:
            raise RuntimeError(f"{name} was not refused: {outcome}")
    report.table("Past a limit", ("File", *COST_HEADER, "Refusal"), rows)
    report.at_most("The slowest refusal, CPU s", max(row[1] for row in rows), 5)
    report.at_most("The largest refusal, MB", max(row[3] for row in rows), 500)


def _past_limits(scratch: Path) -> Iterator[tuple[str, Path]]:
    """In a CSV file the fault comes last, where it takes longest to reach."""
    text, book = scratch / "past.csv", scratch / "past.xlsx"
    row, header = b"0000001,Hall of the Long Made-up Name,1\n", b"student_id,choice,rank\n"
    for name, count, last in (
        ("CSV, too large", limits.FILE_BYTES // len(row) + 1, b""),
        ("CSV, a row too many", limits.ROWS + 1, b""),
        ("CSV, a long cell in the last row", limits.ROWS - 1, b"x" * 10_001),
        ("CSV, a wide last row", limits.ROWS - 1, b"x," * 5_001),
    ):
        text.write_bytes(header + row * count + last)
        yield name, text
    for name, megabytes in (("xlsx, too large unpacked", 1025), ("xlsx, a 300 MB cell", 300)):
        start, end = '<row r="3"><c r="A3" t="inlineStr"><is><t>', "</t></is></c></row>"
        cell = chain([start], repeat("x" * 1024**2, megabytes), [end])
        yield name, inputs.write_xlsx(book, 1, cell)
