from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from intake.models import Snapshot
from mechanisms.interface import Mechanism
from mechanisms.registry import find_mechanism
from rooms.models import Bed
from rounds.models import Round, Term
from spreadsheets.archive import unpack
from spreadsheets.table import Table
from students.models import Identity


class Run(models.Model):
    """One call of a mechanism on a snapshot, with all that is needed to repeat it."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Finished")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    ACTIVE = (State.QUEUED, State.RUNNING)

    round = models.ForeignKey(Round, models.CASCADE, related_name="runs")
    number = models.PositiveIntegerField()
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    snapshot = models.ForeignKey(Snapshot, models.RESTRICT, related_name="+")
    mechanism_key = models.CharField(max_length=30)
    options = models.JSONField()
    seed = models.PositiveIntegerField()
    time_limit = models.FloatField()
    is_trial = models.BooleanField(default=False, help_text="Made only to compare options.")
    gone = models.JSONField(help_text="By applicant, the choices that other rounds had used up.")
    versions = models.JSONField(default=dict)

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    percent = models.PositiveSmallIntegerField(default=0)
    message = models.TextField(blank=True, help_text="The step in hand, or why the run failed.")
    attempts = models.PositiveSmallIntegerField(default=0)
    lease = models.UUIDField(null=True, help_text="Known only to the worker that has the run.")
    lease_ends = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["round", "number"], name="one_run_a_number")]

    def __str__(self) -> str:
        return _("Run %(number)s") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("office:run", args=[self.pk])

    @property
    def mechanism(self) -> Mechanism:
        return find_mechanism(self.mechanism_key)[1]

    @property
    def is_active(self) -> bool:
        return self.state in self.ACTIVE

    @property
    def is_done(self) -> bool:
        return self.state == self.State.DONE


class Revision(models.Model):
    """An assignment and what the checks found in it. It never changes."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="revisions")
    snapshot = models.ForeignKey(Snapshot, models.RESTRICT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    report = models.JSONField(help_text="What `fairhall solve` writes as report.json.")
    counts = models.JSONField(help_text="How many placements carry each mark.")
    baseline = models.JSONField(help_text="The figures of each draw of the usual method.")
    overview = models.JSONField(help_text="What the charts of its kind of round draw.")
    warnings = models.JSONField(help_text="What was known not to work before the run.")
    files = models.BinaryField(help_text="The output tables, as zipped CSV.")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.run)

    def get_absolute_url(self) -> str:
        return reverse("office:review", args=[self.pk])

    def output(self) -> dict[str, Table]:
        """The assignments, and the further tables that the checks read."""
        kind = self.run.round.rules
        return unpack(bytes(self.files), [kind.assignments, *kind.further])

    def figure(self, key: str) -> Any:
        """A metric of the report, or else how many placements carry this mark."""
        return self.report["metrics"].get(key, self.counts.get(key, 0))


class PlacementQuerySet(models.QuerySet["Placement"]):
    def marked(self, figure: str) -> "PlacementQuerySet":
        return self.filter(marks__contains=f" {figure} ")


class Placement(models.Model):
    """Where one applicant stands in a revision, and why."""

    revision = models.ForeignKey(Revision, models.CASCADE, "placements", db_index=False)
    identity = models.ForeignKey(Identity, models.PROTECT, related_name="placements")
    name = models.TextField(blank=True, help_text="As the snapshot has it.")
    place = models.CharField(max_length=200, blank=True)
    marks = models.TextField(help_text="The figures that count them, each between spaces.")
    details = models.JSONField(help_text="What they may be told.")
    staff_details = models.JSONField()
    search = models.TextField()

    objects = PlacementQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["revision", "identity"], name="place_once")]
        indexes = [models.Index(fields=["revision", "place"])]

    def __str__(self) -> str:
        return self.name or self.identity.code

    def get_absolute_url(self) -> str:
        return reverse("office:placement", args=[self.pk])

    @property
    def figures(self) -> list[str]:
        return self.marks.split()


class Publication(models.Model):
    """A numbered version of a round's assignment. Only the latest stands, unless withdrawn."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="publications")
    number = models.PositiveIntegerField()
    revision = models.ForeignKey(Revision, models.PROTECT, related_name="publications")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    is_current = models.BooleanField(default=True)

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
        return f"{self.identity} in {self.bed}"
