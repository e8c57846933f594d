"""Taking up an anonymisation, or the compacting after one, whose worker died.

Neither has a row to carry a lease. Each is harmless to repeat, so time alone decides.
"""

from datetime import timedelta

from django.conf import settings
from django.utils import timezone
from django_tasks import TaskResultStatus
from django_tasks_db.models import DBTaskResult

from allocations.erasure.actions import anonymise_term
from allocations.erasure.traces import compact
from intake.leases import MOST_ATTEMPTS

PRESUMED_DEAD_AFTER = timedelta(seconds=10 * settings.LEASE_SECONDS)


def requeue_abandoned_erasures() -> None:
    now = timezone.now()
    abandoned = DBTaskResult.objects.running().filter(
        task_path__in=[anonymise_term.module_path, compact.module_path],
        started_at__lt=now - PRESUMED_DEAD_AFTER,
    )
    for pk, workers in abandoned.values_list("pk", "worker_ids"):
        if len(workers) < MOST_ATTEMPTS:
            abandoned.filter(pk=pk).update(status=TaskResultStatus.READY, started_at=None)
        else:
            abandoned.filter(pk=pk).update(status=TaskResultStatus.FAILED, finished_at=now)
