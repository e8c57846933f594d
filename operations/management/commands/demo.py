from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _

from operations import demo, serving
from operations.management.base import FairhallCommand
from operations.migrating import up_to_date


class Command(FairhallCommand):
    help = "Serve a made-up campus, in a data folder of its own."

    def add_arguments(self, parser: ArgumentParser) -> None:
        serving.add_port_argument(parser)
        told = f"the size of the campus (default: {demo.STUDENTS})"
        parser.add_argument("--students", type=int, default=demo.STUDENTS, metavar="N", help=told)

    def handle(self, *args: Any, port: int, students: int, **options: Any) -> None:
        if not demo.FEWEST_STUDENTS <= students <= demo.MOST_STUDENTS:
            told = _("--students takes a number from %(fewest)s to %(most)s.") % {
                "fewest": demo.FEWEST_STUDENTS,
                "most": demo.MOST_STUDENTS,
            }
            raise CommandError(told, returncode=2)
        server = serving.listen("127.0.0.1", port)
        demo.refuse_real_database()
        self.stdout.write(_("Preparing a made-up campus..."))
        self.stdout.flush()
        with up_to_date():
            links = demo.load(students)
        for who, link in links.items():
            self.stdout.write(f"{who}: {link}")
        self.stdout.write(_("Open a link in your browser. Stop the demo with Ctrl+C."))
        self.stdout.flush()
        serving.serve(server)
