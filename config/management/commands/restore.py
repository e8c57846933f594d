from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.db import DatabaseError

from config.backups.files import Refused
from config.backups.restoring import bring_up_to_date, load
from config.backups.schema import describe_database
from config.management.base import FairhallCommand

OTHER_KEY = """\
This installation's secret key is not the one that the backup was made with.
Links that were sent out, and authenticator apps, work only with that one. Before you start
Fairhall, set FAIRHALL_SECRET_KEY to it, or copy its file to {path}
If it is lost, send new links, and run `fairhall reset_authenticator EMAIL` for each app."""
SINCE_THEN = """\
Anybody who was erased or removed from the staff since then is back, and so are anonymised terms.
Before others sign in, remove or erase them again under Administration."""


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
                f"Cannot restore into {database}, so nothing was changed: {error}\n"
                "Check FAIRHALL_DATA and DATABASE_URL, and that the database runs and has room."
            ) from error
        try:
            bring_up_to_date(restored)
        except DatabaseError as error:
            raise CommandError(
                f"The backup is in {database}, but could not be brought up to date: {error}\n"
                "Put that right, and restore again into a new database."
            ) from error
        count, made = sum(restored.counts.values()), f"{restored.made:%Y-%m-%d %H:%M %Z}"
        self.stdout.write(f"Restored {count:,} rows, as they were at {made}, into {database}.")
        self.stdout.write(SINCE_THEN)
        for table, values in restored.nuls.items():
            self.stderr.write(
                f"PostgreSQL cannot store NUL characters. In {table}, each became U+FFFD "
                f"(values changed: {values:,})."
            )
        if not restored.has_same_key:
            self.stderr.write(OTHER_KEY.format(path=settings.DATA_FOLDER / "secret-key"))
