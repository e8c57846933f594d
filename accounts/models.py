from typing import Any

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    ADMIN = "admin", _("Administrator")
    MANAGER = "manager", _("Manager")
    VIEWER = "viewer", _("Viewer")


class UserManager(BaseUserManager["User"]):
    def create_superuser(self, email: str, **fields: Any) -> "User":
        return self.create(email=email.lower(), role=Role.ADMIN)


class User(AbstractBaseUser):
    """Someone who can sign in. Nobody has a password."""

    email = models.EmailField(_("e-mail address"), unique=True, null=True, blank=True)
    name = models.CharField(_("name"), max_length=200, blank=True)
    role = models.CharField(_("role"), max_length=10, choices=Role, blank=True)
    is_active = models.BooleanField(default=True)
    password = models.CharField(max_length=128, default="!", editable=False)  # "!" is unusable

    objects = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"

    def __str__(self) -> str:
        return self.name or self.email or self.get_role_display()

    @property
    def is_staff(self) -> bool:
        return bool(self.role)

    @property
    def may_edit(self) -> bool:
        return self.role in (Role.ADMIN, Role.MANAGER)
