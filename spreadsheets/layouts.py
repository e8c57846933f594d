"""A sheet's header with the meaning of each of its columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property

from spreadsheets.faults import Fault, quoted
from spreadsheets.headers import Header, Match
from spreadsheets.mappings import REMARKS, SheetMapping
from spreadsheets.meanings import (
    ANSWERS,
    ENTRIES,
    FURTHER,
    IGNORE,
    Meaning,
    Role,
    ends,
    measures,
    offered,
    parse_meaning,
    rank_column,
)
from spreadsheets.schema import TableSpec
from spreadsheets.sheet import column_letter
from spreadsheets.text import fold, snake_case

_LIKE_DATA = re.compile(r"\d+|\S+@\S+\.\w+")
_STATUS = re.compile(r"(?<![a-z])status\W*$", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    header: Header
    meanings: list[Meaning]
    numbers: str = ""  # the column that a wide sheet's numbers belong in, if that is clear
    doubts: dict[int, Fault] = field(default_factory=dict)  # guesses that staff must confirm
    errors: list[Fault] = field(default_factory=list)  # in a mapping
    stated: frozenset[int] = frozenset()  # the columns whose meaning is no guess
    notes: dict[int, Fault] = field(default_factory=dict)  # why a column was left out

    @classmethod
    def plain(cls, header: Header) -> "Layout":
        """One row of the sheet is one row of the table."""
        meanings = [_unclaimed(header.spec, title) for title in header.titles]
        doubts: dict[int, Fault] = {}
        for meaning, claims in header.claims.items():
            best, *rivals = (index for match, index in claims if match is claims[0][0])
            meanings[best] = meaning
            doubts |= {index: both_mean(header, best, index, meaning) for index in rivals[:1]}
        return cls(header, meanings, doubts=stray_words(header, meanings) | doubts)

    @property
    def spec(self) -> TableSpec:
        return self.header.spec

    def having(self, *roles: Role) -> dict[int, Meaning]:
        return {i: meaning for i, meaning in enumerate(self.meanings) if meaning.role in roles}

    @cached_property
    def is_wide(self) -> bool:
        """Whether a row of the sheet holds all of one owner's list."""
        return bool(self.having(*ANSWERS))

    @cached_property
    def missing(self) -> list[tuple[str, ...]]:
        """For each need that no column meets, the columns that would."""
        spec = self.spec
        given = {m.name for m in self.having(Role.COLUMN, Role.UNIT, *ENTRIES).values()}
        if self.having(*ENTRIES):
            given.update(column.name for column in measures(spec))
        if any(meaning.name == spec.name for meaning in self.having(Role.PAIR).values()):
            given.add(spec.key[1])
        return spec.lacking(given)

    def names(self) -> dict[int, str]:
        """The name under which each column of a plain sheet is kept, by its position."""
        names = {i: meaning.name for i, meaning in self.having(Role.COLUMN).items()}
        taken = {*self.spec.names, *names.values()}
        for index in self.having(Role.FURTHER, Role.UNIT, Role.TIME, Role.FINISHED):
            title = self.header.titles[index]
            names[index] = f"{title} ({column_letter(index)})" if title in taken else title
        return dict(sorted(names.items()))

    def corrected(self, mapping: SheetMapping, specs: Sequence[TableSpec]) -> "Layout":
        titles = self.header.titles
        places = {fold(t): i for i, t in enumerate(titles)} | {t: i for i, t in enumerate(titles)}
        stated, errors = {}, []
        for title, text in mapping.columns.items():
            index = places.get(title, places.get(fold(title) or title))
            if index is None:
                remedy = f"The header has {self._found()}."
                errors.append(
                    self.header.fault("", f"No column is headed {quoted(title)}.", remedy)
                )
            elif meaning := parse_meaning(text, self.spec, specs):
                stated[index] = meaning
            else:
                options = ", ".join(map(str, offered(self.spec, specs, title, "NAME", 2)))
                problem = f"The mapping says {quoted(text)}, which this table does not know."
                errors.append(self.header.fault(title, problem, f"Use one of: {options}."))
        taken = {m for m in stated.values() if m.role in (Role.COLUMN, Role.UNIT)}
        meanings = [
            stated.get(i, FURTHER if guess in taken else guess)
            for i, guess in enumerate(self.meanings)
        ]
        settled = {meaning.name for meaning in taken}
        doubts = {
            i: d for i, d in self.doubts.items() if i not in stated and d.column not in settled
        }
        layout = replace(self, meanings=meanings, doubts=doubts, errors=errors)
        return replace(layout, numbers=mapping.numbers or self.numbers, stated=frozenset(stated))

    @property
    def measure(self) -> str:
        """The column that takes the numbers of a wide sheet, if that is clear."""
        if self.having(Role.NUMBER):
            return self.numbers if self.numbers in [c.name for c in measures(self.spec)] else ""
        rank = rank_column(self.spec)
        return rank.name if rank else ""

    def faults(self) -> list[Fault]:
        faults = [
            self.header.fault(
                " or ".join(need),
                f"This column is missing. The header has {self._found()}.",
                f"Add a column headed {' or '.join(map(quoted, need))}, or map the one meant. "
                f"{self.spec.column(need[0]).help if len(need) == 1 else ''}".strip(),
            )
            for need in self.missing
        ]
        firsts: dict[Meaning, int] = {}
        for index, meaning in self.having(Role.COLUMN, Role.UNIT).items():
            if (first := firsts.setdefault(meaning, index)) != index:
                faults.append(both_mean(self.header, first, index, meaning))
        for index in self.stated.intersection(self.having(Role.COLUMN)):
            if _LIKE_DATA.fullmatch(title := self.header.titles[index]):
                problem = f"{quoted(title)} looks like a cell of the table, and not like a title."
                faults.append(self.header.fault("", problem, "Add a header row above this one."))
                break
        wide = self._wide_faults() if self.is_wide and not faults else []
        return self.errors or [*faults, *self.doubts.values(), *wide]

    def notices(self) -> list[Fault]:
        """What was guessed, and what looks like a misspelt column."""
        further = self.having(Role.FURTHER)
        notices = self._wide_notices() if self.is_wide else self._plain_notices()
        notices += [note for index, note in self.notes.items() if index in further]
        for title in (self.header.titles[index] for index in further):
            if _STATUS.search(title):
                problem = f"The column {quoted(title)} has no effect: every row is read."
                remedy = "Remove the rows that should not count."
                notices.append(self.header.fault(title, problem, remedy))
        return notices

    def _plain_notices(self) -> list[Fault]:
        header = self.header
        notices = [
            header.fault(m.name, f"The column {quoted(header.titles[index])} was read as {m}.")
            for m, ((match, index), *_) in header.claims.items()
            if match >= Match.ALIAS and m.role is Role.COLUMN and index not in self.stated
            if self.meanings[index] == m
        ]
        notices += [
            header.fault(m.name, f"The column {quoted(header.titles[index])} was read as {m}.")
            for index, m in self.having(Role.COLUMN).items()
            if m.name.startswith(self.spec.prefixes) and index not in self.stated
            if header.titles[index].lower() != m.name.lower()
        ]
        given = {meaning.name for meaning in self.meanings}
        absent = {fold(name): name for name in self.spec.names if name not in given}
        for title in (header.titles[i] for i in self.having(Role.FURTHER) if i not in self.stated):
            near = [absent[n] for n in get_close_matches(fold(title)[:50], absent, 1, 0.8)]
            if snake_case(title).startswith(self.spec.strict_prefixes):
                near = [snake_case(title).rstrip("?")]
            if near:
                remedy = f"Did you mean {quoted(near[0])}? Then rename it."
                notices.append(
                    header.fault(title, f"The column {quoted(title)} has no effect.", remedy)
                )
        return notices

    def _wide_faults(self) -> list[Fault]:
        given = Counter(m.name for m in self.having(Role.COLUMN, *ENTRIES).values())
        owners = [meaning.name for meaning in self.having(Role.COLUMN).values()]
        rank = rank_column(self.spec)
        if len(owners) != 1 or owners[0] not in self.spec.key[:2] or given[owners[0]] > 1:
            problem = "Some columns are mapped as a row an entry, and others as a column an entry."
            remedy = f"Beside the answers, map only {ends(self.spec)[0].name}."
        elif owners[0] != self.spec.key[0] and self.having(Role.PAIR):
            problem = f"Partners can be named only in rows by {self.spec.key[0]}."
            remedy = "Leave their columns out."
        elif self.having(Role.NUMBER) and not self.measure:
            first = self.header.titles[min(self.having(Role.NUMBER))]
            options = " or ".join(
                f"{c.name} ({c.help})" if c.help else c.name for c in measures(self.spec)
            )
            problem = f"It is not clear what the numbers under {quoted(first)} are."
            remedy = f'Say in the mapping that its "numbers" are {options}.'
        elif self.having(Role.NTH, Role.LIST) and rank and self.measure != rank.name:
            problem = f"Some columns give a {rank.name} and others a {self.measure}."
            remedy = "Leave out one sort in the mapping."
        else:
            return []
        return [self.header.fault("", problem, remedy)]

    def _wide_notices(self) -> list[Fault]:
        def titles(*roles: Role) -> str:
            found = [quoted(self.header.titles[index]) for index in self.having(*roles)]
            return ", ".join(found[:20]) + (f" and {len(found) - 20:,} more" if found[20:] else "")

        column = self.spec.column(next(iter(self.having(Role.COLUMN).values())).name)
        owner = column.label.lower() or column.name
        told = [f"Each row was read as the answers of one {owner}, named in {titles(Role.COLUMN)}."]
        if entries := titles(*ENTRIES):
            told.append(f"The {self.measure} of each entry comes from {entries}.")
        told += [
            f"The column {quoted(self.header.titles[index])} was read as {meaning}."
            for index, meaning in self.having(Role.PAIR).items()
        ]
        if unused := titles(Role.FURTHER):
            told.append(f"These columns were left out: {unused}.")
        return [self.header.fault("", problem) for problem in told]

    def _found(self) -> str:
        return ", ".join(map(quoted, list(filter(None, self.header.titles))[:12]))


