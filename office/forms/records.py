from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from allocations.audits import Files
from fairhall.engine.mechanisms.interface import Kind
from fairhall.engine.mechanisms.registry import KINDS
from fairhall.engine.spreadsheets.limits import FILE_BYTES
from office.forms.rounds import KIND_CHOICES


class RedrawForm(forms.Form):
    seen = forms.IntegerField(widget=forms.HiddenInput)
    reason = forms.CharField(
        label=_("Reason"),
        help_text=_("It is kept for good, and printed in the fairness report. Name nobody."),
        max_length=500,
        widget=forms.Textarea({"rows": 3}),
        error_messages={"required": _("Say why the round needs another seed.")},
    )


class NewAuditForm(forms.Form):
    kind = forms.ChoiceField(
        label=_("What did it assign?"),
        widget=forms.RadioSelect,
        choices=KIND_CHOICES,
        initial=next(iter(KINDS)),
    )


class AssignmentForm(forms.Form):
    """A file for the assignments, and an optional one for each further table of the kind."""

    def __init__(self, kind: Kind, *args: Any) -> None:
        super().__init__(*args)
        for spec in (kind.assignments, *kind.further):
            self.fields[spec.name] = forms.FileField(
                label=spec.title,
                help_text=_("CSV, Excel or OpenDocument, with the columns %(names)s.")
                % {"names": ", ".join(spec.names)},
                required=spec is kind.assignments,
                allow_empty_file=True,  # the reader says so in its own words
                max_length=255,
                error_messages={"required": _("Choose the file that has the assignment.")},
            )

    def clean(self) -> None:
        for name, file in list(self.cleaned_data.items()):
            if file and file.size > FILE_BYTES:
                self.add_error(name, _("This is over the limit of 200 MB. Save it as plain CSV."))

    def contents(self) -> Files:
        return {name: (file.name, file.read()) for name, file in self.cleaned_data.items() if file}
