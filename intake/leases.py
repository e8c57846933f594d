"""Leases on the rows that a worker has in hand: uploads and runs.

The task queue does not recover a job whose worker died. So the job's own row has the fields
`lease`, `lease_ends` and `attempts`, and a sweep queues it again once its lease has ended.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any
from uuid import uuid4

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection
from django.db.models import F, QuerySet
from django.db.models.expressions import Combinable
from django.db.models.functions import Now
from django.utils import timezone
from django_tasks.base import Task
from django_tasks_db.models import DBTaskResult

MOST_ATTEMPTS = 3
DATABASE_AWAY = (InterfaceError, OperationalError)  # no fault of the job's, so worth another try

_in_hand: list[QuerySet[Any]] = []


def from_now() -> Combinable:
    """By the database's clock, since those of several machines may differ."""
    return Now() + timedelta(seconds=settings.LEASE_SECONDS)


def fresh() -> dict[str, Any]:
    """The values that claim a row."""
    return {"lease": uuid4(), "lease_ends": from_now(), "attempts": F("attempts") + 1}


@contextmanager
def renewing(held: QuerySet[Any]) -> Iterator[None]:
    """Keep the lease, however long one step of the job takes."""
    done = threading.Event()

    def renew() -> None:
        while not done.wait(settings.LEASE_SECONDS / 4):
            try:
                held.update(lease_ends=from_now())
            except DATABASE_AWAY:
                pass
            finally:
                connection.close()

    threading.Thread(target=renew, daemon=True).start()
    _in_hand.append(held)
    try:
        yield
    finally:
        _in_hand.remove(held)
        done.set()


def end(held: QuerySet[Any], **fields: Any) -> None:
    held.update(lease=uuid4(), lease_ends=Now() - timedelta(seconds=1), **fields)


def hand_back() -> None:
    """End every lease of this process. An orderly stop does not count as an attempt."""
    for held in list(_in_hand):
        end(held, attempts=F("attempts") - 1)


def without_task(waiting: QuerySet[Any], task: Task[..., None]) -> list[int]:
    """The rows whose task was taken by a worker that died before it claimed the row.

    Naming one too many does no harm, since only one task can claim it.
    """
    if not (pks := list(waiting.values_list("pk", flat=True))):
        return []
    tasks = DBTaskResult.objects.filter(task_path=task.module_path)
    just_now = timezone.now() - timedelta(seconds=settings.SWEEP_SECONDS)
    live = tasks.filter(status="READY") | tasks.filter(started_at__gt=just_now)
    served = {call["args"][0] for call in live.values_list("args_kwargs", flat=True)}
    return [pk for pk in pks if pk not in served]