def both_mean(header: Header, first: int, second: int, meaning: Meaning) -> Fault:
    both = (f"{column_letter(i)} ({quoted(header.cells[i])})" for i in (first, second))
    problem = f"Columns {' and '.join(both)} both mean {meaning}."
    return header.fault(str(meaning), problem, "Remove one of them, or say which in the mapping.")


def stray_words(header: Header, meanings: Sequence[Meaning]) -> dict[int, Fault]:
    """Columns headed by a word of an absent column, whose default they would contradict."""
    given = {meaning.name for meaning in meanings}
    absent = [c for c in header.spec.columns if c.default and c.name not in given]
    cues = {
        fold(cue): column
        for column in absent
        for word, label in column.words.items()
        if word != column.default
        for cue in (word, label)
    }
    return {
        index: header.fault(
            column.name,
            f"The column {quoted(title)} has no effect, so every row would be read as "
            f"{quoted(column.default)}.",
            f"Replace it with a column {quoted(column.name)} that has one of: "
            f"{', '.join(column.words)}.",
        )
        for index, title in enumerate(header.titles)
        if meanings[index] == FURTHER and (column := cues.get(fold(title.partition("(")[0])))
    }


def _unclaimed(spec: TableSpec, title: str) -> Meaning:
    if title in ("", REMARKS):
        return IGNORE
    name = title if title.startswith(spec.prefixes) else snake_case(title)
    if name.startswith(spec.strict_prefixes) and not title.lower().startswith(spec.prefixes):
        return FURTHER
    return Meaning(Role.COLUMN, name) if name.startswith(spec.prefixes) else FURTHER
