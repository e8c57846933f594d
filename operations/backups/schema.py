"""The tables as a set of migrations leaves them, which may be older than today's models."""

from collections.abc import Iterable
from pathlib import Path

from django.db import connection
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState
from django.db.models import Model
from django.utils.translation import gettext as _

Key = tuple[str, str]  # of a migration: its app and its name
Models = dict[str, type[Model]]  # by label

LEFT_OUT = {"sessions.session"}  # whoever reads a backup must not be able to sign in with it


def applied_migrations() -> list[Key]:
    if _is_missing_file():  # connecting would make it
        return []
    return sorted(MigrationRecorder(connection).applied_migrations())


def unknown_among(migrations: Iterable[Key]) -> list[str]:
    on_disk = MigrationLoader(None).disk_migrations
    known = {*on_disk, *(tuple(key) for one in on_disk.values() for key in one.replaces)}
    return [".".join(key) for key in migrations if key not in known]


def stored_models() -> Models:
    """The models of the database as it stands."""
    executor = MigrationExecutor(connection)
    state = ProjectState(real_apps=executor.loader.unmigrated_apps)
    for migration in _applied_in_order(executor):
        migration.mutate_state(state, preserve=False)
    return _with_tables(state)


def build(migrations: Iterable[Key]) -> Models:
    """In a database without tables, apply just these migrations."""
    # Django chooses between a squashed migration and its parts by what is recorded as applied.
    recorder = MigrationRecorder(connection)
    recorder.ensure_schema()
    recorder.migration_qs.bulk_create(recorder.Migration(app=a, name=n) for a, n in migrations)
    executor = MigrationExecutor(connection)
    plan = [(migration, False) for migration in _applied_in_order(executor)]
    recorder.flush()
    executor.loader.applied_migrations = {}
    return _with_tables(executor.migrate([], plan))


def describe_database() -> str:
    name = connection.settings_dict["NAME"]
    return (
        str(name)
        if connection.vendor == "sqlite"
        else _('the PostgreSQL database "%(name)s"') % {"name": name}
    )


def quoted_table(model: type[Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def _is_missing_file() -> bool:
    return connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).exists()


def _applied_in_order(executor: MigrationExecutor) -> list[Migration]:
    loader = executor.loader
    plan = executor.migration_plan(loader.graph.leaf_nodes(), clean_start=True)
    return [
        step
        for step, _backwards in plan
        if (step.app_label, step.name) in loader.applied_migrations
    ]


def _with_tables(state: ProjectState) -> Models:
    models = state.apps.get_models(include_auto_created=True)
    own = (model for model in models if model._meta.managed and not model._meta.proxy)
    return dict(sorted((model._meta.label_lower, model) for model in own))
