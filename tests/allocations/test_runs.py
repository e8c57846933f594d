import json
import multiprocessing
import shlex
from datetime import timedelta
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.utils import timezone

from allocations import execution
from allocations.models import Revision, Run
from allocations.runs import cancel_run, start_run
from allocations.solver import Progress, compute, compute_in_child
from fairhall.cli import main
from intake.leases import MOST_ATTEMPTS
from rounds.models import Round
from tests.support import places, solve, store, url, work


def expire(run):
    ended = timezone.now() - timedelta(minutes=1)
    Run.objects.filter(pk=run.pk).update(state="running", lease_ends=ended)


def after_first_progress(monkeypatch, interfere):
    def news(request):
        for item in compute_in_child(request):
            yield item
            if isinstance(item, Progress):
                interfere()

    monkeypatch.setattr(execution, "compute_in_child", news)


def test_a_run_works_on_the_data_as_it_was(officer, round):
    run = start_run(round, "captwo", {}, officer)
    store(round, students="student_id,name,priority\n005,Renamed,-1\n")
    work()
    revision = run.revisions.get()
    assert places(revision) == {
        "001": "Elm 1",
        "002": "Elm 1",
        "003": "Oak 1",
        "004": "Oak 1",
        "005": "",
    }
    assert revision.placements.get(place="").name == "Ed"


def test_each_round_has_a_seed_of_its_own(empty_round):
    rounds = [
        Round.objects.create(term=empty_round.term, name=n, kind=empty_round.kind) for n in "abc"
    ]
    assert len({round.seed for round in rounds}) == 3


def test_captwo_is_told_of_a_triple_before_it_runs(staff, round):
    store(round, rooms="room,capacity\nOak 1,3\n")
    page = staff.get(url("runs", round))
    assert "Cannot take this round" in page.text
    assert "Run CapTwo" not in page.text
    form = {"friend_weight": "1", "friends": "mutual", "roommates": "friends", "time_limit": "5"}
    staff.post(
        url("runs", round), {"mechanism": "captwo"} | {f"captwo-{k}": v for k, v in form.items()}
    )
    assert not Run.objects.exists()


def test_a_round_without_rooms_says_so(staff, empty_round):
    assert "This round has no rooms" in staff.get(url("runs", empty_round)).text


def test_a_cancelled_run_never_starts(staff, officer, round):
    run = start_run(round, "captwo", {}, officer)
    assert "was cancelled" in staff.post(url("cancel_run", run), follow=True).text
    work()
    assert not Revision.objects.exists()


def test_cancelling_kills_the_child(officer, round, monkeypatch):
    run = start_run(round, "captwo", {}, officer)
    after_first_progress(monkeypatch, lambda: cancel_run(run, run.author))
    work()
    run.refresh_from_db()
    assert (run.state, run.revisions.count(), multiprocessing.active_children()) == (
        "cancelled",
        0,
        [],
    )


def test_a_child_that_dies_fails_its_run_with_a_reason(officer, round, monkeypatch):
    run = start_run(round, "captwo", {}, officer)
    after_first_progress(monkeypatch, lambda: [c.kill() for c in multiprocessing.active_children()])
    work()
    run.refresh_from_db()
    assert run.state == "failed"
    assert "memory" in run.message


@pytest.mark.sqlite
def test_a_run_that_lost_its_worker_is_taken_up_again(officer, round):
    run = start_run(round, "captwo", {}, officer)
    expire(run)
    execution.requeue_abandoned_runs()
    work()
    assert run.revisions.count() == 1


def test_a_run_is_not_taken_up_for_ever(officer, round):
    run = start_run(round, "captwo", {}, officer)
    Run.objects.update(attempts=MOST_ATTEMPTS)
    expire(run)
    execution.requeue_abandoned_runs()
    assert Run.objects.get().state == "failed"


def test_a_worker_that_lost_its_lease_stores_nothing(officer, round, monkeypatch):
    def slow(request):
        expire(run)
        execution.requeue_abandoned_runs()
        yield compute(request, lambda done, step: None)

    run = start_run(round, "captwo", {}, officer)
    monkeypatch.setattr(execution, "compute_in_child", slow)
    execution.execute(run.pk)
    assert (Run.objects.get().state, Revision.objects.count()) == ("queued", 0)


@pytest.mark.sqlite
def test_a_download_repeats_its_run(staff, officer, round, tmp_path, monkeypatch):
    revision = solve(round, officer, "captwo", friend_weight="0.5")
    ZipFile(BytesIO(staff.get(url("run_file", revision)).content)).extractall(tmp_path)
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split((tmp_path / "repeat.txt").read_text())[1:]) == 0
    first, second = (tmp_path / folder / "assignments.csv" for folder in (".", "again"))
    assert first.read_bytes() == second.read_bytes()
    assert json.loads((tmp_path / "again/report.json").read_text()) == revision.report


def test_a_double_click_starts_one_run(officer, round):
    assert start_run(round, "lottery", {}, officer) == start_run(round, "lottery", {}, officer)
