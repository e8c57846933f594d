"""A real `fairhall serve` or `fairhall demo`, with its worker, on a free port of loopback."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

FAIRHALL = Path(sys.executable).with_name("fairhall")
EAGER = {"FAIRHALL_SOLVER_NICE": "0"}  # or a run waits for every other test on the machine


@contextmanager
def running(command, folder, *arguments, last_link="Staff", **settings):
    """Yields the links that the command printed, and fails if it logged a traceback."""
    ours = ("DJANGO_", "FAIRHALL_", "DATABASE_URL", "EMAIL_URL")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    environment |= {"FAIRHALL_DATA": str(folder / "data"), **EAGER, **settings}
    call, log = [FAIRHALL, command, "--port", "0", *arguments], folder / "server.log"
    with (
        log.open("w") as errors,
        subprocess.Popen(
            call, env=environment, stdout=subprocess.PIPE, stderr=errors, text=True
        ) as server,
    ):
        try:
            links = {}
            for line in server.stdout:
                who, _, link = line.strip().partition(": ")
                links[who] = link
                if who == last_link:
                    break
            assert last_link in links, log.read_text()
            yield links
        finally:
            server.terminate()
    assert "Traceback" not in log.read_text(), log.read_text()
