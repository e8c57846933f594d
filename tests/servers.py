"""Real `fairhall` processes: a command, or a server with its worker on a free port of loopback."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

FAIRHALL = Path(sys.executable).with_name("fairhall")
EAGER = {"FAIRHALL_SOLVER_NICE": "0"}  # or a run waits for every other test on the machine


def environment_for(data_folder, **settings):
    """It has none of the settings of the tests themselves."""
    ours = ("DJANGO_", "FAIRHALL_", "DATABASE_URL", "EMAIL_URL")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return inherited | {"FAIRHALL_DATA": str(data_folder), **settings}


def fairhall(data_folder, *arguments, **settings):
    environment = environment_for(data_folder, **settings)
    return subprocess.run([FAIRHALL, *arguments], env=environment, capture_output=True, text=True)


@contextmanager
def running(command, folder, *arguments, last_link="Staff", **settings):
    """Yields the links that the command printed, and fails if it logged a traceback."""
    environment = environment_for(folder / "data", **EAGER | settings)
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
