"""Decimals other than money are kept as text, since SQLite would round them."""

from django.conf import settings
from django.db import models
from django.db.models.functions import Lower

from rounds.models import Round


class Identity(models.Model):
    """A student, or whoever else applies, as known across terms."""

    roster = models.CharField(max_length=30, help_text="The table that lists them.")
    code = models.CharField(max_length=200, help_text="Their ID in that table.")
    name = models.TextField(blank=True)
    email = models.EmailField(blank=True)
    user = models.OneToOneField(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="identity",
        help_text="The account into which their private links lead.",
    )

    class Meta:
        verbose_name_plural = "identities"
        constraints = [models.UniqueConstraint(fields=["roster", "code"], name="one_identity")]
        indexes = [models.Index(Lower("email"), name="identity_by_email")]

    def __str__(self) -> str:
        return self.name or self.code


class Applicant(models.Model):
    """Someone's part in one round."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="applicants")
    identity = models.ForeignKey(Identity, models.PROTECT, related_name="applications")
    pool = models.CharField(max_length=200, blank=True)
    needs_access = models.BooleanField(default=False)
    priority = models.TextField(blank=True)
    fixed_room = models.CharField(max_length=200, blank=True)
    extra = models.JSONField(default=dict, blank=True, help_text="Further columns, as text.")
    search = models.TextField(editable=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "identity"], name="apply_once")]

    def __str__(self) -> str:
        return str(self.identity)


class Preference(models.Model):
    applicant = models.ForeignKey(Applicant, models.CASCADE, "preferences", db_index=False)
    choice = models.CharField(max_length=200)
    rank = models.BigIntegerField(null=True, blank=True)
    value = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["applicant", "choice"], name="choose_once")]

    def __str__(self) -> str:
        return f"{self.applicant}: {self.choice}"


class Friendship(models.Model):
    """What one applicant says of another. It need not be returned."""

    applicant = models.ForeignKey(Applicant, models.CASCADE, "friendships", db_index=False)
    other = models.ForeignKey(Applicant, models.CASCADE, related_name="named_by")
    kind = models.CharField(max_length=10, default="friend")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["applicant", "other", "kind"], name="name_once")
        ]

    def __str__(self) -> str:
        return f"{self.applicant}: {self.kind} {self.other}"
