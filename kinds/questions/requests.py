"""Wishes that count only when the other student returns them."""

from abc import abstractmethod
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts import outbox
from accounts.models import Mail
from kinds.questions.naming import NamingQuestion, as_typed
from students.letters import batch_name, letter
from students.models import Friendship
from students.naming import find_applicants


@dataclass(frozen=True)
class Standing:
    typed: str
    name: str  # known only once it is mutual
    mutual: bool


class RequestQuestion(NamingQuestion):
    @abstractmethod
    def invitation(self, request: Friendship) -> str:
        """What the student who is asked reads."""

    @abstractmethod
    def footnote(self) -> str:
        """What the standings come to."""

    def accepting_names(self, request: Friendship) -> list[str]:
        """Whom the applicant names by accepting."""
        return [request.applicant.identity.email or request.applicant.identity.code]

    def save(self, answer: list[str]) -> None:
        super().save(answer)
        self._ask_those_named()

    def standings(self) -> list[Standing]:
        naming_me = self.applicant.named_by.filter(kind=self.kind)
        returned = set(naming_me.values_list("applicant", flat=True))
        return [
            Standing(as_typed(entry), entry.other.identity.name, mutual=True)
            if entry.other and entry.other_id in returned
            else Standing(as_typed(entry), "", mutual=False)
            for entry in self.entries()
        ]

    def requests(self) -> list[tuple[Friendship, str]]:
        """Those sent to this applicant by someone whom they have neither answered nor avoided."""
        said = self.applicant.friendships.filter(kind__in=[self.kind, "avoid"]).exclude(other=None)
        asked = self.applicant.named_by.filter(kind=self.kind).exclude(
            applicant__in=said.values("other")
        )
        return [(r, self.invitation(r)) for r in asked.select_related("applicant__identity")]

    def accept(self, request: Friendship) -> bool:
        """False if that would be more names than they may give."""
        names, wanted = self.stored(), self.accepting_names(request)
        found = find_applicants(self.applicant.round, [*names, *wanted])
        have = {self.applicant.pk, *(found.get(name, name) for name in names)}
        new = [name for name in wanted if found.get(name, name) not in have]
        if new and len(names) + len(new) > self.most:
            return False
        NamingQuestion.save(self, names + new)
        return True

    def _ask_those_named(self) -> None:
        """Each is asked once, however often the form is changed."""
        round, me = self.applicant.round, self.applicant
        batch = batch_name(round, f"{self.kind}-request-from-{me.identity_id}")
        asked = set(Mail.objects.filter(batch=batch).values_list("reference", flat=True))
        said = me.named_by.filter(kind__in=[self.kind, "avoid"])
        spoke_of_me = set(said.values_list("applicant", flat=True))
        facts = {"asker": me.identity.introduction}
        outbox.post(
            letter(
                round, other.identity, "request", batch, invitation=self.invitation(entry), **facts
            )
            for entry in self.entries()
            if (other := entry.other) and other.identity.email and other.deadline
            if other.pk not in spoke_of_me and str(other.identity_id) not in asked
        )


class RoommatesQuestion(RequestQuestion):
    key = kind = "friend"
    title = gettext_lazy("Roommates")
    label = gettext_lazy("Roommate %(number)s")
    help = gettext_lazy(
        "Enter the university e-mail address or student ID of anyone with whom you would like to "
        "share. We tell them your name and address, and ask whether they would like that too."
    )

    def invitation(self, request: Friendship) -> str:
        told = _("%(who)s would like to share a room with you.")
        return told % {"who": request.applicant.identity.introduction}

    def footnote(self) -> str:
        if all(standing.mutual for standing in self.standings()):
            return ""
        return _(
            "A wish counts once it is mutual. It waits while they have not named you, "
            "or if the address or ID is mistyped."
        )
