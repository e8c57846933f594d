"""How members of staff come to be."""

from datetime import timedelta

from django.core.validators import validate_email

from accounts.links import sign_in_link
from accounts.models import Role, User

INVITATION_LASTS = timedelta(days=3)


def invite(email: str, role: Role) -> str:
    email = email.strip().lower()
    validate_email(email)
    user, _ = User.objects.update_or_create(email=email, defaults={"role": role, "is_active": True})
    return sign_in_link(user, INVITATION_LASTS, once=True)


def first_administrator_link() -> str | None:
    """A way in, until some administrator has an address to sign in with."""
    if User.objects.filter(role=Role.ADMIN, is_active=True, email__isnull=False).exists():
        return None
    user, _ = User.objects.get_or_create(role=Role.ADMIN, is_active=True, email=None)
    return sign_in_link(user, INVITATION_LASTS, once=True)
