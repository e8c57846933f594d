"""Which table a sheet holds, and what its columns mean."""

from collections.abc import Sequence
from itertools import islice

from fairhall.engine.spreadsheets.context import ReadingContext
from fairhall.engine.spreadsheets.formats.sheet import Sheet
from fairhall.engine.spreadsheets.layout.headers import Header, Vocabulary, named_exactly, titles_of
from fairhall.engine.spreadsheets.layout.mappings import SheetMapping
from fairhall.engine.spreadsheets.layout.meanings import (
    ENTRIES,
    ColumnRole,
    linked_columns,
    number_columns,
)
from fairhall.engine.spreadsheets.layout.sheet_layout import Layout
from fairhall.engine.spreadsheets.text import fold
from fairhall.engine.spreadsheets.wide.guessing import guess_wide, may_name_owner

_MOST_TRIED = 5  # rows that might be the header of a wide sheet


def guess_layout(
    sheet: Sheet, vocabulary: Vocabulary, context: ReadingContext, mapping: SheetMapping
) -> Layout:
    """The sheet read as this vocabulary's table, with the mapping's corrections."""
    position = stated_position(sheet, mapping)
    if position is None:
        header = vocabulary.find_header(sheet)
    else:
        header = vocabulary.as_header(position, sheet.top[position])
    plain = Layout.plain(header, has_rows=len(sheet.top) > 1).corrected(mapping, context.specs)
    spec = vocabulary.spec
    is_complete = not plain.missing and not plain.is_wide
    if not linked_columns(spec) or (
        is_complete and (number_columns(spec) or len(header.claims) > 2)
    ):
        return plain
    for candidate in [header] if position is not None else _wide_headers(sheet, vocabulary):
        wide = guess_wide(sheet, candidate, context).corrected(mapping, context.specs)
        is_survey = bool(wide.having(ColumnRole.TIME)) or len(wide.having(ColumnRole.PAIR)) > 1
        if wide.is_wide and (not is_complete or (is_survey and not wide.missing)):
            return wide
    return plain


def stated_position(sheet: Sheet, mapping: SheetMapping) -> int | None:
    """Where the header is, if the mapping gives its row or its titles."""
    numbers = [number for number, _ in sheet.top]
    if mapping.header_row in numbers:
        return numbers.index(mapping.header_row)
    if not (titles := set(map(fold, mapping.columns)) - {""}):
        return None
    hits = [len(titles.intersection(map(fold, titles_of(cells)))) for _, cells in sheet.top]
    return hits.index(max(hits)) if max(hits) else None


def _wide_headers(sheet: Sheet, vocabulary: Vocabulary) -> list[Header]:
    rows = (
        vocabulary.as_header(position, row)
        for position, row in enumerate(sheet.top)
        if sum(map(bool, row[1])) > 1
        and any(
            may_name_owner(cell, end) for cell in row[1] for end in linked_columns(vocabulary.spec)
        )
    )
    return list(islice(rows, _MOST_TRIED))


def recognise(names: Sequence[str], layouts: Sequence[Layout]) -> Layout | None:
    """Of a sheet's layout for each table, the one that its names or else its columns pick."""
    named = [layout for name in names for layout in layouts if named_exactly(name, [layout.spec])]
    if named:
        return max(named, key=lambda layout: not layout.missing)
    fitting = [layout for layout in layouts if resembles(layout) and not layout.missing]

    def strength(layout: Layout) -> tuple[bool, bool, bool, bool, int]:
        return (
            any(fold(layout.spec.name) in fold(name) for name in names),
            bool(layout.having(*ENTRIES)),
            bool(layout.measure and layout.is_wide),
            bool(layout.having(ColumnRole.TIME)),
            understood(layout),
        )

    fitting.sort(key=strength, reverse=True)
    tied = len(fitting) > 1 and strength(fitting[0]) == strength(fitting[1])
    return fitting[0] if fitting and not tied else None


def resembles(layout: Layout) -> bool:
    return layout.is_wide or bool(layout.stated) or layout.header.resembles


def understood(layout: Layout) -> int:
    return len(layout.meanings) - len(layout.having(ColumnRole.FURTHER, ColumnRole.IGNORE))
