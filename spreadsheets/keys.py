"""Rows that share a key."""

from typing import Any

from spreadsheets.cells import format_cell
from spreadsheets.faults import Fault, counted, listed, quoted
from spreadsheets.table import Table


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
    problem = "This row repeats an earlier one, and was left out."
    if len(repeats) > 1:
        problem += f" So did {counted(len(repeats) - 1, 'further row')}."
    kept = sorted(set(range(len(table))).difference(repeats))
    return table.take(kept), faults, [table.fault(repeats[0], "", problem)]


def _differences(table: Table, first: int, second: int) -> list[str]:
    return [name for name, cells in table.columns.items() if cells[first] != cells[second]]


def _clash(table: Table, first: int, second: int) -> Fault:
    key = [table.spec.column(name) for name in table.spec.key if name in table.columns]
    shared = " with ".join(quoted(format_cell(c, table[c.name][first])) for c in key)
    numbers = table.row_numbers
    rows = f"rows {numbers[first]} and {numbers[second]}" if numbers else "two rows"
    return table.fault(
        second,
        key[0].name if len(key) == 1 else "",
        f"{shared} is on {rows}, which differ in {', '.join(_differences(table, first, second))}.",
        "Remove one of the rows, or correct it.",
    )
