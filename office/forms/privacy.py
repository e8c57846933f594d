from typing import Any

from django import forms
from django.utils.translation import gettext as _

from rounds.search import fold


class TypeToConfirmForm(forms.Form):
    """For what cannot be undone."""

    typed = forms.CharField(widget=forms.TextInput({"autocomplete": "off"}))

    def __init__(self, *args: Any, expected: str, label: str) -> None:
        super().__init__(*args)
        self.expected = expected
        self.remedy = _("Type “%(text)s” to go on.") % {"text": expected}
        field = self.fields["typed"]
        field.label, field.help_text = label, self.remedy
        field.error_messages["required"] = self.remedy

    def clean_typed(self) -> str:
        typed: str = self.cleaned_data["typed"]
        if fold(typed).split() != fold(self.expected).split():
            raise forms.ValidationError(self.remedy)
        return typed
