from argparse import ArgumentParser
from typing import Any

from allauth.mfa.models import Authenticator
from django.core.management import BaseCommand, CommandError


class Command(BaseCommand):
    help = "Remove the authenticator app and recovery codes of someone who has lost both."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        removed, _ = Authenticator.objects.filter(user__email=email.strip().lower()).delete()
        if not removed:
            told = f'Nobody with the address "{email}" has an authenticator app.'
            raise CommandError(told, returncode=2)
        self.stdout.write(f"{email} can now sign in without an app, and add a new one.")
