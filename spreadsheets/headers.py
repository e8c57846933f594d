"""Finding the header row, what its cells mean, and which table it belongs to."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from enum import IntEnum
from functools import lru_cache

from spreadsheets.faults import Fault, quoted
from spreadsheets.schema import TableSpec
from spreadsheets.sheet import Row, Sheet, column_letter
from spreadsheets.text import fold, one_line, unprotect

_REMARK = re.compile(r"\([^()]*\)\W*$")  # as in "Rent (per year)"


class Match(IntEnum):
    """How surely a cell names a column. The surest cell of a header gets the column."""

    NAME = 0
    LABEL = 1
    ALIAS = 2
    WITH_REMARK = 3


@lru_cache(maxsize=1024)
def _spellings(cell: str) -> tuple[str, str]:
    cell = cell.replace("#", " number") if cell.rstrip().endswith("#") else cell
    return fold(cell), fold(_REMARK.sub("", cell))


class Vocabulary:
    """The headers that mean something in one table."""

    def __init__(self, spec: TableSpec) -> None:
        self.spec = spec
        self.meanings = {
            **{fold(a): (c.name, Match.ALIAS) for c in spec.columns for a in c.aliases},
            **{fold(c.label): (c.name, Match.LABEL) for c in spec.columns if c.label},
            **{fold(c.name): (c.name, Match.NAME) for c in spec.columns},
        }

    def look_up(self, cell: str) -> tuple[str, Match] | None:
        whole, without_remark = _spellings(cell)
        if whole not in self.meanings and without_remark in self.meanings:
            return self.meanings[without_remark][0], Match.WITH_REMARK
        return self.meanings.get(whole)

    def find_header(self, sheet: Sheet) -> "Header":
        """The first of the top rows that name the most columns. Those above it are titles."""
        headers = (self._as_header(position, row) for position, row in enumerate(sheet.top))
        return max(headers, key=lambda header: header.score)

    def _as_header(self, position: int, row: Row) -> "Header":
        claims = defaultdict(list)
        for index, cell in enumerate(row[1]):
            if meaning := self.look_up(cell):
                claims[meaning[0]].append((meaning[1], index))
        return Header(self.spec, position, *row, {name: sorted(c) for name, c in claims.items()})


@dataclass(frozen=True)
class Header:
    """A row taken as the header of a table."""

    spec: TableSpec
    position: int  # in the sheet's top rows
    number: int
    cells: list[str]
    claims: dict[str, list[tuple[Match, int]]]  # for each column, the cells that name it

    @property
    def missing(self) -> list[tuple[str, ...]]:
        """For each need that no cell meets, the columns that would."""
        needs = [(c.name,) for c in self.spec.columns if c.required] + [self.spec.one_of]
        return [need for need in needs if need and not any(name in self.claims for name in need)]

    @property
    def score(self) -> tuple[bool, int, int]:
        doubt = sum(claims[0][0] for claims in self.claims.values())
        return bool(self.claims) and not self.missing, len(self.claims), -doubt

    @property
    def resembles(self) -> bool:
        """One known word proves little, unless it is a needed column in the very first row."""
        needed = any(self.spec.column(name).required for name in self.claims)
        return len(self.claims) > 1 or (needed and self.position == 0)

    def names(self) -> dict[int, str]:
        """The name under which each titled column is kept, by its position."""
        known = {claims[0][1]: name for name, claims in self.claims.items()}
        names, taken = {}, set(self.spec.names)
        for index, cell in enumerate(self.cells):
            if index in known:
                names[index] = known[index]
            elif title := self._further_name(cell):
                names[index] = f"{title} ({column_letter(index)})" if title in taken else title
                taken.add(names[index])
        return names

    def faults(self) -> list[Fault]:
        found = ", ".join(map(quoted, [cell for cell in self.cells if cell.strip()][:12]))
        faults = [
            self._fault(
                " or ".join(need),
                f"This column is missing. The header has {found}.",
                f"Add a column headed {' or '.join(map(quoted, need))}, or rename the one meant. "
                f"{self.spec.column(need[0]).help if len(need) == 1 else ''}".strip(),
            )
            for need in self.missing
        ]
        for name, claims in self.claims.items():
            rivals = [index for match, index in claims if match is claims[0][0]]
            if len(rivals) > 1:
                both = (f"{column_letter(i)} ({quoted(self.cells[i])})" for i in rivals[:2])
                problem = f"Columns {' and '.join(both)} both mean {name}."
                faults.append(self._fault(name, problem, "Remove or rename one of them."))
        return faults

    def notices(self) -> list[Fault]:
        """What was guessed, and what looks like a misspelt column."""
        notices = [
            self._fault(name, f"The column {quoted(self.cells[index])} was read as {name}.")
            for name, ((match, index), *_) in self.claims.items()
            if match >= Match.ALIAS
        ]
        absent = {fold(name): name for name in self.spec.names if name not in self.claims}
        for title in self.names().values():
            if title not in self.claims:
                for near in get_close_matches(fold(title)[:50], absent, n=1, cutoff=0.8):
                    remedy = f"Did you mean {quoted(absent[near])}? Then rename it."
                    notices.append(self._fault(title, "This column has no effect.", remedy))
        return notices

    def _further_name(self, cell: str) -> str:
        title = one_line(unprotect(cell))
        snake = re.sub(r"[\s:_-]+", "_", title.lower())
        respelt = snake.startswith(self.spec.prefixes) and not title.startswith(self.spec.prefixes)
        return snake if respelt else title

    def _fault(self, column: str, problem: str, remedy: str = "") -> Fault:
        return Fault(problem, remedy, self.spec.name, self.number, column)


def named_exactly(name: str, specs: Iterable[TableSpec]) -> TableSpec | None:
    """The table whose name a file or sheet bears."""
    spellings = (fold(name), fold(name) + "s") if fold(name) else ()
    return next((s for s in specs if fold(s.name) in spellings or fold(s.title) in spellings), None)


def recognise(names: Sequence[str], headers: Sequence[Header]) -> Header | None:
    """Of a sheet's best header for each table, the one that its names or else its columns pick."""
    named = [h for name in names for h in headers if named_exactly(name, [h.spec])]
    if named:
        return max(named, key=lambda header: not header.missing)
    fitting = [header for header in headers if header.resembles and not header.missing]

    def strength(header: Header) -> tuple[bool, int]:
        return any(fold(header.spec.name) in fold(name) for name in names), len(header.claims)

    fitting.sort(key=strength, reverse=True)
    tied = len(fitting) > 1 and strength(fitting[0]) == strength(fitting[1])
    return fitting[0] if fitting and not tied else None
