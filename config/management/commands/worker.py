import logging
import signal
import sys
import threading
import time
from argparse import SUPPRESS, ArgumentParser
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand
from django.db import connection
from django.utils.crypto import get_random_string
from django_tasks_db.management.commands.db_worker import Worker

from accounts.outbox import resume_delivery
from allocations.execution import requeue_abandoned_runs
from intake.uploads import discard_forgotten_uploads
from office.settling import settle_declined_offers

logger = logging.getLogger(__name__)

SWEEP_SECONDS = 10


class Command(BaseCommand):
    help = "Do the background work: read uploads, compute runs and send mail."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--until-input-closes", action="store_true", help=SUPPRESS)

    def handle(self, *args: Any, until_input_closes: bool, **options: Any) -> None:
        # Each queue has a thread, so that a long run holds up nothing else.
        chores = [_worker(queue).run for queue in settings.TASKS["default"]["QUEUES"]]
        for chore in [*chores, _sweep]:
            threading.Thread(target=_repeat, args=[chore], daemon=True).start()
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        with suppress(KeyboardInterrupt):
            if until_input_closes:
                sys.stdin.read()
            else:
                threading.Event().wait()


def _worker(queue: str) -> Worker:
    return Worker(
        queue_names=[queue],
        excluded_queue_names=[],
        interval=0.3,
        batch=False,
        backend_name="default",
        startup_delay=False,
        max_tasks=None,
        worker_id=get_random_string(32),
    )


def _sweep() -> None:
    requeue_abandoned_runs()
    discard_forgotten_uploads()
    resume_delivery()
    settle_declined_offers()
    time.sleep(SWEEP_SECONDS)


def _repeat(chore: Callable[[], None]) -> None:
    while True:
        try:
            chore()
        except Exception:
            logger.exception("The worker met an error, and goes on in a moment.")
            connection.close()
            time.sleep(2)
