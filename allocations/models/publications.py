from datetime import date

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from allocations.models.runs import Revision
from rooms.models import Bed
from rounds.models import Round, Term
from students.models import Identity


class Publication(models.Model):
    """A numbered version of a round's assignment. Only the latest stands."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="publications")
    number = models.PositiveIntegerField()
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="publications")
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="Empty where Fairhall acted by itself, as on a declined offer.",
    )
    note = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    effective_on = models.DateField()
    is_current = models.BooleanField(default=True)
    is_withdrawal = models.BooleanField(default=False, help_text="It takes its revision back.")

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["round", "number"], name="one_version_a_number"),
            models.UniqueConstraint(
                fields=["round"], condition=models.Q(is_current=True), name="one_current_version"
            ),
        ]

    def __str__(self) -> str:
        return _("Version %(number)s") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("office:version", args=[self.pk])

    @property
    def applies_from(self) -> date:
        """What takes effect before the term begins does so on its first day."""
        return self.round.term.within(self.effective_on)


class Entry(models.Model):
    """What one applicant has from one version on. A version has entries only for what it changes.

    An entry holds until the one that names it as `previous`, so the chain is the billing record.
    """

    class State(models.TextChoices):
        PLACED = "placed"
        WAITING = "waiting"
        GONE = "gone"  # they cancelled, or the publication was withdrawn

    publication = models.ForeignKey(Publication, models.CASCADE, related_name="entries")
    identity = models.ForeignKey(Identity, models.PROTECT, related_name="entries")
    previous = models.OneToOneField("self", models.PROTECT, null=True, related_name="next")
    state = models.CharField(max_length=10, choices=State)
    place = models.TextField(blank=True, help_text="For a department, the list of its rooms.")
    bed = models.CharField(max_length=10, blank=True, help_text="A range, for a whole home.")
    rent = models.BigIntegerField(null=True, help_text="In cents.")
    subsidy = models.BigIntegerField(null=True, help_text="In cents.")

    class Meta:
        verbose_name_plural = "entries"
        constraints = [
            models.UniqueConstraint(fields=["publication", "identity"], name="one_entry_a_version")
        ]

    def __str__(self) -> str:
        return f"{self.identity}: {self.place or self.state}"

    @property
    def terms(self) -> tuple[str, str, str, int | None, int | None]:
        return self.state, self.place, self.bed, self.rent, self.subsidy


class Occupancy(models.Model):
    """Mirrors the current publications, so that the database itself refuses a double booking."""

    term = models.ForeignKey(Term, models.PROTECT, related_name="occupancies")
    round = models.ForeignKey(Round, models.PROTECT, related_name="occupancies")
    bed = models.OneToOneField(Bed, models.PROTECT)
    identity = models.ForeignKey(
        Identity,
        models.PROTECT,
        related_name="occupancies",
        null=True,
        help_text="Empty for the further beds of a room that is let whole.",
    )

    class Meta:
        verbose_name_plural = "occupancies"
        constraints = [models.UniqueConstraint(fields=["term", "identity"], name="one_bed_a_term")]

    def __str__(self) -> str:
        return f"{self.identity}: {self.bed}"
