from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, call_command

from accounts.models import Role
from accounts.staff import LastAdministrator, invite
from trail.recording import Topic, record


class Command(BaseCommand):
    help = "Add a member of staff, or change their role, and print a link that signs them in."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--role", required=True, choices=Role.values)

    def handle(self, *args: Any, email: str, role: str, **options: Any) -> None:
        call_command("migrate", verbosity=0)
        try:
            user, link = invite(email, Role(role))
        except LastAdministrator as error:
            told = "That is the only administrator. Invite another first."
            raise CommandError(told, returncode=2) from error
        except ValidationError as error:
            raise CommandError(f'"{email}" is not an e-mail address.', returncode=2) from error
        record(None, Topic.STAFF, f"Invited from the command line, as {role}", colleague=user)
        self.stdout.write(f"Staff: {link}")
