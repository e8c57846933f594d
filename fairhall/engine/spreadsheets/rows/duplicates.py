"""Rows that share a key."""

from typing import Any

from fairhall.engine.language import gettext as _
from fairhall.engine.language import ngettext
from fairhall.engine.spreadsheets.cells import format_cell
from fairhall.engine.spreadsheets.faults import Fault, joined, listed, quoted
from fairhall.engine.spreadsheets.table import Table


def check_keys(table: Table) -> tuple[Table, list[Fault], list[Fault]]:
    """The table without repeated rows, faults for rows that clash, and a notice of the repeats."""
    key = table.spec.key
    if not key or len(set(map(hash, table.rows(*key)))) == len(table):
        return table, [], []

    required = [i for i, name in enumerate(key) if table.spec.column(name).required]
    firsts: dict[tuple[Any, ...], int] = {}
    repeats, clashes = [], []
    for index, values in enumerate(table.rows(*key)):
        first = firsts.setdefault(values, index)
        if first == index or any(values[i] in ("", None) for i in required):
            continue  # a key with a hole is at fault already
        if _differences(table, first, index):
            clashes.append((first, index))
        else:
            repeats.append(index)

    faults = listed(clashes, lambda pair: _clash(table, *pair))
    if not repeats:
        return table, faults, []
    problem = _("This row repeats an earlier one, and was left out.")
    if more := len(repeats) - 1:
        also = ngettext("So did %(count)s further row.", "So did %(count)s further rows.", more)
        problem += " " + also % {"count": f"{more:,}"}
    kept = sorted(set(range(len(table))).difference(repeats))
    return table.take(kept), faults, [table.fault(repeats[0], "", problem)]


def _differences(table: Table, first: int, second: int) -> list[str]:
    return [name for name, cells in table.columns.items() if cells[first] != cells[second]]


def _clash(table: Table, first: int, second: int) -> Fault:
    key = [table.spec.column(name) for name in table.spec.key if name in table.columns]
    cells = [quoted(format_cell(column, table[column.name][first])) for column in key]
    values: dict[str, object] = {
        "key": joined(_("%(first)s with %(second)s"), cells),
        "columns": ", ".join(_differences(table, first, second)),
    }
    if numbers := table.row_numbers:
        problem = _("%(key)s is on rows %(first)s and %(second)s, which differ in %(columns)s.")
        values |= {"first": numbers[first], "second": numbers[second]}
    else:
        problem = _("%(key)s is on two rows, which differ in %(columns)s.")
    column = key[0].name if len(key) == 1 else ""
    return table.fault(
        second, column, problem % values, _("Remove one of the rows, or correct it.")
    )
