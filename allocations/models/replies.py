"""What applicants say to a published result."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from students.models import Applicant


class Offer(models.Model):
    """A place that its holder is to accept or decline. It ends when they lose the place."""

    class State(models.TextChoices):
        OPEN = "open", _("No answer yet")
        ACCEPTED = "accepted", _("Accepted")
        DECLINED = "declined", _("Declined")

    applicant = models.OneToOneField(Applicant, models.CASCADE, related_name="offer")
    state = models.CharField(max_length=10, choices=State, default=State.OPEN, db_index=True)
    due_on = models.DateField(help_text="The last day on which to answer.")
    answered_at = models.DateTimeField(null=True)
    is_settled = models.BooleanField(default=False, help_text="Declined, and the place given up.")
    needs_staff = models.BooleanField(
        default=False, help_text="Declined, but the repair would do more than fill the place."
    )

    def __str__(self) -> str:
        return f"{self.applicant}: {self.state}"

    @property
    def has_lapsed(self) -> bool:
        return self.state == self.State.OPEN and self.due_on < timezone.localdate()


class MoveRequest(models.Model):
    class State(models.TextChoices):
        OPEN = "open", _("Waiting")
        GRANTED = "granted", _("Granted")
        REFUSED = "refused", _("Not granted")
        RETRACTED = "retracted", _("Taken back")

    applicant = models.ForeignKey(Applicant, models.CASCADE, related_name="move_requests")
    wish = models.CharField(max_length=200, blank=True, help_text="Empty is any other place.")
    reason = models.TextField(blank=True)
    reply = models.TextField(blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["applicant"], condition=models.Q(state="open"), name="one_open_request"
            )
        ]

    def __str__(self) -> str:
        return f"{self.applicant}: {self.wish}"
