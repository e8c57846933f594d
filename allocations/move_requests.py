"""A resident's request to move: asked, taken back or turned down. An edit grants it.

`staff` is the member of staff who acts in the resident's place, if any.
"""

from django.db import transaction
from django.utils.translation import gettext as _

from accounts import outbox
from accounts.models import User
from allocations.models import MoveRequest
from students.letters import letter
from students.models import Applicant
from trail.recording import record_for

State = MoveRequest.State


@transaction.atomic
def ask(applicant: Applicant, wish: str, reason: str, staff: User | None = None) -> None:
    """It replaces their open request, if they have one."""
    applicant.round.lock_term()
    given = {"wish": wish, "reason": reason}
    if not applicant.move_requests.filter(state=State.OPEN, **given).exists():
        applicant.move_requests.update_or_create(state=State.OPEN, defaults=given)
        record_for(staff, applicant, _("Asked to move for them"))


@transaction.atomic
def retract(applicant: Applicant, staff: User | None = None) -> bool:
    """False if they have no open request."""
    if not applicant.move_requests.filter(state=State.OPEN).update(state=State.RETRACTED):
        return False
    record_for(staff, applicant, _("Took back their request to move"))
    return True


@transaction.atomic
def refuse(asked: MoveRequest, reply: str, actor: User) -> bool:
    """False if it is no longer open."""
    applicant, waiting = asked.applicant, MoveRequest.objects.filter(pk=asked.pk, state=State.OPEN)
    if not waiting.update(state=State.REFUSED, reply=reply):
        return False
    if applicant.identity.email:
        outbox.post([letter(applicant.round, applicant.identity, "refusal", reply=reply)])
    record_for(actor, applicant, _("Turned down their request to move"))
    return True
