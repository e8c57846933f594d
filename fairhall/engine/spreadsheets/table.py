"""A typed table, held by column so that a million rows stay small."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from fairhall.engine.spreadsheets.faults import Fault
from fairhall.engine.spreadsheets.schema import TableSpec


@dataclass(frozen=True)
class Table:
    spec: TableSpec
    columns: Mapping[str, Sequence[Any]]  # only those that were given, further ones included
    row_numbers: Sequence[int] | None = None  # None unless the rows come from a file
    source: str = ""
    # Where a wide sheet was unfolded: for some columns, the title that each cell stood under.
    origins: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @classmethod
    def from_rows(
        cls, spec: TableSpec, header: Sequence[str], rows: Iterable[Sequence[Any]]
    ) -> Self:
        """A table of values that already have their columns' types."""
        columns = list(zip(*rows, strict=True)) or [() for _ in header]
        return cls(spec, dict(zip(header, columns, strict=True)))

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __getitem__(self, name: str) -> Sequence[Any]:
        """A column's values; all blank if it was not given."""
        if name in self.columns:
            return self.columns[name]
        return [self.spec.column(name).blank] * len(self)

    @property
    def header(self) -> list[str]:
        return list(self.columns)

    def rows(self, *names: str) -> Iterator[tuple[Any, ...]]:
        """The named columns, or all that were given, row by row."""
        return zip(*(self[name] for name in names or self.columns), strict=True)

    def take(self, indexes: Sequence[int]) -> "Table":
        """The rows at these positions, in this order."""
        columns = {name: [cells[i] for i in indexes] for name, cells in self.columns.items()}
        numbers = self.row_numbers and [self.row_numbers[i] for i in indexes]
        origins = {name: [titles[i] for i in indexes] for name, titles in self.origins.items()}
        return Table(self.spec, columns, numbers, self.source, origins)

    def with_column(self, name: str, cells: Sequence[Any]) -> "Table":
        return replace(self, columns={**self.columns, name: cells})

    def fault(self, index: int | None, column: str, problem: str, remedy: str = "") -> Fault:
        """A fault in the row at this position, or with None in the table as a whole."""
        row = None if index is None or not self.row_numbers else self.row_numbers[index]
        if index is not None and column in self.origins:
            column = self.origins[column][index]
        return Fault(problem, remedy, self.spec.name, row, column, self.source)


Tables = Mapping[str, Table]
