import os

import pytest

from accounts.models import Role, User
from allocations.solver import compute
from rounds.models import Round, Term
from tests.postgres import postgres  # noqa: F401
from tests.support import SMALL, store


@pytest.fixture
def officer(db):
    return User.objects.create(email="officer@example.edu", name="Olive", role=Role.MANAGER)


@pytest.fixture
def staff(client, officer):
    """A client signed in as a manager."""
    client.force_login(officer)
    return client


@pytest.fixture
def empty_round(db):
    term = Term.objects.create(name="Autumn")
    return Round.objects.create(term=term, name="First-years", kind="shared-rooms", seed=7)


@pytest.fixture
def round(empty_round):
    store(empty_round, **SMALL)
    return empty_round


@pytest.fixture(autouse=True)
def solve_in_this_process(monkeypatch):
    """Starting a child costs seconds, so only the tests of that do it."""
    monkeypatch.setattr("allocations.execution.compute_in_child", _compute_here)


def _compute_here(request):
    yield compute(request, lambda done, step: None)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """`-m database` picks the tests that are worth running again on another database."""
    for item in items:
        uses = {"db", "transactional_db"} & set(item.fixturenames)
        has_its_own = "site" in item.fixturenames
        if (uses or item.get_closest_marker("django_db")) and not has_its_own:
            item.add_marker("database")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI nothing may be left untested for want of a program."""
    report = yield
    is_for_other_database = report.skipped and "SQLite" in report.longrepr[-1]
    if report.skipped and not is_for_other_database and os.environ.get("CI") == "true":
        report.outcome, report.longrepr = "failed", f"Skipped in CI: {report.longrepr[-1]}"
    return report
