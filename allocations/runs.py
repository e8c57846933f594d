"""What staff do with runs."""

from collections.abc import Mapping

from django.db import transaction
from django.db.models import Max

from accounts.models import User
from allocations.execution import execute_run
from allocations.inputs import current_input
from allocations.models import Run
from intake.snapshots import freeze
from mechanisms.interface import DEFAULT_TIME_LIMIT
from mechanisms.options import format_options
from mechanisms.road import prepare
from rounds.models import Round


def start_run(
    round: Round,
    mechanism: str,
    options: Mapping[str, str],
    author: User,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> Run:
    """Freeze the round's input and queue a run on it. Raises BadInput."""
    tables = current_input(round).tables
    job = prepare(tables, mechanism, options)
    snapshot = freeze(round, tables)
    with transaction.atomic():
        round.lock_term()
        run = round.runs.create(
            number=round.runs.aggregate(last=Max("number", default=0))["last"] + 1,
            author=author,
            snapshot=snapshot,
            mechanism_key=mechanism,
            options=format_options(job.options),
            seed=round.seed,
            time_limit=time_limit,
        )
        execute_run.enqueue(run.pk)
    return run


def cancel_run(run: Run) -> bool:
    """False if it had ended already. Its worker notices at the next renewal of the lease."""
    active = Run.objects.filter(pk=run.pk, state__in=Run.ACTIVE)
    return bool(active.update(state=Run.State.CANCELLED, message=""))
