import os
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.utils.translation import gettext as _

from accounts.staff import first_administrator_link
from operations import serving
from operations.backups.schema import describe_database
from operations.management.base import FairhallCommand
from operations.migrating import up_to_date

MOST_PROCESSES = 64


class Command(FairhallCommand):
    help = "Bring the database up to date, then run the web server and a worker."

    def add_arguments(self, parser: ArgumentParser) -> None:
        told = "0.0.0.0 lets other machines in (default: 127.0.0.1)"
        parser.add_argument("--host", default="127.0.0.1", help=told)
        serving.add_port_argument(parser)
        told = "how many answer requests; one a core is enough (default: 1)"
        parser.add_argument("--processes", type=int, default=1, metavar="N", help=told)
        parser.add_argument("--sockets", type=int, nargs="+", help=SUPPRESS)

    def handle(self, *args: Any, host: str, port: int, processes: int, **options: Any) -> None:
        if options["sockets"]:
            serving.assist(options["sockets"])
            return
        if not 1 <= processes <= MOST_PROCESSES:
            told = _("--processes takes a number from 1 to %(most)s.") % {"most": MOST_PROCESSES}
            raise CommandError(told, returncode=2)
        if processes > 1 and os.name != "posix":
            raise CommandError(
                _("On Windows, processes cannot share a port. Leave out --processes.")
            )
        server = serving.listen(host, port, processes)
        with up_to_date():
            link = first_administrator_link()
        port = getattr(server, "effective_port", port)
        self.stdout.write(
            _("Fairhall is listening on %(host)s:%(port)s. Stop it with Ctrl+C.")
            % {"host": host, "port": port}
        )
        self._describe_installation(host)
        if link:
            self.stdout.write(_("Open this link to become its first administrator."))
            self.stdout.write(f"Staff: {link}")  # not translated: scripts look for it
        self.stdout.flush()
        serving.serve(server, processes)

    def _describe_installation(self, host: str) -> None:
        self.stdout.write(_("Its address is %(address)s") % {"address": settings.PUBLIC_URL})
        if host in serving.EVERY_ADDRESS and not os.environ.get("FAIRHALL_URL"):
            self.stdout.write(
                _("Other machines are refused until FAIRHALL_URL has their name for it.")
            )
        self.stdout.write(_("Its data is in %(database)s") % {"database": describe_database()})
        if not settings.HAS_MAIL_SERVER:
            self.stdout.write(
                _("Without EMAIL_URL, mail goes to %(folder)s")
                % {"folder": settings.DATA_FOLDER / "mail"}
            )
