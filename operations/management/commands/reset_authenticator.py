from argparse import ArgumentParser
from typing import Any

from allauth.mfa.models import Authenticator
from django.core.management import CommandError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from operations.backups.schema import describe_database
from operations.management.base import FairhallCommand
from operations.migrating import is_up_to_date
from trail.recording import Topic, record


class Command(FairhallCommand):
    help = "Remove the authenticator app and recovery codes of someone who has lost both."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email", metavar="EMAIL", help="the address that they sign in with")

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        if not is_up_to_date():
            raise CommandError(
                _(
                    "Fairhall is not set up in %(database)s. Set FAIRHALL_DATA or DATABASE_URL as "
                    "the server has them."
                )
                % {"database": describe_database()},
                returncode=2,
            )
        self._remove(email)

    @transaction.atomic
    def _remove(self, email: str) -> None:
        user = User.objects.filter(email=email.strip().lower()).first()
        removed, _by_model = Authenticator.objects.filter(user=user).delete()
        if not removed:
            told = _('Nobody with the address "%(email)s" has an authenticator app.') % {
                "email": email
            }
            raise CommandError(told, returncode=2)
        record(None, Topic.STAFF, _("Removed their authenticator app"), colleague=user)
        self.stdout.write(
            _("%(email)s can now sign in without an app, and add a new one.") % {"email": email}
        )
