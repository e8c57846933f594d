import sys
from contextlib import closing, contextmanager

import environ
import pytest
from django.conf import settings
from django.core.management import call_command
from django.db import connections

from tests.crashes.site import Site


@contextmanager
def connected_to(url, blocker):
    """Point the models, in every thread, at this database in place of pytest's."""
    usual, usual_settings = connections["default"], connections.settings["default"]
    database = environ.Env.db_url_config(url) | {"CONN_HEALTH_CHECKS": True}
    connections.settings["default"] = usual_settings | {"OPTIONS": {}} | database
    connections["default"] = connections.create_connection("default")
    try:
        with blocker.unblock(), closing(connections["default"]):
            yield
    finally:
        connections["default"], connections.settings["default"] = usual, usual_settings


@pytest.fixture(scope="session")
def template(postgres, django_db_blocker):
    """A migrated database, since copying one is quicker than migrating."""
    url = postgres.new_database()
    with connected_to(url, django_db_blocker):
        call_command("migrate", verbosity=0)
    return url


@pytest.fixture
def database_url(request, tmp_path, django_db_blocker):
    if getattr(request, "param", "postgresql") == "sqlite":
        url = f"sqlite:///{tmp_path}/site.sqlite3"
        with connected_to(url, django_db_blocker):
            call_command("migrate", verbosity=0)
        return url
    postgres, template = map(request.getfixturevalue, ["postgres", "template"])
    return postgres.new_database(like=template)


@pytest.fixture
def site(database_url, tmp_path, django_db_blocker):
    if sys.platform != "linux":
        pytest.skip("The crash tests need Linux.")
    site = Site(tmp_path, DATABASE_URL=database_url, FAIRHALL_SECRET_KEY=settings.SECRET_KEY)
    with connected_to(database_url, django_db_blocker), closing(site):
        yield site


@pytest.fixture
def db(site):
    """So that `round` and the other usual fixtures commit their rows to the site's database."""


@pytest.fixture(autouse=True)
def _django_db_helper():
    """pytest-django would wrap a test that uses `db` in a transaction of its own database."""
