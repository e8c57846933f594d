from collections.abc import Iterable, Mapping
from typing import Any

from django import forms
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from fairhall.engine.mechanisms.interface import DEFAULT_TIME_LIMIT, Mechanism
from fairhall.engine.mechanisms.options import describe
from fairhall.engine.mechanisms.registry import KINDS
from fairhall.engine.spreadsheets.cells import NUMERIC, BadCell, format_cell, parse_cell
from fairhall.engine.spreadsheets.faults import Fault
from fairhall.engine.spreadsheets.schema import Column, Type
from kinds.registry import PAGES
from rounds.models import Round, Term


class TermForm(forms.ModelForm[Term]):
    class Meta:
        model = Term
        fields = ["name", "starts_on", "ends_on"]
        help_texts = {
            "name": _("Such as Autumn 2027."),
            "starts_on": _("The day on which residents move in. Billing starts here."),
            "ends_on": _(
                "The day on which they move out. The night before is the last one billed."
            ),
        }
        widgets = {
            name: forms.DateInput({"type": "date"}, "%Y-%m-%d") for name in ("starts_on", "ends_on")
        }
        error_messages = {"name": {"unique": _("Another term has this name. Choose a new one.")}}

    def clean(self) -> dict[str, Any]:
        super().clean()
        first, last = map(self.cleaned_data.get, ("starts_on", "ends_on"))
        for name, day in (("starts_on", first), ("ends_on", last)):
            if day and day.year < 1900:
                self.add_error(name, _("Write the year in full, such as 2027."))
        if first and last and last <= first and not self.errors.keys() & {"starts_on", "ends_on"}:
            self.add_error("ends_on", _("Choose a day after the first day."))
        return self.cleaned_data


KIND_CHOICES = [
    (key, format_html("<span><strong>{}</strong><br>{}</span>", kind.title, kind.summary))
    for key, kind in KINDS.items()
]


class RoundForm(forms.ModelForm[Round]):
    kind = forms.ChoiceField(
        label=_("Kind of round"), widget=forms.RadioSelect, choices=KIND_CHOICES
    )

    class Meta:
        model = Round
        fields = ["name", "kind", "currency", "silence", "offer_days"]
        help_texts = {
            "name": _("Such as First-years, or Returning students."),
            "currency": _("The sign or code to show before amounts, such as £ or EUR."),
            "offer_days": _(
                "Whoever gets a place is then asked to accept or decline it within so many days, "
                "and a declined place goes to the waitlist. Leave it empty to make no offers."
            ),
        }
        widgets = {"currency": forms.TextInput({"class": "short"}), "silence": forms.RadioSelect}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:  # its tables belong to its kind
            del self.fields["kind"]
        if not (self.instance.pk and PAGES[self.instance.kind].has_priorities):
            del self.fields["silence"]
        if not self.instance.pk or self.instance.kind_spec.gives_out_rooms:
            del self.fields["offer_days"]

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if self.instance.term.rounds.filter(name=name).exclude(pk=self.instance.pk).exists():
            raise forms.ValidationError(_("This term has a round of this name. Choose a new one."))
        return name


class ColumnsForm(forms.Form):
    """A field for each column, read just as a cell of an upload is."""

    def __init__(
        self, columns: Iterable[Column], values: Mapping[str, Any], *args: Any, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.columns = {column.name: column for column in columns}
        for name, column in self.columns.items():
            self.fields[name] = _field(column, values.get(name, column.blank))

    def clean(self) -> dict[str, Any]:
        for name, column in self.columns.items():
            if isinstance(text := self.cleaned_data.get(name), str):
                try:
                    self.cleaned_data[name] = parse_cell(column, text)
                except BadCell as error:
                    self.add_error(name, f"{error.problem} {error.remedy}")
        return self.cleaned_data

    def add_faults(self, faults: Iterable[Fault], table: str = "") -> None:
        for fault in faults:
            if fault.table == table and fault.column in self.fields:
                self.add_error(fault.column, f"{fault.problem} {fault.remedy}")
            else:
                self.add_error(None, str(fault))


class RowForm(ColumnsForm):
    """Stores only what this user changed, so that a colleague's edit of another cell survives."""

    def __init__(self, columns: Iterable[Column], cells: Mapping[str, Any], data: Any) -> None:
        super().__init__(columns, cells, data, prefix="cell")
        self.cells = cells
        for field in self.fields.values():
            field.show_hidden_initial = bool(cells)

    @property
    def row(self) -> dict[str, Any]:
        kept = {name: cell for name, cell in self.cells.items() if name not in self.changed_data}
        return self.cleaned_data | kept


class RunForm(ColumnsForm):
    time_limit = forms.IntegerField(
        label=_("Time limit, in seconds"),
        help_text=_("The search stops here at the latest. Hard rules and guarantees hold anyway."),
        min_value=1,
        max_value=3600,
        initial=int(DEFAULT_TIME_LIMIT),
    )

    def __init__(self, mechanism: Mechanism, preset: Mapping[str, Any], *args: Any) -> None:
        super().__init__(describe(mechanism.options), preset, *args, prefix=mechanism.key)
        self.order_fields([*self.columns, "time_limit"])

    @property
    def options(self) -> dict[str, str]:
        values = ((column, self.cleaned_data[name]) for name, column in self.columns.items())
        return {c.name: format_cell(c, value) for c, value in values if value is not None}


def _field(column: Column, value: Any) -> forms.Field:
    words: dict[str, Any] = {"label": column.label, "help_text": column.help}
    if column.type is Type.YES_NO:
        return forms.BooleanField(required=False, initial=value, **words)
    if column.type is Type.WORD:
        choices = list(column.words.items())
        return forms.ChoiceField(choices=choices, widget=forms.RadioSelect, initial=value, **words)
    text = format_cell(column, value)
    field = forms.CharField(
        required=column.required or column.default is not None,
        initial=text,
        widget=forms.Textarea({"rows": 3}) if "\n" in text else forms.TextInput,
        **words,
    )
    if column.type in NUMERIC:
        field.widget.attrs["class"] = "short"
    return field
