import os
import signal
import subprocess
import sys
import time
from urllib.request import urlopen

import pytest

from benchmarks.measuring import CHECKOUT
from benchmarks.opening_day import campus
from benchmarks.opening_day.plan import LOOPBACK, free_port
from benchmarks.opening_day.student import Student
from benchmarks.opening_day.suite import percentile
from tests.support import SMALL, store


def test_the_percentile_is_one_of_the_values():
    values = list(range(100, 0, -1))
    assert [percentile(values, share) for share in (0.5, 0.95, 1)] == [50, 95, 100]


def test_an_acknowledged_answer_that_differs_counts_as_lost(empty_round):
    store(empty_round, rooms=SMALL["rooms"], students=SMALL["students"])
    empty_round.applicants.get(identity__code="001").preferences.create(choice="North", rank=1)

    def lost(rank, acknowledged=True):
        typed = {"choices": {"North": rank}, "friends": [], "habits": {}}
        student = Student("001", "", "", typed=typed, acknowledged=acknowledged)
        return campus.lost_answers(empty_round, [student])

    assert (lost(1), lost(2), lost(2, acknowledged=False)) == (0, 1, 0)


@pytest.mark.skipif(os.name != "posix", reason="processes cannot share a port")
def test_a_second_process_answers_on_the_same_port_and_ends_with_the_first(tmp_path):
    port = free_port()
    command = [sys.executable, "-m", "fairhall", "serve", "--port", str(port), "--processes", "2"]
    own = {"FAIRHALL_DATA": str(tmp_path), "DJANGO_SETTINGS_MODULE": "config.settings"}
    environment = os.environ | own | {"DATABASE_URL": "", "FAIRHALL_URL": ""}
    with subprocess.Popen(command, cwd=CHECKOUT, env=environment, stdout=subprocess.PIPE) as first:
        try:
            assert b"listening" in first.stdout.readline()
            time.sleep(1.5)  # it starts its children
            first.send_signal(signal.SIGSTOP)
            assert urlopen(f"http://{LOOPBACK}:{port}/healthz", timeout=30).read() == b"ok\n"
        finally:
            first.kill()
        first.stdout.read()  # it closes once every child has ended
