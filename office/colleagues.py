"""What an administrator does to the staff. Both functions raise LastAdministrator."""

from django.db import transaction
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from accounts import outbox, staff
from accounts.models import Mail, Role, User
from trail.recording import Topic, record


@transaction.atomic
def invite(email: str, role: Role, actor: User) -> tuple[User, str]:
    """The colleague, and the link that is mailed to them."""
    user, link = staff.invite(email, role)
    letter = render_to_string("mail/staff.txt", {"link": link, "role": role.label})
    subject, _break, body = letter.partition("\n")
    outbox.post([Mail(to=str(user.email), subject=subject, body=body, batch="staff")], urgent=True)
    told = _("Invited as %(role)s") % {"role": role.label.lower()}
    record(actor, Topic.STAFF, told, colleague=user)
    return user, link


@transaction.atomic
def change_role(user: User, role: Role | None, actor: User) -> None:
    """None removes them."""
    if staff.set_role(user, role):
        told = (
            _("Made %(role)s") % {"role": role.label.lower()}
            if role
            else _("Removed from the staff")
        )
        record(actor, Topic.STAFF, told, colleague=user)
