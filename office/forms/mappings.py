"""The form in which staff correct how a file or sheet is read."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, cast

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from fairhall.engine.spreadsheets.layout.interpretation import Guess
from fairhall.engine.spreadsheets.layout.mappings import ENCODINGS, NO_TABLE, REMARKS
from fairhall.engine.spreadsheets.layout.meanings import (
    ColumnRole,
    Meaning,
    kind_column,
    number_columns,
    offered,
    parse_meaning,
)
from fairhall.engine.spreadsheets.schema import TableSpec
from fairhall.engine.spreadsheets.text import fold
from fairhall.engine.spreadsheets.wide.survey_wording import subject_of

GUESS = "?"
MOST_RANKS_OFFERED = 30


class SheetForm(forms.Form):
    """How to read one file or sheet, starting from how it was read."""

    table = forms.ChoiceField(label=_("Table"))
    header_row = forms.IntegerField(label=_("Row of the header"), min_value=1)
    encoding = forms.ChoiceField(label=_("Encoding"))
    numbers = forms.ChoiceField(label=_("Numbers under a name"))

    def __init__(
        self, guess: Guess, stated: dict[str, Any], specs: Sequence[TableSpec], **kwargs: Any
    ) -> None:
        shown = {"table": guess.table, "header_row": guess.header_row, "numbers": guess.numbers}
        encoding = stated.get("encoding") or (guess.encoding if guess.is_remembered else "")
        shown["encoding"] = encoding if encoding in ENCODINGS else ""
        super().__init__(initial={name: value or GUESS for name, value in shown.items()}, **kwargs)
        self.guess, self.specs = guess, specs
        self.has_own_header = "header_row" in stated and "columns" not in stated
        self.spec = next((spec for spec in specs if spec.name == guess.table), None)
        tables = [(spec.name, spec.title) for spec in specs]
        self._offer("table", [(GUESS, _("Guess")), *tables, (NO_TABLE, _("None: leave it out"))])
        self._offer("encoding", [(GUESS, self._guessed()), *ENCODINGS.items()] * guess.is_text)
        numbers = (
            [(c.name, f"{c.label}: {c.help.partition('.')[0]}") for c in number_columns(self.spec)]
            if self.spec
            else []
        )
        self._offer("numbers", [(GUESS, _("Not known")), *numbers] if numbers else [])
        if not guess.titles:
            del self.fields["header_row"]
        self.settings = [self[name] for name in self.fields]
        self.titled = [i for i, title in enumerate(guess.titles) if title not in ("", REMARKS)]
        if self.spec:
            for index in self.titled:
                self.fields[f"column_{index}"] = self._column_field(self.spec, index)

    @property
    def columns(self) -> list[tuple[forms.BoundField, list[str]]]:
        """Each column's field, with its first cells."""
        titled = self.titled if self.spec else []
        return [(self[f"column_{index}"], self.guess.samples[index]) for index in titled]

    @property
    def starts_over(self) -> bool:
        """Whether the columns that the form shows are no longer those to be mapped."""
        return bool({"table", "header_row", "encoding"}.intersection(self.changed_data))

    @property
    def mapping(self) -> dict[str, Any]:
        given = self.cleaned_data
        mapping = {
            name: given[name]
            for name in ("table", "encoding", "numbers")
            if given.get(name, GUESS) != GUESS
        }
        if self.starts_over:
            moved = "header_row" in self.changed_data or self.has_own_header
            return mapping | ({"header_row": given["header_row"]} if moved else {})
        columns = {str(field.label): given[field.name] for field, _ in self.columns}
        columns = {title: meaning for title, meaning in columns.items() if meaning != GUESS}
        return mapping | {"header_row": self.guess.header_row, "columns": columns}

    def _guessed(self) -> str:
        used = self.guess.encoding.removesuffix("-sig").removesuffix("-le").removesuffix("-be")
        if self.initial["encoding"] != GUESS or used not in ENCODINGS:
            return gettext("Guess")
        return gettext("Guessed: %(encoding)s") % {"encoding": ENCODINGS[used]}

    def _offer(self, name: str, choices: list[Any]) -> None:
        if choices:
            cast(forms.ChoiceField, self.fields[name]).choices = choices
        else:
            del self.fields[name]

    def _column_field(self, spec: TableSpec, index: int) -> forms.Field:
        title, text = self.guess.titles[index], self.guess.meanings[index]
        current = parse_meaning(text, spec, self.specs) or Meaning(ColumnRole.FURTHER)
        subject = current.detail if current.role is ColumnRole.NUMBER else subject_of(title)
        ranks = min(len(self.titled), MOST_RANKS_OFFERED)
        meanings = dict.fromkeys([*offered(spec, self.specs, title, subject, ranks), current])
        groups = defaultdict(list)
        for meaning in sorted(meanings, key=lambda meaning: list(_ROLES).index(meaning.role)):
            groups[_GROUPS[meaning.role]].append((str(meaning), self._label(spec, meaning, title)))
        choices: list[Any] = list(groups.items())
        if index in self.guess.doubtful:  # so that no doubtful guess is confirmed in passing
            choices.insert(0, (GUESS, gettext("Choose its meaning")))
            return forms.ChoiceField(label=title, choices=choices, initial=GUESS)
        return forms.ChoiceField(label=title, choices=choices, initial=str(current))

    def _label(self, spec: TableSpec, meaning: Meaning, title: str) -> str:
        if meaning.role is ColumnRole.FURTHER and (whole := self._whole_of(spec, title)):
            return gettext("Part of: %(name)s") % {"name": whole}
        words = {"name": spec.column(meaning.name).label or meaning.name, "detail": meaning.detail}
        if meaning.role is ColumnRole.PAIR:
            pairs = next(other for other in self.specs if other.name == meaning.name)
            kinds = kind_column(pairs)
            words = {"name": pairs.title, "detail": kinds.words[meaning.detail] if kinds else ""}
        return str(_ROLES[meaning.role]) % words

    def _whole_of(self, spec: TableSpec, title: str) -> str:
        """The label of the column that this one is joined into, such as the name."""
        titles = set(map(fold, self.guess.titles))
        for column in spec.columns:
            parts = [set(map(fold, headers)) for headers in column.parts]
            is_joined = column.name not in self.guess.meanings and all(titles & p for p in parts)
            if is_joined and any(fold(title) in part for part in parts):
                return column.label
        return ""


_ROLES = {
    ColumnRole.COLUMN: "%(name)s",
    ColumnRole.UNIT: _("%(name)s: one a row"),
    ColumnRole.NTH: _("%(name)s number %(detail)s"),
    ColumnRole.LIST: _("Several choices, the best first"),
    ColumnRole.PAIR: _("%(name)s: %(detail)s"),
    ColumnRole.NUMBER: _("%(name)s “%(detail)s”: its number"),
    ColumnRole.TIME: _("Time submitted"),
    ColumnRole.FINISHED: _("Whether it was finished"),
    ColumnRole.FURTHER: _("Not needed"),
    ColumnRole.IGNORE: _("Never read"),
}
_GROUPS = {
    **dict.fromkeys((ColumnRole.COLUMN, ColumnRole.UNIT), _("A column of the table")),
    **dict.fromkeys(
        (ColumnRole.NTH, ColumnRole.LIST, ColumnRole.PAIR, ColumnRole.NUMBER),
        _("An answer in a survey"),
    ),
    **dict.fromkeys((ColumnRole.TIME, ColumnRole.FINISHED), _("A fact about the answers")),
    **dict.fromkeys((ColumnRole.FURTHER, ColumnRole.IGNORE), _("Left out")),
}
