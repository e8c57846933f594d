"""The letters that staff send to many applicants of a round at once."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import Count, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from accounts import outbox
from accounts.models import Mail
from allocations.models import Revision
from allocations.participation import taking_part
from kinds.registry import PAGES
from rounds.models import Round
from students.letters import batch_name, letter
from students.models import Applicant, Identity

Recipient = tuple[Identity, dict[str, Any]]  # with the facts that their letter states


class Mailing(ABC):
    topic: str
    title: StrOrPromise
    audience: StrOrPromise
    step = "preferences"

    def __init__(self, round: Round) -> None:
        self.round, self.batch = round, batch_name(round, self.topic)

    @abstractmethod
    def concerned(self) -> Iterator[Recipient]:
        """Everyone whom it is for, with an address or not."""

    def mails(self) -> QuerySet[Mail]:
        return Mail.objects.filter(batch=self.batch)

    def written_to(self) -> QuerySet[Mail]:
        """The mails whose recipients are not written to again, unless their address changes."""
        return self.mails()

    def due(self) -> list[Recipient]:
        done = set(self.written_to().values_list("reference", "to"))
        reachable = (recipient for recipient in self.concerned() if recipient[0].email)
        return [(who, facts) for who, facts in reachable if (str(who.pk), who.email) not in done]

    def preview(self) -> tuple[Mail | None, int]:
        """The first letter that is due, without its private link, and how many are."""
        due, link = self.due(), {"link": _("[their private link]")}
        return (self._letter(due[0][0], due[0][1] | link) if due else None), len(due)

    @transaction.atomic
    def send(self) -> int:
        self.round.lock_term()
        due = self.due()
        outbox.post(self._letter(who, facts) for who, facts in due)
        return len(due)

    def tally(self) -> Counter[str]:
        return Counter(dict(self.mails().order_by().values_list("state").annotate(Count("pk"))))

    def _letter(self, identity: Identity, facts: dict[str, Any]) -> Mail:
        return letter(self.round, identity, self.topic, self.batch, **facts)


class Invitation(Mailing):
    topic = "invitation"
    title = _("Invitation")
    audience = _("It goes once to everyone who can answer the form.")

    def applicants(self) -> QuerySet[Applicant]:
        return taking_part(self.round)

    def concerned(self) -> Iterator[Recipient]:
        for applicant in self.applicants().select_related("identity").order_by("pk"):
            if deadline := applicant.deadline:
                yield (
                    applicant.identity,
                    {
                        "deadline": deadline,
                        "scoring": applicant.is_contact and applicant.identity.code,
                    },
                )


class Reminder(Invitation):
    topic = "reminder"
    title = _("Reminder")
    audience = _("It goes to everyone who has not answered and still can, at most once an hour.")

    def applicants(self) -> QuerySet[Applicant]:
        return taking_part(self.round).unanswered()

    def written_to(self) -> QuerySet[Mail]:
        return self.mails().filter(created_at__gt=timezone.now() - timedelta(hours=1))


class Announcement(Mailing):
    topic = "announcement"
    title = _("Announcement")
    audience = _("It goes once to everyone in the published version, placed or not.")
    step = "publications"

    def __init__(self, round: Round, unpublished: Revision | None = None) -> None:
        super().__init__(round)
        current = None if unpublished else round.publications.filter(is_current=True).first()
        self.revision = current.revision if current else unpublished
        self.batch += f"-{current.number if current else 0}"

    def concerned(self) -> Iterator[Recipient]:
        if self.revision:
            pages = PAGES[self.round.kind]
            placements = self.revision.placements.select_related("identity").order_by("pk")
            for placement in placements.defer("staff_details"):
                yield placement.identity, {"place": pages.place(placement)}
            contacts = self.round.applicants.exclude(identity__roster=self.round.rules.applicants)
            for contact in contacts.select_related("identity").order_by("pk"):
                yield (
                    contact.identity,
                    {"place": pages.contact_result(contact, self.revision)["headline"]},
                )


MAILINGS: dict[str, type[Mailing]] = {m.topic: m for m in (Invitation, Reminder, Announcement)}
