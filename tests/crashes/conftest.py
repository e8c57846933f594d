import sys
from contextlib import closing

import pytest
from django.conf import settings

from tests.crashes.site import Site
from tests.databases import connected_to


@pytest.fixture
def database_url(request):
    return request.getfixturevalue(getattr(request, "param", "postgresql") + "_url")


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
