"""E-mail to applicants. Each letter has one recipient, and a link of their own."""

from datetime import datetime, timedelta
from typing import Any

from django.template.loader import render_to_string
from django.utils import timezone

from accounts.models import Mail
from rounds.models import Round
from students.access import applicant_link
from students.models import Identity

LINK_LASTS = timedelta(days=30)  # from now, or from the round's deadline if that is later


def batch_name(round: Round, topic: str) -> str:
    return f"round-{round.pk}/{topic}"


def private_link(round: Round, identity: Identity, deadline: datetime | None = None) -> str:
    start = deadline or timezone.now()
    if hasattr(round, "questionnaire"):
        start = max(start, round.questionnaire.deadline)
    return applicant_link(identity, start + LINK_LASTS)


def letter(round: Round, identity: Identity, topic: str, batch: str = "", **facts: Any) -> Mail:
    """An unsaved mail from templates/mail/TOPIC.txt, whose first line is the subject."""
    context = {
        "round": round,
        "name": " ".join(identity.name.split()),
        "link": private_link(round, identity, facts.get("deadline")),
    }
    subject, _, body = render_to_string(f"mail/{topic}.txt", context | facts).partition("\n")
    return Mail(
        to=identity.email,
        subject=subject,
        body=body.strip() + "\n",
        batch=batch or batch_name(round, topic),
        reference=str(identity.pk),
    )
