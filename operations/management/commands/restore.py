from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.db import DatabaseError
from django.utils.translation import gettext as _

from operations.backups.files import Refused
from operations.backups.restoring import bring_up_to_date, load
from operations.backups.schema import describe_database
from operations.management.base import FairhallCommand


class Command(FairhallCommand):
    help = "Fill an empty database from a backup, and bring it up to date."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="from `fairhall backup`")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        database = describe_database()
        try:
            restored = load(Path(file))
        except DatabaseError as error:
            raise Refused(
                _(
                    "Cannot restore into %(database)s, so nothing was changed: %(reason)s\n"
                    "Check FAIRHALL_DATA and DATABASE_URL, and that the database runs and has "
                    "room."
                )
                % {"database": database, "reason": error}
            ) from error
        try:
            bring_up_to_date(restored)
        except DatabaseError as error:
            raise CommandError(
                _(
                    "The backup is in %(database)s, but could not be brought up to date: "
                    "%(reason)s\n"
                    "Put that right, and restore again into a new database."
                )
                % {"database": database, "reason": error}
            ) from error
        count, made = sum(restored.counts.values()), f"{restored.made:%Y-%m-%d %H:%M %Z}"
        self.stdout.write(
            _("Restored %(count)s rows, as they were at %(made)s, into %(database)s.")
            % {"count": f"{count:,}", "made": made, "database": database}
        )
        self.stdout.write(
            _(
                "Anybody who was erased or removed from the staff since then is back, and so are "
                "anonymised terms.\n"
                "Before others sign in, remove or erase them again under Administration."
            )
        )
        for table, values in restored.nuls.items():
            self.stderr.write(
                _(
                    "PostgreSQL cannot store NUL characters. In %(table)s, each became U+FFFD "
                    "(values changed: %(values)s)."
                )
                % {"table": table, "values": f"{values:,}"}
            )
        if not restored.has_same_key:
            path = settings.DATA_FOLDER / "secret-key"
            self.stderr.write(
                _(
                    "This installation's secret key is not the one that made the backup.\n"
                    "Links that were sent out, and authenticator apps, work only with that one.\n"
                    "Before you start Fairhall, set FAIRHALL_SECRET_KEY to it, "
                    "or copy its file to %(path)s\n"
                    "If it is lost, send new links, and run `fairhall reset_authenticator EMAIL` "
                    "for each app."
                )
                % {"path": path}
            )
