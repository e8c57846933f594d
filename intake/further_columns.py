"""Columns of an upload that Fairhall does not need. They are stored only if staff ask for it."""

import re
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from fairhall.engine.spreadsheets.table import Table, Tables
from intake.stores import STORES
from rounds.models import Round

NEVER_KEPT = re.compile(r"birth|\bd\W?o\W?b\b|\bborn\b", re.IGNORECASE)  # an age band is enough


def accepted(round: Round, tables: Tables, keep: Collection[str] = ()) -> dict[str, Table]:
    """The tables less the columns that Fairhall does not need and staff never asked it to keep."""
    accepted = {}
    for name, table in tables.items():
        spec, store, wanted = table.spec, STORES[name], set(table.spec.names)
        if store.keeps_extra:
            wanted |= store.extra_names(round)
            wanted.update(
                c
                for c in table.header
                if (c.startswith(spec.prefixes) or f"{name}.{c}" in keep)
                and not NEVER_KEPT.search(c)
            )
        columns = {column: cells for column, cells in table.columns.items() if column in wanted}
        accepted[name] = replace(table, columns=columns)
    return accepted


def left_out(read: Tables, kept: Tables) -> list[dict[str, Any]]:
    """For the preview. `id` is how `accepted` is asked to keep one."""
    return [
        {
            "id": f"{name}.{column}",
            "name": column,
            "table": table.spec.title,
            "offered": STORES[name].keeps_extra and not NEVER_KEPT.search(column),
        }
        for name, table in read.items()
        for column in table.header
        if column not in kept[name].header
    ]
