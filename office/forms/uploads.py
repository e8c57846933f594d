"""Choosing the files of an upload."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.conf import settings
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from fairhall.engine.spreadsheets.limits import FILE_BYTES


class SeveralFilesInput(forms.FileInput):
    allow_multiple_selected = True


class SeveralFilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        files = [super(SeveralFilesField, self).clean(file) for file in data or []]
        for file in files:
            if file.size > FILE_BYTES:
                told = _("%(name)s is over the limit of 200 MB. Split it into smaller files.")
                raise forms.ValidationError(told, params={"name": file.name})
        return files


class UploadForm(forms.Form):
    files = SeveralFilesField(  # type: ignore[assignment]
        label=_("Files"),
        help_text=_(
            "Excel, CSV or OpenDocument, as they are: title rows, totals and your own headers can "
            "stay. You can choose several at once."
        ),
        widget=SeveralFilesInput,
        allow_empty_file=True,  # the reader says so in its own words
        max_length=255,
    )
    pasted = forms.CharField(
        label=_("Or paste cells"),
        help_text=format_lazy(
            _("Copy them from a spreadsheet, with their header. Up to {limit} MB."),
            limit=settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20,
        ),
        widget=forms.Textarea({"rows": 3, "wrap": "off", "spellcheck": "false"}),
        required=False,
        strip=False,  # the first cell may be empty
    )
    mode = forms.ChoiceField(
        label=_("What is stored already"),
        widget=forms.RadioSelect,
        choices=[
            ("merge", _("Update those who are in the file, and keep the rest")),
            ("replace", _("Replace it all with the file")),
        ],
        initial="merge",
    )

    def __init__(self, *args: Any, has_rows: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not has_rows:
            del self.fields["mode"]

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if given.get("files") == [] and not given.get("pasted", "").strip():
            self.add_error("files", _("Choose a file to upload, or paste cells."))
        return given

    def contents(self) -> Iterator[tuple[str, bytes]]:
        yield from ((file.name, file.read()) for file in self.cleaned_data["files"])
        if self.cleaned_data["pasted"].strip():
            yield str(_("Pasted cells")), self.cleaned_data["pasted"].encode()
