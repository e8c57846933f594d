"""What the form of a shared-rooms round asks, and what staff may set of it."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from kinds.questions.base import FormSettings, Question
from kinds.questions.choices import ChoicesQuestion
from kinds.questions.habits import HabitsQuestion
from kinds.questions.naming import AvoidQuestion
from kinds.questions.offers import LEVELS, room_offers, suitable_rooms
from kinds.questions.requests import RoommatesQuestion
from students.models import Applicant

HABITS = [
    ("bedtime", "When do you usually go to bed?", ["early", "around midnight", "late"]),
    ("tidiness", "How tidy do you keep your room?", ["very tidy", "fairly tidy", "relaxed"]),
    ("guests", "How often do you have guests?", ["rarely", "sometimes", "often"]),
    ("study", "How do you study?", ["in silence", "with music", "elsewhere"]),
]
PARTS = {"topic": _("Topic"), "question": _("Question"), "answers": _("Answers, with commas")}
SPARE_ROWS = 2


class Settings(FormSettings):
    template_name = "kinds/shared_rooms/form_settings.html"

    level = forms.ChoiceField(
        label=_("Students rank"), choices=LEVELS, initial="building", widget=forms.RadioSelect
    )
    roommates = forms.IntegerField(
        label=_("Roommates that a student may name"), min_value=0, max_value=10, initial=3
    )
    avoided = forms.IntegerField(
        label=_("People whom a student may ask to be kept apart from"),
        min_value=0,
        max_value=10,
        initial=1,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        rows = [
            (h["column"].removeprefix("habit_"), h["question"], ", ".join(h["answers"]))
            for h in self.initial["habits"]
        ] + [("", "", "")] * SPARE_ROWS
        self.rows = [[f"{part}_{number}" for part in PARTS] for number in range(len(rows))]
        for names, row in zip(self.rows, rows, strict=True):
            for name, label, text in zip(names, PARTS.values(), row, strict=True):
                field = forms.CharField(label=label, initial=text, required=False, max_length=200)
                self.fields[name] = field

    @classmethod
    def defaults(cls) -> dict[str, Any]:
        habits = [{"column": f"habit_{t}", "question": q, "answers": a} for t, q, a in HABITS]
        return super().defaults() | {"habits": habits}

    @property
    def habit_rows(self) -> list[list[forms.BoundField]]:
        return [[self[name] for name in names] for names in self.rows]

    def clean(self) -> dict[str, Any]:
        habits: dict[str, dict[str, Any]] = {}
        for names in self.rows:
            topic, question, listed = (self.cleaned_data.pop(name, "") for name in names)
            answers = list(
                dict.fromkeys(filter(None, (" ".join(a.split()) for a in listed.split(","))))
            )
            column = "habit_" + slugify(topic, allow_unicode=True).replace("-", "_")
            if not question:
                continue
            if column == "habit_" or column in habits:
                self.add_error(names[0], _("Give this question a topic of its own, such as noise."))
            if len(answers) < 2:
                self.add_error(names[2], _("Give at least two answers, with commas between."))
            habits[column] = {"column": column, "question": question, "answers": answers}
        return self.cleaned_data | {"habits": list(habits.values())}


def questions(applicant: Applicant, settings: Mapping[str, Any]) -> list[Question]:
    rooms = suitable_rooms(applicant)
    asked: list[Question] = []
    if not applicant.fixed_room:
        asked.append(
            ChoicesQuestion(applicant, lambda: room_offers(applicant, rooms, settings["level"]))
        )
    if settings["roommates"]:
        asked.append(RoommatesQuestion(applicant, settings["roommates"]))
    if settings["avoided"]:
        asked.append(AvoidQuestion(applicant, settings["avoided"]))
    if settings["habits"]:
        asked.append(HabitsQuestion(applicant, settings["habits"]))
    return asked
