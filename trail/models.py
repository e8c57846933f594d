from typing import Any, NoReturn

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from rounds.models import Round, Term
from students.models import Identity


class TrailIsAppendOnly(Exception):
    """Nothing in the audit trail is ever changed or deleted."""


class EventQuerySet(models.QuerySet["Event"]):
    def update(self, **fields: Any) -> NoReturn:
        raise TrailIsAppendOnly

    def delete(self) -> NoReturn:
        raise TrailIsAppendOnly


class Event(models.Model):
    """It points to people only by foreign key, so erasing a person leaves nothing of them here."""

    class Topic(models.TextChoices):
        UPLOAD = "upload", _("Uploads")
        EDIT = "edit", _("Edits")
        RUN = "run", _("Runs")
        PUBLICATION = "publication", _("Publications")
        EXPORT = "export", _("Exports")
        VIEW = "view", _("Views of an applicant")
        MAIL = "mail", _("Mail")
        STAFF = "staff", _("Staff")
        PRIVACY = "privacy", _("Privacy")

    at = models.DateTimeField(default=timezone.now)
    actor = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="Empty for Fairhall itself, and for the command line.",
    )
    topic = models.CharField(max_length=12, choices=Topic)
    text = models.TextField(help_text="What was done. It names no person.")
    term = models.ForeignKey(
        Term, models.SET_NULL, null=True, related_name="+", help_text="It outlasts the round."
    )
    round = models.ForeignKey(Round, models.SET_NULL, null=True, related_name="+")
    round_name = models.TextField(blank=True, help_text="With its term; it outlasts the round.")
    identity = models.ForeignKey(Identity, models.SET_NULL, null=True, related_name="events")
    colleague = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    search = models.TextField()

    objects = EventQuerySet.as_manager()

    def __str__(self) -> str:
        return self.text

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TrailIsAppendOnly
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TrailIsAppendOnly
