from uuid import uuid4

from django.db.models.functions import Now
from django_tasks_db.models import DBTaskResult

from intake import upload_reading, upload_states, uploads
from intake.leases import MOST_ATTEMPTS
from intake.models import Upload
from tests.support import SMALL, work
from tests.waiting import eventually


def receive(round, officer):
    files = [(f"{name}.csv", text.encode()) for name, text in SMALL.items()]
    return uploads.receive(round, files, officer, "", False)


def at_rest():
    return eventually(Upload.objects.exclude(state__in=upload_states.BUSY).first)


def test_a_worker_is_killed_while_reading(site, empty_round, officer):
    receive(empty_round, officer)
    site.kill_worker_at("after intake.upload_reading.read_files")
    assert Upload.objects.get().state == "waiting"
    site.start("worker")
    assert at_rest().state == "ready"


def test_a_worker_is_killed_while_storing(site, empty_round, officer):
    upload = receive(empty_round, officer)
    work()
    upload.refresh_from_db()
    upload.preview["is_large"] = True
    uploads.submit(upload, upload.preview["digest"], officer)
    site.kill_worker_at("after intake.uploads.apply_plan")
    assert (Upload.objects.get().state, empty_round.applicants.count()) == ("storing", 0)
    site.start("worker")
    assert (at_rest().state, empty_round.applicants.count()) == ("stored", 5)


def test_an_upload_that_kills_every_worker_is_refused(site, empty_round, officer):
    receive(empty_round, officer)
    Upload.objects.update(attempts=MOST_ATTEMPTS - 1)
    site.kill_worker_at("after intake.upload_reading.read_files")
    eventually(Upload.objects.filter(lease_ends__lt=Now()).exists)
    uploads.requeue_abandoned_uploads()
    upload = Upload.objects.get()
    assert upload.state == "refused"
    assert "The worker stopped each time" in str(upload.preview["faults"])


def test_an_upload_whose_task_was_lost_is_read(empty_round, officer):
    receive(empty_round, officer)
    uploads.requeue_abandoned_uploads()
    DBTaskResult.objects.get().delete()
    uploads.requeue_abandoned_uploads()
    work()
    assert Upload.objects.get().state == "ready"


def test_a_worker_that_lost_an_upload_changes_nothing(empty_round, officer, monkeypatch):
    def overtaken(*args, **kwargs):
        Upload.objects.update(lease=uuid4())
        raise ValueError

    monkeypatch.setattr(upload_reading, "read_files", overtaken)
    receive(empty_round, officer)
    work()
    assert Upload.objects.get().state == "waiting"
