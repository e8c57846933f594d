import os
import signal
import subprocess
from urllib.request import urlopen

import pytest

from tests.mail_server import free_port
from tests.servers import FAIRHALL, environment_for
from tests.waiting import eventually


def answer_while_stopped(process, address):
    process.send_signal(signal.SIGSTOP)
    os.waitpid(process.pid, os.WUNTRACED)
    try:
        return urlopen(address, timeout=2).read()
    except TimeoutError:  # it has yet to start the second, or the second to listen
        process.send_signal(signal.SIGCONT)
        return None


@pytest.mark.skipif(os.name != "posix", reason="processes cannot share a port")
def test_a_second_process_answers_on_the_same_port_and_ends_with_the_first(tmp_path):
    port = free_port()
    command = [FAIRHALL, "serve", "--port", str(port), "--processes", "2"]
    with subprocess.Popen(command, env=environment_for(tmp_path), stdout=subprocess.PIPE) as first:
        try:
            assert b"listening" in first.stdout.readline()
            health = f"http://127.0.0.1:{port}/healthz"
            assert eventually(lambda: answer_while_stopped(first, health)) == b"ok\n"
        finally:
            first.kill()
        first.stdout.read()  # it closes once every child has ended
