"""How a file or sheet was understood, as plain data that staff can be shown and can correct."""

from dataclasses import dataclass, field

from fairhall.engine.spreadsheets.formats.sheet import Sheet
from fairhall.engine.spreadsheets.layout.headers import titles_of
from fairhall.engine.spreadsheets.layout.mappings import NO_TABLE, SheetMapping, signature
from fairhall.engine.spreadsheets.layout.meanings import IGNORE
from fairhall.engine.spreadsheets.layout.sheet_layout import Layout
from fairhall.engine.spreadsheets.text import one_line

_SAMPLES = 3
_SAMPLE_LENGTH = 60


@dataclass(frozen=True)
class Guess:
    file: str
    source: str
    is_text: bool
    table: str = ""
    encoding: str = ""
    header_row: int = 0
    numbers: str = ""
    signature: str = ""
    is_remembered: bool = False
    doubtful: list[int] = field(default_factory=list)  # the columns that staff must decide
    # One for each column, in the order of the sheet:
    titles: list[str] = field(default_factory=list)
    meanings: list[str] = field(default_factory=list)
    names: list[str] = field(default_factory=list)  # as faults call it
    samples: list[list[str]] = field(default_factory=list)


def describe(
    file: str, source: str, sheet: Sheet, layout: Layout | None, mapping: SheetMapping
) -> Guess:
    position = layout.header.position if layout else sheet.first_full_row
    number, cells = sheet.top[position]
    titles, below = titles_of(cells), [row for _, row in sheet.top[position + 1 :]]
    names = layout.names() if layout and not layout.is_wide else {}
    return Guess(
        file,
        source,
        is_text=bool(sheet.separator),
        table=layout.spec.name if layout else NO_TABLE if mapping.table == NO_TABLE else "",
        encoding=sheet.encoding,
        header_row=number,
        numbers=layout.numbers if layout else "",
        signature=signature(cells),
        doubtful=sorted(layout.doubts) if layout else [],
        titles=titles,
        meanings=list(map(str, layout.meanings if layout else [IGNORE] * len(titles))),
        names=[names.get(index, title) for index, title in enumerate(titles)],
        samples=[_samples(below, index) for index in range(len(titles))],
    )


def _samples(rows: list[list[str]], index: int) -> list[str]:
    cells = (one_line(row[index])[:_SAMPLE_LENGTH] for row in rows if index < len(row))
    return list(filter(None, dict.fromkeys(cells)))[:_SAMPLES]
