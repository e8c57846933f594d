"""Finding and loading the spreadsheets of an input that lies on disk."""

from collections.abc import Collection
from pathlib import Path

from fairhall.engine.spreadsheets import limits
from fairhall.engine.spreadsheets.faults import BadInput, Fault

# Formats that cannot be read are here too: to be refused with a remedy, not overlooked.
_SUFFIXES = {".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".numbers"}


def input_paths(source: Path, results: Collection[str], audited: Path | None = None) -> list[Path]:
    """A workbook, or the spreadsheets in a folder. A result that lies among them is no input."""
    if not source.is_dir():
        return [source]
    return [
        path
        for path in sorted(source.iterdir())
        if path.suffix.lower() in _SUFFIXES
        and not path.name.startswith((".", "~"))
        and not path.is_dir()
        and path.stem not in results
        and not (audited and path.samefile(audited))
    ]


def beside(file: Path, name: str) -> Path | None:
    """The spreadsheet of this name in the same folder; of several, the CSV file."""
    paths = (file.with_name(name + suffix) for suffix in sorted(_SUFFIXES))
    return next((path for path in paths if path.is_file() and path != file), None)


def load(path: Path) -> tuple[str, bytes]:
    if path.stat().st_size > limits.FILE_BYTES:
        fault = limits.too_large().fault
        raise BadInput([Fault(fault.problem, fault.remedy, source=path.name)])
    return path.name, path.read_bytes()
