from datetime import timedelta

from django.contrib.sessions.models import Session
from django.core.cache import cache
from django.db import connection
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from accounts.models import Mail
from accounts.outbox import deliver
from allocations.models import Run
from allocations.runs import start_run
from operations.pruning import prune
from tests.support import work
from tests.waiting import eventually


def test_a_failing_periodic_job_starves_no_other(site):
    with connection.cursor() as cursor:
        cursor.execute("DROP TABLE allocations_run CASCADE")
    worker = site.start("worker")
    worker.until(lambda: "The worker met an error" in worker.log)
    Mail.objects.create(to="ada@example.edu", subject="No task knows of this")
    eventually(Mail.objects.filter(state="sent").exists)


def test_only_what_has_served_is_pruned(site):
    now, day = timezone.now(), timedelta(days=1)
    stays = {("READY", None), ("RUNNING", 1), ("FAILED", 1), ("SUCCESSFUL", 0)}
    for status, age in stays | {("RUNNING", 8), ("FAILED", 8), ("SUCCESSFUL", 1)}:
        then = None if age is None else now - age * day
        task = DBTaskResult.objects.filter(pk=deliver.enqueue().id)
        task.update(status=status, started_at=then, finished_at=then, return_value=age)
    for key, days in {"ended": -1, "open": 1}.items():
        Session.objects.create(session_key=key, expire_date=now + days * day)
        cache.set(key, 1, days * day.total_seconds())
    prune()
    assert set(DBTaskResult.objects.values_list("status", "return_value")) == stays
    assert Session.objects.get().session_key == "open"
    with connection.cursor() as cursor:
        cursor.execute("SELECT cache_key FROM cache")
        assert cursor.fetchall() == [(cache.make_key("open"),)]


def test_a_result_that_cannot_be_stored_fails_its_run_once(round, officer, monkeypatch):
    monkeypatch.setattr("allocations.execution.store_revision", lambda *_: 1 / 0)
    start_run(round, "lottery", {}, officer)
    work()
    run = Run.objects.get()
    assert (run.state, run.attempts, "log has details" in run.message) == ("failed", 1, True)
