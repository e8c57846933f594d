"""A private PostgreSQL server on a free port of loopback.

`python -m tests.postgres COMMAND...` runs a command with DATABASE_URL pointing at such a server.
"""

import itertools
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

import pytest


def programs():
    """The folder of the server's programs, which Debian keeps off the PATH."""
    if initdb := shutil.which("initdb"):
        return Path(initdb).resolve().parent
    found = Path("/usr/lib/postgresql").glob("*/bin/initdb")
    return max((path.parent for path in found), key=lambda p: float(p.parts[-2]), default=None)


class Postgres:
    def __init__(self, folder):
        self.folder, self._numbers = folder, itertools.count(1)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self._owner = {}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            self._owner = {"user": "postgres", "group": "postgres", "extra_groups": []}
            shutil.chown(folder, "postgres")
        locale = "C.UTF-8" if sys.platform == "linux" else "en_US.UTF-8"
        self._call("initdb", "-U", "postgres", "-A", "trust", "--locale", locale, "--no-sync")
        with (folder / "data/postgresql.conf").open("a") as settings:
            settings.write(
                f"port = {self.port}\nlisten_addresses = '127.0.0.1'\n"
                "unix_socket_directories = ''\nfsync = off\n"
                # It cannot see a test's rows, and would have queries planned for empty tables.
                "autovacuum = off\n"
            )

    def new_database(self, like="template1"):
        """The DATABASE_URL of a fresh database: empty, or a copy of the one at the URL `like`."""
        name, template = f"fairhall_{next(self._numbers)}", like.rpartition("/")[2]
        server = ["-h", "127.0.0.1", "-p", str(self.port), "-U", "postgres"]
        self._call("createdb", *server, "--template", template, name)
        return f"postgres://postgres@127.0.0.1:{self.port}/{name}"

    @property
    def is_running(self):
        return (self.folder / "data/postmaster.pid").exists()

    def start(self):
        if not self.is_running:
            self._call("pg_ctl", "start", "--wait", "--log", "server.log")

    def stop(self, mode="fast"):
        """The mode `immediate` is a crash: the next start recovers from the write-ahead log."""
        if self.is_running:
            self._call("pg_ctl", "stop", "--wait", "--mode", mode)

    def _call(self, program, *arguments):
        done = subprocess.run(
            [programs() / program, *arguments],
            env={"PGDATA": str(self.folder / "data"), "PATH": os.defpath, "LC_ALL": "C"},
            cwd=self.folder,
            capture_output=True,
            text=True,
            **self._owner,
        )
        assert done.returncode == 0, done.stdout + done.stderr


@contextmanager
def postgres_server():
    with tempfile.TemporaryDirectory(prefix="fairhall-postgres-") as folder:
        server = Postgres(Path(folder))
        try:
            server.start()
            yield server
        finally:
            server.stop("immediate")


@pytest.fixture(scope="session")
def postgres():
    """A test that stops the server must start it again."""
    if not (programs() and find_spec("psycopg")):
        pytest.skip("PostgreSQL or psycopg is not installed.")
    with postgres_server() as server:
        yield server


if __name__ == "__main__":
    with postgres_server() as server:
        sys.exit(
            subprocess.call(sys.argv[1:], env=os.environ | {"DATABASE_URL": server.new_database()})
        )
