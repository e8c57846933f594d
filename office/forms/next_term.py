"""Choosing what the next term takes over."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from office.forms.rounds import TermForm
from rounds.models import Round


class NextTermForm(TermForm):
    rounds = forms.ModelMultipleChoiceField(
        Round.objects.none(),
        label=_("Rounds to copy"),
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": _("Tick at least one round.")},
    )
    reopen = forms.BooleanField(
        label=_("Put the rooms that are out of service back in service"), required=False
    )

    def __init__(self, data: Any, rounds: Sequence[Round], has_closed_rooms: bool) -> None:
        super().__init__(data, initial={"rounds": rounds})
        field = self.fields["rounds"]
        assert isinstance(field, forms.ModelMultipleChoiceField)
        field.queryset = Round.objects.filter(pk__in=[round.pk for round in rounds])
        if not has_closed_rooms:
            del self.fields["reopen"]
