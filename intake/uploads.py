"""An upload's life: received, read by the worker, perhaps corrected, then stored or discarded."""

import logging
import time
from collections.abc import Callable, Collection, Iterable
from dataclasses import asdict, replace
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models.functions import Now
from django.utils import timezone
from django.utils.translation import gettext as _
from django_tasks import task

from accounts.models import User
from fairhall.engine.spreadsheets.faults import BadInput, Fault
from fairhall.engine.spreadsheets.reading import Progress, Reading, read_files
from fairhall.engine.spreadsheets.table import Table, Tables
from fairhall.engine.spreadsheets.text import tidy
from fairhall.engine.spreadsheets.writing.files import csv_bytes
from intake import further_columns, leases, unknown_names
from intake.corrections import LEFT_OUT, mappings_for, remember
from intake.models import Upload, UploadedFile
from intake.plans import apply_plan, make_plan
from intake.previews import describe_faults, describe_plan, describe_sheets
from intake.stores import STORES
from intake.upload_notices import lookalikes, unanswered
from rounds.models import Round
from trail.recording import Topic, record

logger = logging.getLogger(__name__)

DELETED_AFTER = timedelta(days=1)
PROGRESS_SECONDS = 0.5
# Past either of these, storing takes longer than a request should.
MOST_ROWS_IN_REQUEST = 10_000
MOST_BYTES_IN_REQUEST = 300_000

State = Upload.State
AT_REST = (State.READY, State.REFUSED)
CONFIRMABLE = (State.READY, State.STORING)
BUSY = (State.WAITING, State.STORING)
OPEN = (*BUSY, *AT_REST)
UNCLAIMED = {"lease": None, "lease_ends": None}


class StalePreview(Exception):
    """The upload would no longer do what its preview showed."""


class _LeaseLost(Exception):
    """While the upload was being read, staff discarded it or another worker took it over."""


@transaction.atomic
def receive(
    round: Round, files: Iterable[tuple[str, bytes]], author: User, table: str, replace: bool
) -> Upload:
    record(author, Topic.UPLOAD, _("Uploaded files"), round)
    return _create(round, files, author, table, replace)


@transaction.atomic
def take_rows(round: Round, rows: Table, author: User) -> Upload:
    """Rows of an earlier round, to replace this round's after the same preview as any upload."""
    name = rows.spec.name
    told = _("Took rows from an earlier round (%(table)s)") % {"table": name}
    record(author, Topic.UPLOAD, told, round)
    return _create(round, [(f"{name}.csv", csv_bytes(rows))], author, name, replace=True)


def _create(
    round: Round, files: Iterable[tuple[str, bytes]], author: User, table: str, replace: bool
) -> Upload:
    upload = round.uploads.create(author=author, table=table, replace=replace)
    taken = set()
    for number, (name, content) in enumerate(files, start=1):
        name = f"({number}) {name}"[:255] if name in taken else name  # a mapping goes by name
        taken.add(name)
        upload.files.create(name=name, content=content)
    read_upload.enqueue(upload.pk)
    return upload


def correct_reading(upload: Upload, files: dict[str, Any], actor: User) -> None:
    """`files` says of each sheet which table it holds, and what its columns mean."""
    _read_again(upload, {"files": files}, actor, _("Corrected how an upload is read"))


def decide_names(upload: Upload, decisions: dict[str, Any], actor: User) -> None:
    """`decisions` are the parts of a mapping that say what unknown names mean."""
    _read_again(upload, decisions, actor, _("Decided on unknown names in an upload"))


@transaction.atomic
def _read_again(upload: Upload, parts: dict[str, Any], actor: User, told: str) -> None:
    """With these parts of its mapping replaced."""
    at_rest = Upload.objects.filter(pk=upload.pk, state__in=AT_REST)
    if at_rest.update(state=State.WAITING, mapping=upload.mapping | parts, preview={}):
        read_upload.enqueue(upload.pk)
        if any(part != upload.mapping.get(key, {}) for key, part in parts.items()):
            record(actor, Topic.UPLOAD, told, upload.round)


@task()
def read_upload(upload_id: int) -> None:
    remedy = _("Save the file as CSV and try again. If that fails too, tell your administrator.")
    fault = Fault(_("Fairhall failed while reading this upload."), remedy)
    _work_on(
        upload_id, State.WAITING, lambda up: _store_preview(up, _read(up, _reporter(up))), fault
    )


