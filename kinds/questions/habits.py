from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from kinds.questions.base import Question
from students.models import Applicant

Habit = Mapping[str, Any]  # its `column` in the roster, its `question` and its `answers`


class HabitsQuestion(Question):
    key = "habits"
    title = gettext_lazy("Your habits")
    help = gettext_lazy(
        "If you share with someone new, we look for a person who answered as you did. "
        "This never costs you a choice or a friend."
    )

    def __init__(self, applicant: Applicant, habits: Sequence[Habit]) -> None:
        super().__init__(applicant)
        self.habits = {habit["column"]: habit for habit in habits}

    def stored(self) -> dict[str, str]:
        return {column: self.applicant.extra.get(column, "") for column in self.habits}

    def fields(self, answer: Mapping[str, str]) -> dict[str, forms.Field]:
        fields: dict[str, forms.Field] = {}
        for column, habit in self.habits.items():
            answers = dict.fromkeys(filter(None, [*habit["answers"], self.stored()[column]]))
            fields[column] = forms.ChoiceField(
                label=habit["question"],
                choices=[*((a, a[:1].upper() + a[1:]) for a in answers), ("", _("No answer"))],
                initial=answer.get(column, ""),
                required=False,
                widget=forms.RadioSelect,
            )
        return fields

    def read(self, form: forms.Form) -> dict[str, str]:
        return dict(form.cleaned_data)

    def describe(self, answer: Mapping[str, str]) -> list[tuple[str, str]]:
        return [(h["question"], answer[c]) for c, h in self.habits.items() if answer.get(c)]

    def save(self, answer: Mapping[str, str]) -> None:
        cells = {**self.applicant.extra, **answer}
        self.applicant.extra = {column: text for column, text in cells.items() if text}
        self.applicant.save(update_fields=["extra"])
