"""What Fairhall's own commands have in common."""

from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError, connection
from django.utils.translation import gettext as _

from operations.backups.schema import describe_database


class FairhallCommand(BaseCommand):
    suppressed_base_arguments = {
        *("--version", "--verbosity", "--settings", "--pythonpath", "--traceback"),
        *("--no-color", "--force-color"),
    }

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except DatabaseError as error:
            remedy = (
                _("Check FAIRHALL_DATA, and that this user can write to that folder and its files.")
                if connection.vendor == "sqlite"
                else _("Check DATABASE_URL, and that the database runs and belongs to that user.")
            )
            reason = str(error).strip().partition("\n")[0]
            raise CommandError(
                _("Cannot use %(database)s: %(reason)s\n%(remedy)s")
                % {"database": describe_database(), "reason": reason, "remedy": remedy}
            ) from error

    def remark(self, text: str) -> None:
        """For a reader. It stays out of the standard output, which a script may parse."""
        self.stderr.write(text, style_func=str)