def submit(upload: Upload, digest: str, actor: User, keep: Collection[str] = ()) -> None:
    """`confirm` a small upload now, and leave a large one to the worker."""
    ready = Upload.objects.filter(pk=upload.pk, state=State.READY)
    if upload.state == State.READY and not upload.preview["is_large"]:
        confirm(upload, digest, actor, keep)
        return
    columns = [column for column in keep if "\0" not in column]
    agreed = {"digest": tidy(digest), "keep": columns, "actor": actor.pk}
    with transaction.atomic():
        if ready.update(state=State.STORING, confirmation=agreed):
            store_upload.enqueue(upload.pk)
    upload.refresh_from_db(fields=["state"])


@task()
def store_upload(upload_id: int) -> None:
    remedy = _("Upload it again. If that fails too, tell your administrator.")
    fault = Fault(_("Fairhall failed while storing this upload."), remedy)
    _work_on(upload_id, State.STORING, _confirm_as_agreed, fault)


def _confirm_as_agreed(upload: Upload) -> None:
    agreed = upload.confirmation
    # Earlier releases stored no actor, and wrote the audit trail's entry as they queued the task.
    actor = User.objects.filter(pk=agreed.get("actor", 0)).first()
    confirm(upload, agreed["digest"], actor, agreed["keep"])


def confirm(upload: Upload, digest: str, actor: User | None, keep: Collection[str] = ()) -> None:
    """Store the upload, with the further columns in `keep`, each named `table.column`.

    Raises StalePreview, with nothing stored and the preview brought up to date.
    """
    round, reading = upload.round, _read(upload)
    try:
        with transaction.atomic():
            round.lock_term()
            upload.refresh_from_db(
                fields=["state"], from_queryset=Upload.objects.select_for_update()
            )
            if upload.state not in CONFIRMABLE:
                return
            plan = make_plan(
                round, further_columns.accepted(round, reading.tables), replace=upload.replace
            )
            if plan.digest != digest or reading.faults:
                raise StalePreview
            if keep:
                tables = further_columns.accepted(round, reading.tables, keep)
                plan = make_plan(round, tables, replace=upload.replace)
            apply_plan(round, plan)
            remember(upload, reading.guesses)
            if actor:
                told = _("Confirmed an upload (%(tables)s)") % {"tables": ", ".join(plan.changes)}
                record(actor, Topic.UPLOAD, told, round)
            _set_state(upload, State.STORED, {})
    except BadInput as error:
        _refuse(upload, reading, error.faults)
        raise StalePreview from error
    except StalePreview:
        _store_preview(upload, reading, is_renewed=True)
        raise


@transaction.atomic
def discard(upload: Upload, actor: User) -> None:
    if Upload.objects.select_for_update().filter(pk=upload.pk, state__in=OPEN).first():
        record(actor, Topic.UPLOAD, _("Discarded an upload"), upload.round)
    drop(upload)


def drop(upload: Upload) -> None:
    """`discard`, as part of a change that has its own entry in the audit trail."""
    _set_state(upload, State.DISCARDED, {})


def delete_old_uploads() -> None:
    """Personal data that nobody confirmed does not stay."""
    Upload.objects.filter(created_at__lt=timezone.now() - DELETED_AFTER).delete()


def requeue_abandoned_uploads() -> None:
    abandoned = Upload.objects.filter(state__in=BUSY, lease_ends__lt=Now())
    tasks = {State.WAITING: read_upload, State.STORING: store_upload}
    for upload in abandoned.all():
        with transaction.atomic():
            if not abandoned.filter(pk=upload.pk, lease=upload.lease).update(**UNCLAIMED):
                continue
            upload.lease = None
            if upload.attempts < leases.MOST_ATTEMPTS:
                tasks[State(upload.state)].enqueue(upload.pk)
            else:
                problem = _("The worker stopped each time that it took up this upload.")
                remedy = _("It may be short of memory. Split the file, or tell your administrator.")
                _refuse(upload, Reading(), [Fault(problem, remedy)])
    for state, job in tasks.items():
        for upload_id in leases.without_task(Upload.objects.filter(state=state, lease=None), job):
            job.enqueue(upload_id)


