from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, call_command

from config import demo, serving


class Command(BaseCommand):
    help = "Serve a made-up campus, in a data folder of its own."

    def add_arguments(self, parser: ArgumentParser) -> None:
        serving.add_port_argument(parser)

    def handle(self, *args: Any, port: int, **options: Any) -> None:
        server = serving.listen("127.0.0.1", port)
        demo.refuse_real_database()
        call_command("migrate", verbosity=0)
        self.stdout.write("Preparing a made-up campus...")
        self.stdout.flush()
        for who, link in demo.load().items():
            self.stdout.write(f"{who}: {link}")
        self.stdout.write("Open a link in your browser. Stop the demo with Ctrl+C.")
        self.stdout.flush()
        serving.serve(server)
