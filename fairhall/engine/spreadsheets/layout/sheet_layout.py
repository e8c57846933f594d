"""A sheet's header with the meaning of each of its columns."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from fairhall.engine.language import english
from fairhall.engine.language import gettext as _
from fairhall.engine.spreadsheets.faults import Fault, quoted
from fairhall.engine.spreadsheets.formats.sheet import column_letter
from fairhall.engine.spreadsheets.layout.headers import Header
from fairhall.engine.spreadsheets.layout.mappings import REMARKS, SheetMapping
from fairhall.engine.spreadsheets.layout.meanings import (
    ANSWERS,
    ENTRIES,
    FURTHER,
    IGNORE,
    ColumnRole,
    Meaning,
    number_columns,
    offered,
    parse_meaning,
    rank_column,
)
from fairhall.engine.spreadsheets.schema import TableSpec
from fairhall.engine.spreadsheets.text import fold, snake_case


@dataclass(frozen=True)
class Layout:
    header: Header
    meanings: list[Meaning]
    numbers: str = ""  # the column that a wide sheet's numbers belong in, if that is clear
    doubts: dict[int, Fault] = field(default_factory=dict)  # guesses that staff must confirm
    errors: list[Fault] = field(default_factory=list)  # in a mapping
    stated: frozenset[int] = frozenset()  # the columns whose meaning is no guess
    notes: dict[int, Fault] = field(default_factory=dict)  # why a column was left out
    has_rows: bool = True  # below its header

    @classmethod
    def plain(cls, header: Header, *, has_rows: bool) -> "Layout":
        """One row of the sheet is one row of the table."""
        meanings = [_unclaimed(header.spec, title) for title in header.titles]
        doubts: dict[int, Fault] = {}
        for meaning, claims in header.claims.items():
            best, *rivals = (index for match, index in claims if match is claims[0][0])
            meanings[best] = meaning
            doubts |= {index: both_mean(header, best, index, meaning) for index in rivals[:1]}
        return cls(
            header, meanings, doubts=stray_words(header, meanings) | doubts, has_rows=has_rows
        )

    @property
    def spec(self) -> TableSpec:
        return self.header.spec

    def having(self, *roles: ColumnRole) -> dict[int, Meaning]:
        return {i: meaning for i, meaning in enumerate(self.meanings) if meaning.role in roles}

    @cached_property
    def is_wide(self) -> bool:
        """Whether a row of the sheet holds all of one owner's list."""
        return bool(self.having(*ANSWERS))

    @cached_property
    def missing(self) -> list[tuple[str, ...]]:
        """For each need that no column meets, the columns that would."""
        spec = self.spec
        given = {m.name for m in self.having(ColumnRole.COLUMN, ColumnRole.UNIT, *ENTRIES).values()}
        if self.having(*ENTRIES):
            given.update(column.name for column in number_columns(spec))
        if any(meaning.name == spec.name for meaning in self.having(ColumnRole.PAIR).values()):
            given.add(spec.key[1])
        if not self.has_rows:  # no row says which alternative it uses, so a run's download has none
            given.update(spec.one_of)
        return spec.lacking(given)

    def names(self) -> dict[int, str]:
        """The name under which each column of a plain sheet is kept, by its position."""
        names = {i: meaning.name for i, meaning in self.having(ColumnRole.COLUMN).items()}
        taken = {*self.spec.names, *names.values()}
        for index in self.having(
            ColumnRole.FURTHER, ColumnRole.UNIT, ColumnRole.TIME, ColumnRole.FINISHED
        ):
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
                problem = _("No column is headed %(title)s.") % {"title": quoted(title)}
                errors.append(self.header.fault("", problem, what_it_has(self.header)))
            elif meaning := parse_meaning(text, self.spec, specs):
                stated[index] = meaning
            else:
                options = ", ".join(map(str, offered(self.spec, specs, title, "NAME", 2)))
                problem = _("The mapping says %(meaning)s, which this table does not know.")
                remedy = _("Use one of: %(options)s.") % {"options": options}
                errors.append(self.header.fault(title, problem % {"meaning": quoted(text)}, remedy))
        taken = {m for m in stated.values() if m.role in (ColumnRole.COLUMN, ColumnRole.UNIT)}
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
        if self.having(ColumnRole.NUMBER):
            return (
                self.numbers if self.numbers in [c.name for c in number_columns(self.spec)] else ""
            )
        rank = rank_column(self.spec)
        return rank.name if rank else ""


def what_it_has(header: Header) -> str:
    titles = list(filter(None, header.titles))[:12]
    return _("The header has %(titles)s.") % {"titles": ", ".join(map(quoted, titles))}


def both_mean(header: Header, first: int, second: int, meaning: Meaning) -> Fault:
    one, other = (f"{column_letter(i)} ({quoted(header.cells[i])})" for i in (first, second))
    problem = _("Columns %(first)s and %(second)s both mean %(meaning)s.")
    problem %= {"first": one, "second": other, "meaning": meaning}
    return header.fault(
        str(meaning), problem, _("Remove one of them, or say which in the mapping.")
    )


def stray_words(header: Header, meanings: Sequence[Meaning]) -> dict[int, Fault]:
    """Columns headed by a word of an absent column, whose default they would contradict."""
    given = {meaning.name for meaning in meanings}
    absent = [c for c in header.spec.columns if c.default and c.name not in given]
    cues = {
        fold(cue): column
        for column in absent
        for word, label in column.words.items()
        if word != column.default
        for cue in (word, english(label))
    }
    problem = _("The column %(title)s has no effect, so every row would be read as %(default)s.")
    remedy = _("Replace it with a column %(column)s that has one of: %(options)s.")
    return {
        index: header.fault(
            column.name,
            problem % {"title": quoted(title), "default": quoted(column.default)},
            remedy % {"column": quoted(column.name), "options": ", ".join(column.words)},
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
    return Meaning(ColumnRole.COLUMN, name) if name.startswith(spec.prefixes) else FURTHER
