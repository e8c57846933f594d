"""The steps from a sheet whose columns are understood to its typed tables."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from fairhall.engine.spreadsheets import limits
from fairhall.engine.spreadsheets.context import ReadingContext
from fairhall.engine.spreadsheets.faults import Fault
from fairhall.engine.spreadsheets.formats.sheet import Sheet
from fairhall.engine.spreadsheets.layout.meanings import ColumnRole
from fairhall.engine.spreadsheets.layout.sheet_layout import Layout
from fairhall.engine.spreadsheets.names import resolve
from fairhall.engine.spreadsheets.rows.body import BodyReader
from fairhall.engine.spreadsheets.rows.columns import ColumnParser, TextColumns
from fairhall.engine.spreadsheets.rows.duplicates import check_keys
from fairhall.engine.spreadsheets.rows.regrouping import (
    Outcome,
    count_units,
    note_ungrouped,
    qualify,
)
from fairhall.engine.spreadsheets.rows.split_columns import join_parts
from fairhall.engine.spreadsheets.table import Table
from fairhall.engine.spreadsheets.wide.unfolding import WideSheetReader


@dataclass(frozen=True)
class Tabulated:
    table: Table
    other_tables: list[Table]  # the other tables that the sheet has columns for
    faults: list[Fault]
    notices: list[Fault]
    silent: dict[str, set[str]] = field(default_factory=dict)


def tabulate(
    sheet: Sheet,
    layout: Layout,
    source: str,
    context: ReadingContext,
    progress: Callable[[float], None],
) -> Tabulated:
    """Raises Unreadable."""
    body, spec = BodyReader(sheet, layout, source, progress), layout.spec
    cells, silent = body.read(), {}
    steps: list[Callable[[Table], Outcome]] = []
    if layout.is_wide:
        unfolding = WideSheetReader(body, cells, context)
        parts, silent = unfolding.unfold(), dict(unfolding.silent)
    else:
        names = layout.names()
        parts = [TextColumns(spec, {name: cells.pop(i) for i, name in names.items()}, body.numbers)]
        steps.append(partial(qualify, stored=context.stored.get(spec.name)))
        for index, unit in layout.having(ColumnRole.UNIT).items():
            steps.append(partial(count_units, column=spec.column(unit.name), unit=names[index]))
        steps += [join_parts, note_ungrouped]

    tables, faults, notices = {}, body.faults, body.notices
    for texts in parts:
        parser = ColumnParser(texts, source, sheet.separator, context)
        table = parser.parse()
        faults += parser.faults
        notices += parser.notices
        for step in [*steps, check_keys]:
            table, more_faults, more_notices = step(table)
            faults += more_faults
            notices += more_notices
        tables[texts.spec.name] = table
    faults = sorted(dict.fromkeys(faults), key=lambda fault: fault.row or limits.ROWS)
    return Tabulated(tables.pop(spec.name), list(tables.values()), faults, notices, silent)


def join(own: Table, other: Table, context: ReadingContext) -> tuple[Table, list[Fault]]:
    """A table's own file with the rows that a survey adds. Their names are checked now, while
    each row's place is still known."""
    spec, parts, faults = own.spec, [], []
    for part in (own, other):
        for column in spec.columns:
            if column.refers and (names := context.names(column)).known:
                part, lost, _ = resolve(part, column.name, names)
                faults += lost
        parts.append(part)
    if faults:
        return own.take([]), faults
    header = dict.fromkeys([*own.header, *other.header])
    joined = Table(spec, {name: [*parts[0][name], *parts[1][name]] for name in header})
    firsts = {key: index for index, key in reversed(list(enumerate(joined.rows(*spec.key))))}
    return joined.take(sorted(firsts.values())), []
