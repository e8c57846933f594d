from argparse import ArgumentParser
from typing import Any

from allauth.mfa.models import Authenticator
from django.core.management import CommandError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from config.management.base import FairhallCommand
from trail.recording import Topic, record


class Command(FairhallCommand):
    help = "Remove the authenticator app and recovery codes of someone who has lost both."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email", metavar="EMAIL", help="the address that they sign in with")

    @transaction.atomic
    def handle(self, *args: Any, email: str, **options: Any) -> None:
        user = User.objects.filter(email=email.strip().lower()).first()
        removed, _by_model = Authenticator.objects.filter(user=user).delete()
        if not removed:
            told = f'Nobody with the address "{email}" has an authenticator app.'
            raise CommandError(told, returncode=2)
        record(None, Topic.STAFF, _("Removed their authenticator app"), colleague=user)
        self.stdout.write(f"{email} can now sign in without an app, and add a new one.")
