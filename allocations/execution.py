"""The worker's side of a run.

The task queue neither cancels a job nor recovers one whose worker died, so the run's row carries a
lease. Every write is conditional on it: a worker that has lost the run can store nothing.
"""

import logging
from contextlib import closing
from datetime import timedelta
from uuid import uuid4

from django.db import transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django.utils.translation import gettext as _
from django_tasks import task

from allocations.amending import amend
from allocations.edits import Action, Edit, Refused
from allocations.models import Revision, Run
from allocations.proposals import propose
from allocations.revisions import PeopleGone, placements_for, store_revision
from allocations.solver import Failure, Order, Progress, Solution, compute_apart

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
    order = Order(
        bytes(run.snapshot.content),
        run.mechanism_key,
        run.options,
        run.seed,
        run.time_limit,
        run.residents,
        bytes(run.given or b""),
    )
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
    revision = Revision(
        run=run,
        author_id=run.author_id,
        snapshot=run.snapshot,
        baseline=solution.baseline,
        warnings=solution.warnings,
    )
    try:
        placements = placements_for(revision, solution.verdict, run.gone)
        with transaction.atomic():
            done = {"state": Run.State.DONE, "percent": 100, "message": ""}
            if held.update(**done, versions=solution.versions):
                store_revision(revision, solution.verdict, placements)
                _put_back_pins(revision)
    except PeopleGone:
        held.update(state=Run.State.FAILED, message=_("Some of its people were deleted meanwhile."))
    except Refused as error:
        told = _("With the pinned places, the result breaks a hard rule: %(rule)s")
        held.update(state=Run.State.FAILED, message=told % {"rule": error.reasons[0]})


def _put_back_pins(revision: Revision) -> None:
    """The run saw the pinned as fixed, or not at all. Fairness is judged with them in."""
    run = revision.run
    if run.pinned:
        proposal = propose(revision, Edit(Action.PIN, pinned=run.pinned))
        amend(proposal, run.author, _("The pinned places are kept."))
