"""Servers that start at the same moment take turns to set the database up."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.db import connection

ADVISORY_LOCK = int.from_bytes(b"fairhall")
LONGEST_WAIT_SECONDS = 24 * 3600


@contextmanager
def migration_lock() -> Iterator[None]:
    """Either lock ends with its connection, so a server that is killed leaves none behind."""
    if connection.vendor == "sqlite":
        # A second database file is a lock that works on every operating system.
        path = f"{connection.settings_dict['NAME']}.lock"
        with closing(sqlite3.connect(path, timeout=LONGEST_WAIT_SECONDS)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            yield
    else:
        with closing(connection.copy()) as holder, holder.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [ADVISORY_LOCK])
            yield
