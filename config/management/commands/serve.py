import os
from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError, call_command

from accounts.staff import first_administrator_link
from config import serving
from config.migrating import migration_lock

MOST_PROCESSES = 64


class Command(BaseCommand):
    help = "Bring the database up to date, then run the web server and a worker."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1")
        serving.add_port_argument(parser)
        told = "how many answer requests; one a core is enough (default: 1)"
        parser.add_argument("--processes", type=int, default=1, metavar="N", help=told)
        parser.add_argument("--sockets", type=int, nargs="+", help=SUPPRESS)

    def handle(self, *args: Any, host: str, port: int, processes: int, **options: Any) -> None:
        if options["sockets"]:
            serving.assist(options["sockets"])
            return
        if not 1 <= processes <= MOST_PROCESSES:
            told = f"--processes takes a number from 1 to {MOST_PROCESSES}."
            raise CommandError(told, returncode=2)
        if processes > 1 and os.name != "posix":
            raise CommandError("On Windows, processes cannot share a port. Leave out --processes.")
        server = serving.listen(host, port, processes)
        with migration_lock():
            call_command("migrate", verbosity=0)
            link = first_administrator_link()
        port = getattr(server, "effective_port", port)
        self.stdout.write(f"Fairhall is listening on {host}:{port}. Stop it with Ctrl+C.")
        if link:
            self.stdout.write(f"Open this link to become its first administrator.\nStaff: {link}")
        self.stdout.flush()
        serving.serve(server, processes)
