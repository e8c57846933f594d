"""The worker's side of a run.

The task queue neither cancels a job nor recovers one whose worker died, so the run's row carries a
lease. Every write is conditional on it: a worker that has lost the run can store nothing.
"""

import logging
from collections import Counter
from contextlib import closing
from datetime import timedelta
from uuid import uuid4

from django.db import transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django_tasks import task

from allocations.models import Placement, Run
from allocations.solver import Failure, Order, Progress, Solution, compute_apart
from intake.search import fold
from students.models import Identity

logger = logging.getLogger(__name__)

LEASE = timedelta(seconds=60)  # well over the time that a write may wait for the database
MOST_ATTEMPTS = 3


@task(queue_name="runs")
def execute_run(run_id: int) -> None:
    execute(run_id)


def execute(run_id: int) -> None:
    lease = uuid4()
    Run.objects.filter(pk=run_id, state=Run.State.QUEUED).update(
        state=Run.State.RUNNING, lease=lease, lease_ends=Now() + LEASE, attempts=F("attempts") + 1
    )
    held = Run.objects.filter(pk=run_id, state=Run.State.RUNNING, lease=lease)
    run = held.select_related("snapshot", "round").first()
    if run is None:
        return
    content = bytes(run.snapshot.content)
    order = Order(content, run.mechanism_key, run.options, run.seed, run.time_limit)
    with closing(compute_apart(order)) as news:
        for item in news:
            match item:
                case Progress():
                    if not _renew(held, item):
                        return
                case Failure():
                    held.update(state=Run.State.FAILED, message=item.reason)
                case Solution():
                    _renew(held, Progress(0.95, "Storing the result"))
                    store_solution(run, held, item)


@transaction.atomic
def requeue_abandoned_runs() -> None:
    abandoned = Run.objects.filter(state=Run.State.RUNNING, lease_ends__lt=Now())
    abandoned.filter(attempts__gte=MOST_ATTEMPTS).update(
        state=Run.State.FAILED, message="The worker stopped each time that it took up this run."
    )
    for run_id in abandoned.values_list("pk", flat=True):
        if abandoned.filter(pk=run_id).update(state=Run.State.QUEUED, lease=None, percent=0):
            logger.warning("Run %s lost its worker, and is queued again.", run_id)
            execute_run.enqueue(run_id)


def _renew(held: QuerySet[Run], progress: Progress) -> bool:
    percent = round(100 * progress.done)
    return bool(held.update(lease_ends=Now() + LEASE, percent=percent, message=progress.step))


def store_solution(run: Run, held: QuerySet[Run], solution: Solution) -> None:
    roster = Identity.objects.filter(roster=run.round.rules.applicants)
    identities = dict(roster.values_list("code", "pk"))
    if solution.names.keys() - identities.keys():
        held.update(state=Run.State.FAILED, message="Some of its people were deleted meanwhile.")
        return
    placements = [
        Placement(
            identity_id=identities[e.applicant],
            name=solution.names[e.applicant],
            place=e.place,
            marks=f" {' '.join(solution.marks.get(e.applicant, ()))} ",
            details={**e.details, "gone": run.gone.get(e.applicant, [])},
            staff_details=e.staff_details,
            search=fold(e.applicant, solution.names[e.applicant], e.place),
        )
        for e in solution.explanations
    ]
    with transaction.atomic():
        done = {"state": Run.State.DONE, "percent": 100, "message": ""}
        if not held.update(**done, versions=solution.versions):
            return
        revision = run.revisions.create(
            snapshot=run.snapshot,
            report=solution.report,
            counts=Counter(mark for marks in solution.marks.values() for mark in marks),
            baseline=solution.baseline,
            overview=solution.overview,
            warnings=solution.warnings,
            files=solution.files,
        )
        for placement in placements:
            placement.revision = revision
        Placement.objects.bulk_create(placements, batch_size=500)
