"""What staff say about their files, where the guesses would not do."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from spreadsheets.faults import BadInput, Fault, quoted
from spreadsheets.text import fold

NO_TABLE = "ignore"
REMARKS = "Faults to mend"  # the column that a marked copy adds, and that reading passes over

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western European (Windows-1252)",
    "mac-roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp1250": "Central European (Windows-1250)",
    "cp1257": "Baltic (Windows-1257)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1256": "Arabic (Windows-1256)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Simplified Chinese (GB 18030)",
    "cp950": "Traditional Chinese (Big5)",
    "cp949": "Korean (Windows-949)",
}


@dataclass(frozen=True)
class SheetMapping:
    """How to read one file or sheet. Whatever is left empty is guessed."""

    table: str = ""
    encoding: str = ""
    header_row: int = 0
    numbers: str = ""  # the column that the numbers of a wide sheet belong in
    columns: dict[str, str] = field(default_factory=dict)  # each title's meaning


@dataclass(frozen=True)
class Mappings:
    files: Mapping[str, SheetMapping] = field(default_factory=dict)  # by source
    names: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by the table named
    remembered: Mapping[str, SheetMapping] = field(default_factory=dict)  # by signature

    @classmethod
    def from_data(cls, data: Any) -> Self:
        """From the content of a mapping file. Raises ValueError with the cause."""
        _check_keys(data, ("files", "names"), "The file")
        files = _entries(data.get("files", {}), dict, '"files"')
        names = _entries(data.get("names", {}), dict, '"names"')
        for table, pairs in names.items():
            _entries(pairs, str, f'"names" of {quoted(table)}')
        return cls({source: _sheet(source, entry) for source, entry in files.items()}, names)


def read_mappings(name: str, content: bytes) -> Mappings:
    """A mapping file. Raises BadInput."""
    try:
        return Mappings.from_data(json.loads(content))
    except json.JSONDecodeError as error:
        problem = f"This is not JSON: {error.msg.lower()}, in line {error.lineno}."
    except (UnicodeError, RecursionError):
        problem = "This is not JSON in UTF-8."
    except ValueError as error:
        problem = str(error)
    remedy = 'Write it like {"files": {"list.csv": {"columns": {"Title": "meaning"}}}}.'
    raise BadInput([Fault(problem, remedy, source=name)])


def signature(header: Iterable[str]) -> str:
    """The same for every file with these titles, in whichever order and letter case."""
    titles = sorted(fold(title) for title in header if title.strip() and title != REMARKS)
    return hashlib.sha256(" ".join(titles).encode()).hexdigest()


def _sheet(source: str, entry: dict[str, Any]) -> SheetMapping:
    _check_keys(entry, [f.name for f in fields(SheetMapping)], quoted(source))
    for key, value in entry.items():
        if type(value) is not (wanted := type(getattr(SheetMapping(), key))):
            sort = {str: "text", int: "a whole number", dict: "an object"}[wanted]
            raise ValueError(f"{quoted(key)} of {quoted(source)} must be {sort}.")
    mapping = SheetMapping(**entry)
    _entries(mapping.columns, str, f'"columns" of {quoted(source)}')
    if mapping.encoding and mapping.encoding not in ENCODINGS:
        raise ValueError(f"{quoted(mapping.encoding)} is none of: {', '.join(ENCODINGS)}.")
    return mapping


def _check_keys(data: Any, allowed: Iterable[str], where: str) -> None:
    for key in _entries(data, object, where).keys() - set(allowed):
        raise ValueError(f"{where} has the key {quoted(key)}; it may have: {', '.join(allowed)}.")


def _entries(data: Any, of: type, where: str) -> dict[str, Any]:
    if not isinstance(data, dict) or not all(isinstance(value, of) for value in data.values()):
        values = " of texts" if of is str else " of objects" if of is dict else ""
        raise ValueError(f"{where} must be an object{values}.")
    return data