def _work_on(
    upload_id: int, state: Upload.State, step: Callable[[Upload], None], fault: Fault
) -> None:
    claim, due = leases.fresh(), Upload.objects.filter(pk=upload_id, state=state)
    due.filter(lease=None).update(**claim)
    held = due.filter(lease=claim["lease"])
    if (upload := held.first()) is None:
        return
    with leases.renewing(held):
        try:
            step(upload)
        except (_LeaseLost, StalePreview):
            pass  # its page says so
        except leases.DATABASE_AWAY:
            raise  # the lease ends, and the upload is taken up again
        except Exception:
            logger.exception("Upload %s failed in the worker.", upload_id)
            _refuse(upload, Reading(), [fault])


def _read(upload: Upload, progress: Progress = lambda done, source: None) -> Reading:
    specs, stored = upload.round.kind_spec.tables, _named_tables(upload.round)
    files = [(file.name, bytes(file.content)) for file in upload.files.order_by("pk")]
    mappings, name_filter = (
        mappings_for(upload),
        unknown_names.LeftOutFilter(upload.mapping.get(LEFT_OUT, {})),
    )
    reading = read_files(
        files,
        specs,
        upload.table,
        mappings=mappings,
        stored=stored,
        progress=progress,
        sift=name_filter,
    )
    return replace(reading, notices=reading.notices + name_filter.notices)


def _named_tables(round: Round) -> Tables:
    """The stored tables that a file may name."""
    specs = round.kind_spec.tables
    named = {table for spec in specs for column in spec.columns for table, _key in column.refers}
    return {s.name: STORES[s.name].read(round, s) for s in specs if s.name in named}


def _reporter(upload: Upload) -> Progress:
    due = 0.0

    def report(done: float, source: str) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + PROGRESS_SECONDS
            _note_progress(upload, {"source": source, "percent": round(100 * done)})

    return report


def _note_progress(upload: Upload, progress: dict[str, Any]) -> None:
    held = Upload.objects.filter(pk=upload.pk, state=State.WAITING, lease=upload.lease)
    if not held.update(preview=progress):
        raise _LeaseLost


def _store_preview(upload: Upload, reading: Reading, is_renewed: bool = False) -> None:
    """Store the preview, or every fault."""
    if upload.state == State.WAITING:
        _note_progress(upload, {"is_comparing": True})
    round, tables = upload.round, further_columns.accepted(upload.round, reading.tables)
    try:
        plan = make_plan(round, tables, replace=upload.replace)
    except BadInput as error:
        return _refuse(upload, reading, reading.faults + error.faults)
    if reading.faults:
        return _refuse(upload, reading, reading.faults)
    warnings = unanswered(upload, reading) + lookalikes(upload, reading)
    preview = describe_plan(replace(plan, notices=reading.notices + plan.notices + warnings))
    rows = sum(len(c.added) + len(c.changed) + len(c.removed) for c in plan.changes.values())
    preview |= {
        "further_columns": further_columns.left_out(reading.tables, tables),
        "sheets": describe_sheets(reading),
        "is_large": rows > MOST_ROWS_IN_REQUEST or upload.size > MOST_BYTES_IN_REQUEST,
        "is_renewed": is_renewed,
    }
    return _set_state(upload, State.READY, preview)


def _refuse(upload: Upload, reading: Reading, faults: list[Fault]) -> None:
    # One cell of a survey can be at fault in two tables.
    distinct = {replace(f, table="") if f.source else f: f for f in faults}.values()
    faults = sorted(distinct, key=lambda f: (f.source or f.table, f.row or 0))
    stored = _named_tables(upload.round) if reading.tables else {}
    staying = {n: t for n, t in stored.items() if not (upload.replace and n in reading.tables)}
    preview = {
        "faults": describe_faults(faults),
        "sheets": describe_sheets(reading),
        "unknown_names": list(map(asdict, unknown_names.find(reading, staying))),
    }
    _set_state(upload, State.REFUSED, preview)


@transaction.atomic
def _set_state(upload: Upload, state: Upload.State, preview: dict[str, Any]) -> None:
    still_open = Upload.objects.filter(pk=upload.pk, state__in=OPEN)
    fields = {"state": state, "preview": preview, "confirmation": {}, "attempts": 0, **UNCLAIMED}
    if state in OPEN:
        still_open.filter(lease=upload.lease).update(**fields)
    else:
        still_open.update(**fields, mapping={})
        UploadedFile.objects.filter(upload=upload).delete()
    upload.refresh_from_db(fields=[*fields, "mapping"])
