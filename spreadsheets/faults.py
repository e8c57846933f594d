"""What is wrong with an input, where, and how to put it right."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """A located message. Notices and warnings, which stop nothing, have the same shape."""

    problem: str
    remedy: str = ""
    table: str = ""
    row: int | None = None  # as the spreadsheet numbers it
    column: str = ""
    source: str = ""  # the file, and the sheet if it has several

    @property
    def place(self) -> str:
        table = self.table or self.source
        if self.table and self.source:
            table = f"{self.table} ({self.source})"
        row = "" if self.row is None else f"row {self.row}"
        column = self.column and f"column {self.column}"
        return ", ".join(part for part in (table, row, column) if part)

    def __str__(self) -> str:
        text = f"{self.problem} {self.remedy}".strip()
        return f"{self.place}: {text}" if self.place else text


class BadInput(Exception):
    """Every fault that was found, so that one pass can mend them all."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))
