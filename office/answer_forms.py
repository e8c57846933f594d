"""Forms and lists with which staff manage a round's online form."""

from datetime import datetime
from typing import Any

import django_tables2 as tables
from django import forms
from django.conf import settings
from django.utils import timezone
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from students.models import Applicant, Questionnaire, Submission

WHEN = "j M Y, H:i"


class DeadlineField(forms.DateTimeField):
    def __init__(self, **kwargs: Any) -> None:
        kwargs["widget"] = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
        kwargs["help_text"] = format_lazy(_("In the time zone {zone}."), zone=settings.TIME_ZONE)
        super().__init__(**kwargs)

    def validate(self, value: datetime | None) -> None:
        super().validate(value)
        if value and not 2000 < value.year < 2200:
            raise forms.ValidationError(_("Check the year."))


class QuestionnaireForm(forms.ModelForm[Questionnaire]):
    deadline = DeadlineField(label=_("Deadline"))

    class Meta:
        model = Questionnaire
        fields = ["deadline", "introduction"]
        widgets = {"introduction": forms.Textarea({"rows": 3})}
        help_texts = {"introduction": _("Shown above the form, and in the invitation.")}

    def clean_deadline(self) -> datetime:
        deadline: datetime = self.cleaned_data["deadline"]
        if deadline <= timezone.now() and ("deadline" in self.changed_data or "open" in self.data):
            raise forms.ValidationError(_("Choose a time in the future."))
        return deadline


class StandingForm(forms.ModelForm[Applicant]):
    extended_until = DeadlineField(label=_("Let them answer until"), required=False)

    class Meta:
        model = Applicant
        fields = ["status", "extended_until"]
        widgets = {"status": forms.RadioSelect}

    def clean_extended_until(self) -> datetime | None:
        until: datetime | None = self.cleaned_data["extended_until"]
        if until and until <= timezone.now() and "extended_until" in self.changed_data:
            raise forms.ValidationError(_("Choose a time in the future, or leave it empty."))
        return until


class AnswerTable(tables.Table):
    code = tables.Column(
        _("ID"), accessor="identity__code", linkify=("office:applicant", [tables.A("pk")])
    )
    name = tables.Column(_("Name"), accessor="identity__name")
    email = tables.Column(_("E-mail"), accessor="identity__email")
    state = tables.Column(_("Answers"), empty_values=(), orderable=False)
    answered_at = tables.DateTimeColumn(WHEN, verbose_name=_("Submitted"))
    extended_until = tables.DateTimeColumn(WHEN, verbose_name=_("Own deadline"))

    class Meta:
        default = ""

    def render_state(self, record: Any) -> str:
        if record.status != Applicant.Status.ACTIVE:
            return str(record.get_status_display())
        if record.last_state == Submission.State.LATE:
            return str(_("Sent too late"))
        if record.answered_at:
            return str(_("Entered by staff") if record.entered_by else _("In the form"))
        if record.has_choices:
            return str(_("Uploaded"))
        return str(_("Begun, not submitted") if record.last_state else _("None"))
