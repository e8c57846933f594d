"""What counts as an empty database, and clearing one."""

from django.db import connection
from django.utils.translation import gettext as _

from accounts.models import Role
from operations.backups import schema
from operations.backups.files import Refused

BOOKKEEPING = {"django_migrations", "cache"}  # tables without a model
# Migrating and serving fill these, though nobody has stored anything.
INCIDENTAL = {
    "auth.permission",
    "contenttypes.contenttype",
    "django_tasks_database.dbtaskresult",
    *schema.LEFT_OUT,
}


def require_empty() -> None:
    if found := _first_thing_stored():
        raise Refused(
            _(
                "Cannot restore into %(database)s: it is not empty (%(found)s). Nothing was "
                "changed. Point FAIRHALL_DATA at a new folder, or DATABASE_URL at a new database."
            )
            % {"database": schema.describe_database(), "found": found}
        )


def clear() -> None:
    """Drop the tables of an empty database, as they may be newer than the backup's.

    Call it in a transaction.
    """
    if not (tables := connection.introspection.table_names()):
        return
    names = list(map(connection.ops.quote_name, tables))
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(f"LOCK TABLE {', '.join(names)}")
            names = [", ".join(names)]  # they refer to each other, so must go together
        require_empty()  # now that nobody else can write
        for name in names:
            cursor.execute(f"DROP TABLE {name}")


def _first_thing_stored() -> str | None:
    if not (tables := set(connection.introspection.table_names())):
        return None
    models = schema.stored_models()
    if foreign := tables - BOOKKEEPING - {model._meta.db_table for model in models.values()}:
        return _("it has the table %(table)s, which is not Fairhall's") % {"table": min(foreign)}
    for label, model in models.items():
        stored = model._base_manager.all()
        if label == "accounts.user":  # `serve` makes this one before anybody has come
            stored = stored.exclude(role=Role.ADMIN, email=None)
        if label not in INCIDENTAL and stored.exists():
            return _("%(table)s has rows") % {"table": model._meta.db_table}
    return None
