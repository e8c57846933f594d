from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError, call_command

from config import demo, serving


class Command(BaseCommand):
    help = "Serve a made-up campus, in a data folder of its own."

    def add_arguments(self, parser: ArgumentParser) -> None:
        serving.add_port_argument(parser)
        told = f"the size of the campus (default: {demo.STUDENTS})"
        parser.add_argument("--students", type=int, default=demo.STUDENTS, metavar="N", help=told)

    def handle(self, *args: Any, port: int, students: int, **options: Any) -> None:
        if not demo.FEWEST_STUDENTS <= students <= demo.MOST_STUDENTS:
            limits = f"{demo.FEWEST_STUDENTS} to {demo.MOST_STUDENTS}"
            raise CommandError(f"--students takes a number from {limits}.", returncode=2)
        server = serving.listen("127.0.0.1", port)
        demo.refuse_real_database()
        call_command("migrate", verbosity=0)
        self.stdout.write("Preparing a made-up campus...")
        self.stdout.flush()
        for who, link in demo.load(students).items():
            self.stdout.write(f"{who}: {link}")
        self.stdout.write("Open a link in your browser. Stop the demo with Ctrl+C.")
        self.stdout.flush()
        serving.serve(server)
