"""An upload's life: received, read by the worker, then confirmed or discarded."""

import logging
from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone
from django_tasks import task

from accounts.models import User
from intake.models import Upload, UploadedFile
from intake.plans import apply_plan, make_plan
from intake.previews import describe_faults, describe_plan
from intake.stores import STORES
from rounds.models import Round
from spreadsheets.faults import BadInput, Fault
from spreadsheets.reading import Reading, read_files
from spreadsheets.table import Table, Tables

logger = logging.getLogger(__name__)

FORGOTTEN_AFTER = timedelta(days=1)
OPEN = (Upload.State.WAITING, Upload.State.READY)


class StalePreview(Exception):
    """The upload would no longer do what its preview showed."""


@transaction.atomic
def receive(
    round: Round, files: Iterable[tuple[str, bytes]], author: User, table: str, replace: bool
) -> Upload:
    upload = round.uploads.create(author=author, table=table, replace=replace)
    for name, content in files:
        upload.files.create(name=name, content=content)
    read_upload.enqueue(upload.pk)
    return upload


@task()
def read_upload(upload_id: int) -> None:
    upload = Upload.objects.filter(pk=upload_id, state=Upload.State.WAITING).first()
    if upload is None:
        return
    try:
        _show(upload, _read(upload))
    except Exception:
        logger.exception("Upload %s could not be read.", upload_id)
        remedy = "Save the file as CSV and try again. If that fails too, tell your administrator."
        _refuse(upload, [Fault("Fairhall failed while reading this upload.", remedy)])


def confirm(upload: Upload, digest: str, keep: Collection[str] = ()) -> None:
    """Store the upload, with the further columns in `keep`, each named `table.column`.

    Raises StalePreview, with nothing stored and the preview brought up to date.
    """
    round, reading = upload.round, _read(upload)
    try:
        with transaction.atomic():
            round.lock_term()
            upload.refresh_from_db(fields=["state"])
            if upload.state != Upload.State.READY:
                return
            plan = make_plan(round, _accepted(round, reading.tables), replace=upload.replace)
            if plan.digest != digest:
                raise StalePreview
            if keep:
                tables = _accepted(round, reading.tables, keep)
                plan = make_plan(round, tables, replace=upload.replace)
            apply_plan(round, plan)
            _move(upload, Upload.State.STORED, {})
    except BadInput as error:
        _refuse(upload, error.faults)
        raise StalePreview from error
    except StalePreview:
        _show(upload, reading)
        raise


def discard(upload: Upload) -> None:
    _move(upload, Upload.State.DISCARDED, {})


def discard_forgotten_uploads() -> None:
    """Personal data that nobody confirmed does not stay."""
    Upload.objects.filter(created_at__lt=timezone.now() - FORGOTTEN_AFTER).delete()


def _read(upload: Upload) -> Reading:
    files = [(file.name, bytes(file.content)) for file in upload.files.order_by("pk")]
    return read_files(files, upload.round.rules.tables, upload.table)


def _show(upload: Upload, reading: Reading) -> None:
    """Store the preview, or every fault."""
    tables = _accepted(upload.round, reading.tables)
    try:
        plan = make_plan(upload.round, tables, replace=upload.replace)
    except BadInput as error:
        return _refuse(upload, reading.faults + error.faults)
    if reading.faults:
        return _refuse(upload, reading.faults)
    preview = describe_plan(
        replace(plan, notices=reading.notices + plan.notices + _lookalikes(upload, reading))
    )
    preview["further_columns"] = [
        {"id": f"{name}.{column}", "name": column, "table": table.spec.title, "offered": offered}
        for name, table in reading.tables.items()
        for offered in [STORES[name].keeps_extra]
        for column in table.header
        if column not in tables[name].header
    ]
    return _move(upload, Upload.State.READY, preview)


def _lookalikes(upload: Upload, reading: Reading) -> list[Fault]:
    """A notice if a file that staff sent as one table has all that another one needs."""
    header = set(reading.tables[upload.table].header) if upload.table in reading.tables else set()
    return [
        Fault(f"This file looks like {spec.name}.", f"If it is, upload it as {spec.name} instead.")
        for spec in upload.round.rules.tables
        if len(spec.key) > 1 and spec.name != upload.table and header >= set(spec.key[:2])
    ]


def _accepted(round: Round, tables: Tables, keep: Collection[str] = ()) -> dict[str, Table]:
    """The tables less the columns that Fairhall does not need and staff never asked it to keep."""
    accepted = {}
    for name, table in tables.items():
        spec, store, wanted = table.spec, STORES[name], set(table.spec.names)
        if store.keeps_extra:
            wanted |= store.extra_names(round)
            wanted.update(
                c for c in table.header if c.startswith(spec.prefixes) or f"{name}.{c}" in keep
            )
        columns = {column: cells for column, cells in table.columns.items() if column in wanted}
        accepted[name] = replace(table, columns=columns)
    return accepted


def _refuse(upload: Upload, faults: list[Fault]) -> None:
    faults = sorted(faults, key=lambda fault: (fault.table, fault.row or 0))
    _move(upload, Upload.State.REFUSED, {"faults": describe_faults(faults)})


@transaction.atomic
def _move(upload: Upload, state: Upload.State, preview: dict[str, Any]) -> None:
    Upload.objects.filter(pk=upload.pk, state__in=OPEN).update(state=state, preview=preview)
    if state not in OPEN:
        UploadedFile.objects.filter(upload=upload).delete()
    upload.refresh_from_db(fields=["state", "preview"])
