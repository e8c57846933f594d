from collections.abc import Iterable, Sequence
from typing import Any

from django_stubs_ext import StrOrPromise

from spreadsheets.schema import Column, TableSpec
from spreadsheets.table import Table


def sheet(title: StrOrPromise, columns: Sequence[Column], rows: Iterable[Sequence[Any]]) -> Table:
    spec = TableSpec(str(title), tuple(columns), key=(columns[0].name,), title=str(title))
    return Table.from_rows(spec, spec.names, rows)
