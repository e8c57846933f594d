from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, call_command

from accounts.staff import first_administrator_link
from config import serving
from config.migrating import migration_lock


class Command(BaseCommand):
    help = "Bring the database up to date, then run the web server and a worker."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1")
        serving.add_port_argument(parser)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        server = serving.listen(host, port)
        with migration_lock():
            call_command("migrate", verbosity=0)
            link = first_administrator_link()
        self.stdout.write(f"Fairhall is listening on {host}:{port}. Stop it with Ctrl+C.")
        if link:
            self.stdout.write(f"Open this link to become its first administrator.\nStaff: {link}")
        self.stdout.flush()
        serving.serve(server)
