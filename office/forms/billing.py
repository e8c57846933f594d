"""The forms of billing, and of its layouts."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from allocations.models import Layout, Publication
from fairhall.engine.spreadsheets.text import one_line
from office.billing_tables import ROOMS, ROSTER, SOURCES, TEXT, imported_columns
from office.forms.rounds import TermForm
from rounds.models import Round

DATE_FORMATS = ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y", "%Y%m%d")
SPARE_ROWS, MOST_ROWS = 3, 100
PARTS = ("position", "source", "heading", "text")


class TermDatesForm(TermForm):
    class Meta(TermForm.Meta):
        fields = ["starts_on", "ends_on"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            field.required = True


class ExportForm(forms.Form):
    """It is always bound: what the address leaves out has its usual value."""

    layout = forms.TypedChoiceField(label=_("Layout"), coerce=int)
    format = forms.ChoiceField(label=_("File type"), choices=[("csv", "CSV"), ("xlsx", "Excel")])
    since = forms.TypedChoiceField(label=_("Changes since"), coerce=int)

    def __init__(
        self, query: Mapping[str, Any], versions: Sequence[Publication], layouts: Sequence[Layout]
    ) -> None:
        usual = {"layout": 0, "format": "csv", "since": versions[0].number - 1}
        super().__init__({name: query.get(name, value) for name, value in usual.items()})
        choices = {
            "layout": [(0, _("Standard")), *((layout.pk, layout.name) for layout in layouts)],
            "since": [*((v.number, str(v)) for v in versions), (0, _("The beginning"))],
        }
        for name, options in choices.items():
            field = self.fields[name]
            assert isinstance(field, forms.ChoiceField)
            field.choices = options
            field.error_messages["invalid_choice"] = _("That is not on offer. Choose again.")


class LayoutForm(forms.ModelForm[Layout]):
    """A row of fields for each column, and some to spare."""

    dates = forms.ChoiceField(
        label=_("Dates"), choices=[(f, date(2027, 9, 30).strftime(f)) for f in DATE_FORMATS]
    )
    delimiter = forms.ChoiceField(
        label=_("Delimiter in CSV"),
        choices=[(",", _("Comma")), (";", _("Semicolon")), ("\t", _("Tab")), ("|", _("Bar"))],
    )
    decimal = forms.ChoiceField(
        label=_("Amounts in CSV"), choices=[(".", "4200.50"), (",", "4200,50")]
    )
    bom = forms.BooleanField(
        label=_("Start CSV with a byte-order mark"),
        help_text=_("Excel needs it to show accents. Some other systems refuse it."),
        required=False,
    )

    class Meta:
        model = Layout
        fields = ["name"]
        help_texts = {"name": _("Such as the name of the system that reads the file.")}
        error_messages = {"name": {"unique": _("Another layout has this name. Choose a new one.")}}

    def __init__(self, round: Round, layout: Layout, posted: Mapping[str, Any] | None) -> None:
        """With `more` among what is posted, it shows that again unchecked, with further rows."""
        extending = posted is not None and "more" in posted
        initial = dict(posted.items()) if posted and extending else dict(_initial(layout))
        super().__init__(None if extending else posted, instance=layout, initial=initial)
        if posted is None:
            count = len(layout.columns) + SPARE_ROWS
        else:
            count = sum(key.startswith("source-") for key in posted) + extending * SPARE_ROWS
        self.count = min(max(count, SPARE_ROWS), MOST_ROWS)
        self.labels, choices = _sources(round, layout)
        for n in range(1, self.count + 1):
            self._add_row(n, choices)

    def _add_row(self, n: int, choices: list[Any]) -> None:
        fields = {
            "position": forms.IntegerField(label=_("Position of column %(n)s"), initial=n),
            "source": forms.ChoiceField(label=_("Content of column %(n)s"), choices=choices),
            "heading": forms.CharField(label=_("Heading of column %(n)s"), max_length=100),
            "text": forms.CharField(label=_("Fixed text of column %(n)s"), max_length=200),
        }
        for part, field in fields.items():
            field.label, field.required = str(field.label) % {"n": n}, False
            self.fields[f"{part}-{n}"] = field

    @property
    def rows(self) -> list[list[forms.BoundField]]:
        return [[self[f"{part}-{n}"] for part in PARTS] for n in range(1, self.count + 1)]

    def clean(self) -> dict[str, Any]:
        super().clean()  # or a name that is taken would go unnoticed
        columns, headings = [], set()
        for n in range(1, self.count + 1):
            position, source, heading, text = (self.cleaned_data.get(f"{p}-{n}") for p in PARTS)
            if not source:
                if text:
                    self.add_error(f"source-{n}", _("Choose Fixed text, or clear the text."))
                continue
            heading = one_line(heading or "") or ("" if source == TEXT else self.labels[source])
            if not heading:
                self.add_error(f"heading-{n}", _("Give this column a heading."))
            elif heading.casefold() in headings:
                self.add_error(f"heading-{n}", _("Another column has this heading. Change one."))
            if text and source != TEXT:
                self.add_error(f"text-{n}", _("Choose Fixed text, or clear the text."))
            headings.add(heading.casefold())
            column = {"source": source, "heading": heading} | ({"text": text} if text else {})
            # Given a position that another column has, it goes to that column's far side.
            position = n if position is None else position
            columns.append(((position, (position > n) - (position < n), n), column))
        if not columns and not self.errors:
            self.add_error(None, _("Choose the content of at least one column."))
        if not self.errors:
            self.instance.columns = [column for _key, column in sorted(columns)]
            self.instance.settings = {name: self.cleaned_data[name] for name in Layout.USUAL}
        return self.cleaned_data


def _initial(layout: Layout) -> Iterator[tuple[str, Any]]:
    yield from ((name, layout.setting(name)) for name in Layout.USUAL)
    for n, column in enumerate(layout.columns, 1):
        yield from ((f"{part}-{n}", value) for part, value in column.items())


def _sources(round: Round, layout: Layout) -> tuple[dict[str, str], list[Any]]:
    """Each source's label, and the same as grouped choices."""
    imported = {key: c.label or c.name for key, c in imported_columns(round).items()}
    own = {key: str(source.label) for key, source in SOURCES.items()} | {TEXT: str(_("Fixed text"))}
    groups = {
        _("Billing"): own,
        _("From the roster"): {k: v for k, v in imported.items() if k.startswith(ROSTER)},
        _("From the rooms"): {k: v for k, v in imported.items() if k.startswith(ROOMS)},
        _("Not in this round"): {
            column["source"]: column["source"].partition(":")[2]
            for column in layout.columns
            if column["source"] not in own | imported
        },
    }
    labels = {key: label for group in groups.values() for key, label in group.items()}
    filled = [(title, list(group.items())) for title, group in groups.items() if group]
    return labels, [("", _("No column")), *filled]
