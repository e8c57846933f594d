"""Naming others. Nothing here tells whether a name is on the roster, or who avoids whom."""

from dataclasses import dataclass
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from accounts import outbox
from accounts.models import Mail
from kinds.questions.base import Question
from students.letters import batch_name, letter
from students.models import Applicant, Friendship, Source
from students.naming import find_applicants


class NamingQuestion(Question):
    kind: ClassVar[str]
    label: ClassVar[StrOrPromise]

    def __init__(self, applicant: Applicant, most: int) -> None:
        super().__init__(applicant)
        self.most = most

    def entries(self) -> list[Friendship]:
        own = self.applicant.friendships.filter(kind=self.kind)
        return list(own.select_related("other__identity").order_by("pk"))

    def stored(self) -> list[str]:
        return [_as_typed(entry) for entry in self.entries()]

    def fields(self, answer: list[str]) -> dict[str, forms.Field]:
        count = max(self.most, len(answer), len(self.stored()))
        plain = {"autocapitalize": "off", "autocomplete": "off", "spellcheck": "false"}
        return {
            str(number): forms.CharField(
                label=self.label % {"number": number},
                initial=text,
                required=False,
                max_length=254,
                widget=forms.TextInput({"inputmode": "email", **plain}),
            )
            for number, text in enumerate([*answer, *[""] * (count - len(answer))], start=1)
        }

    def read(self, form: forms.Form) -> list[str]:
        me, named = self.applicant.identity, dict[str, str]()
        for name, typed in list(form.cleaned_data.items()):
            text = " ".join(typed.split())
            if text and text.lower() in (me.code.lower(), me.email.lower()):
                form.add_error(name, _("That is you. Enter someone else, or leave it empty."))
            elif " " in text and not any(c.isdigit() for c in text) and text not in self.stored():
                form.add_error(name, _("Enter their e-mail address or student ID, not their name."))
            elif text:
                named.setdefault(text.lower(), text)
        return list(named.values())

    def describe(self, answer: list[str]) -> list[tuple[str, str]]:
        return [(self.label % {"number": n}, text) for n, text in enumerate(answer, start=1)]

    def save(self, answer: list[str]) -> None:
        Friendship.objects.filter(pk__in=[entry.pk for entry in self.entries()]).delete()
        found = find_applicants(self.applicant.round, answer)
        linked: set[int | None] = set(
            self.applicant.friendships.filter(kind=self.kind).values_list("other", flat=True)
        )
        for text in answer:
            other = found.get(text)
            # One person named twice stays two entries: merging them would confirm a guess.
            other = None if other in (*linked, self.applicant.pk) else other
            linked.add(other)
            self.applicant.friendships.create(
                other_id=other, typed=text, kind=self.kind, source=Source.FORM
            )


@dataclass(frozen=True)
class Standing:
    typed: str
    name: str  # known only once it is mutual
    mutual: bool


class RoommatesQuestion(NamingQuestion):
    key = kind = "friend"
    title = gettext_lazy("Roommates")
    label = gettext_lazy("Roommate %(number)s")
    help = gettext_lazy(
        "Enter the university e-mail address or student ID of anyone with whom you would like to "
        "share. We tell them your name and address, and ask whether they would like that too."
    )

    def save(self, answer: list[str]) -> None:
        super().save(answer)
        self._ask_those_named()

    def standings(self) -> list[Standing]:
        returned = set(
            self.applicant.named_by.filter(kind="friend").values_list("applicant", flat=True)
        )
        return [
            Standing(_as_typed(entry), entry.other.identity.name, mutual=True)
            if entry.other and entry.other_id in returned
            else Standing(_as_typed(entry), "", mutual=False)
            for entry in self.entries()
        ]

    def requests(self) -> list[Friendship]:
        """Those sent to this applicant by someone of whom they have said nothing."""
        asked = self.applicant.named_by.filter(kind="friend")
        spoken_of = self.applicant.friendships.exclude(other=None).values("other")
        return list(asked.exclude(applicant__in=spoken_of).select_related("applicant__identity"))

    def accept(self, request: Friendship) -> bool:
        """False if they have named as many as they may."""
        entries, asker = self.entries(), request.applicant.identity
        if any(entry.other_id == request.applicant_id for entry in entries):
            return True
        if len(entries) >= self.most:
            return False
        self.applicant.friendships.create(
            other=request.applicant,
            kind="friend",
            typed=asker.email or asker.code,
            source=Source.FORM,
        )
        return True

    def _ask_those_named(self) -> None:
        """Each is asked once, however often the form is changed."""
        round, me = self.applicant.round, self.applicant
        batch = batch_name(round, f"request-from-{me.identity_id}")
        asked = set(Mail.objects.filter(batch=batch).values_list("reference", flat=True))
        spoke_of_me = set(me.named_by.values_list("applicant", flat=True))
        asker = me.identity.introduction
        outbox.post(
            letter(round, other.identity, "request", batch, asker=asker)
            for entry in self.entries()
            if (other := entry.other) and other.identity.email and other.deadline
            if other.pk not in spoke_of_me and str(other.identity_id) not in asked
        )


class AvoidQuestion(NamingQuestion):
    key = kind = "avoid"
    title = gettext_lazy("Anyone to keep apart from")
    label = gettext_lazy("Person %(number)s")
    help = gettext_lazy(
        "If you must not share a room with someone, enter their exact e-mail address or student "
        "ID. They are never told. Only the housing office sees this."
    )

    def compare(self, form: forms.Form, answers: dict[str, Any]) -> None:
        wanted = {text.lower() for text in answers.get(RoommatesQuestion.key, ())}
        for name, text in list(form.cleaned_data.items()):
            if text.lower() in wanted:
                form.add_error(
                    name, _("You also named them as a roommate. Keep only one of the two.")
                )

    def entries(self) -> list[Friendship]:
        """A separation that the office entered is not the applicant's to see or to undo."""
        return [entry for entry in super().entries() if entry.source == Source.FORM]


def _as_typed(entry: Friendship) -> str:
    return entry.typed or (entry.other.identity.code if entry.other else "")
