"""Databases for the servers that tests start. Copying a migrated one is quicker than migrating."""

import shutil
import sys
from contextlib import closing, contextmanager

import environ
import pytest
from django.core.management import call_command
from django.db import connections
from django.urls import get_resolver

from rounds.prepared import Prepared


@contextmanager
def connected_to(url, blocker):
    """Point the models, in every thread, at this database in place of pytest's."""
    usual, usual_settings = connections["default"], connections.settings["default"]
    database = environ.Env.db_url_config(url) | {"CONN_HEALTH_CHECKS": True}
    connections.settings["default"] = usual_settings | {"OPTIONS": {}} | database
    connections["default"] = connections.create_connection("default")
    _forget_prepared_sql()
    try:
        with blocker.unblock(), closing(connections["default"]):
            yield
    finally:
        connections["default"], connections.settings["default"] = usual, usual_settings
        _forget_prepared_sql()


def migrate(url, blocker):
    with connected_to(url, blocker):
        call_command("migrate", verbosity=0)


@pytest.fixture(scope="session")
def sqlite_template(tmp_path_factory, django_db_blocker):
    path = tmp_path_factory.mktemp("template") / "fairhall.sqlite3"
    migrate(f"sqlite:///{path}", django_db_blocker)
    return path


@pytest.fixture(scope="session")
def postgresql_template(postgres, django_db_blocker):
    migrate(url := postgres.new_database(), django_db_blocker)
    return url


@pytest.fixture
def sqlite_url(sqlite_template, tmp_path):
    return f"sqlite:///{shutil.copy(sqlite_template, tmp_path)}"


@pytest.fixture
def postgresql_url(postgres, postgresql_template):
    return postgres.new_database(like=postgresql_template)


def all_prepared():
    assert get_resolver().url_patterns  # which imports every page
    modules = [vars(module) for module in list(sys.modules.values()) if hasattr(module, "__dict__")]
    return {v for names in modules for v in list(names.values()) if type(v) is Prepared}


def _forget_prepared_sql():
    """It is written for one database, as a process of Fairhall never has a second."""
    for prepared in all_prepared():
        vars(prepared).pop("_written", None)
