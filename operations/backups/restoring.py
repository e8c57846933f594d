"""Restoring: make the tables as they were, fill them, and only then bring them up to date."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import DataError, IntegrityError, connection, transaction
from django.db.models.functions import Now
from django.utils.translation import gettext as _
from django_tasks import TaskResultStatus
from django_tasks_db.models import DBTaskResult

from allocations.models import Run
from operations.backups import emptiness, files, rows, schema
from operations.backups.files import Damaged, Refused
from operations.backups.saving import key_fingerprint
from trail.recording import Topic, record


@dataclass
class Restored:
    made: datetime
    release: str
    migrations: list[schema.Key]
    has_same_key: bool
    counts: dict[str, int] = field(default_factory=dict)  # of rows, by table
    nuls: Counter[str] = field(default_factory=Counter)  # values that had one replaced, by table


def load(path: Path) -> Restored:
    """Store the backup as its own release would have it. If this raises, nothing has changed."""
    with files.read(path) as records:
        restored = _heading(records)
        if unknown := schema.unknown_among(restored.migrations):
            raise Refused(
                _(
                    "The backup has migrations that this release lacks (%(migrations)s). It was "
                    "made by Fairhall %(release)s; upgrade to that or a later release."
                )
                % {"migrations": ", ".join(unknown), "release": restored.release}
            )
        emptiness.require_empty()
        try:
            # SQLite changes tables in a transaction only if its checks were turned off before.
            with connection.constraint_checks_disabled(), transaction.atomic(durable=True):
                emptiness.clear()
                _fill(schema.build(restored.migrations), records, restored)
                connection.check_constraints()
        except (DataError, IntegrityError) as error:
            raise Refused(
                _(
                    "The database refuses a value in the backup, so nothing was changed: "
                    "%(reason)s\n"
                    "Correct it in the installation that was backed up, and make a new backup."
                )
                % {"reason": error}
            ) from error
    return restored


def bring_up_to_date(restored: Restored) -> None:
    call_command("migrate", verbosity=0, skip_checks=True)
    with transaction.atomic():
        # Their workers are elsewhere. Each task looks whether its work is still to be done.
        DBTaskResult.objects.running().update(status=TaskResultStatus.READY, started_at=None)
        running = Run.objects.filter(state=Run.State.RUNNING)
        running.update(lease_ends=Now() - timedelta(seconds=1), attempts=0)
        told = _("Restored the backup of %(time)s.") % {
            "time": f"{restored.made:%Y-%m-%d %H:%M %Z}"
        }
        record(None, Topic.UPLOAD, told)
    if connection.vendor == "postgresql":  # or the first queries are planned for empty tables
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")


def _heading(records: Iterator[Any]) -> Restored:
    try:
        heading = next(records)
        return Restored(
            made=datetime.fromisoformat(heading["made"]),
            release=heading["fairhall"],
            migrations=[(str(app), str(name)) for app, name in heading["migrations"]],
            has_same_key=heading["key"] == key_fingerprint(),
        )
    except (StopIteration, LookupError, TypeError, ValueError) as error:
        raise Damaged(_("its heading is incomplete")) from error


def _fill(models: schema.Models, records: Iterator[Any], restored: Restored) -> None:
    models = {label: model for label, model in models.items() if label not in schema.LEFT_OUT}
    if connection.vendor == "postgresql":  # migrations leave those that they add immediate
        with connection.cursor() as cursor:
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")
    try:
        item = next(records)
        while "table" in item:
            item = _fill_table(models, item, records, restored)
        is_whole = item["rows"] == restored.counts
    except (StopIteration, LookupError, TypeError, ValueError, ValidationError) as error:
        raise Damaged(_("its rows are incomplete or malformed")) from error
    if not is_whole:
        raise Damaged(_("it has other numbers of rows than it says"))
    if missing := models.keys() - restored.counts.keys():
        raise _mismatch(min(missing), restored)


def _fill_table(
    models: schema.Models, heading: dict[str, Any], records: Iterator[Any], restored: Restored
) -> Any:
    """Returns the first record after the table's rows."""
    label, columns = heading["table"], heading["columns"]
    if label not in models or rows.fields_of(models[label]).keys() != set(columns):
        raise _mismatch(label, restored)
    model = models[label]
    fields = [rows.fields_of(model)[column] for column in columns]
    with connection.cursor() as cursor:  # a migration may have made rows that the backup has too
        cursor.execute(f"DELETE FROM {schema.quoted_table(model)}")
    restored.counts[label] = 0
    while isinstance(batch := next(records), list):
        if connection.vendor == "postgresql" and (count := rows.replace_nuls(fields, batch)):
            restored.nuls[model._meta.db_table] += count
        rows.insert(model, fields, batch)
        restored.counts[label] += len(batch)
    rows.set_last_id(model, heading["last-id"])
    return batch


def _mismatch(label: str, restored: Restored) -> Refused:
    return Refused(
        _(
            "The backup's table %(table)s is not as its migrations describe it. Nothing was "
            "changed. Restore it with the very copy of Fairhall %(release)s that made it."
        )
        % {"table": label, "release": restored.release}
    )
