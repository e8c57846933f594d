from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from django_stubs_ext import StrOrPromise

from spreadsheets.schema import Column, TableSpec
from spreadsheets.table import Table


def sheet(title: StrOrPromise, columns: Sequence[Column], rows: Iterable[Sequence[Any]]) -> Table:
    """A column whose name is taken, as an office's own may be, gets underscores after it."""
    named: dict[str, Column] = {}
    for column in columns:
        while column.name in named:
            column = replace(column, name=column.name + "_")
        named[column.name] = column
    spec = TableSpec(str(title), tuple(named.values()), key=(columns[0].name,), title=str(title))
    return Table.from_rows(spec, spec.names, rows)
