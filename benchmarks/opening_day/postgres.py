"""A PostgreSQL server of the benchmark's own, with its default settings: every commit is synced."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory


def programs() -> Path | None:
    """Where the server's programs are, if they and the driver are installed."""
    if not (find_spec("psycopg") and shutil.which("pg_config")):
        return None
    folder = Path(subprocess.check_output(["pg_config", "--bindir"], text=True).strip())
    return folder if (folder / "initdb").exists() else None


@contextmanager
def private_server(programs: Path) -> Iterator[str]:
    """Its DATABASE_URL. It is reached by a Unix socket, as in docs/operating/deploy.md."""
    owner = "postgres" if os.geteuid() == 0 else None  # initdb refuses root
    with TemporaryDirectory(prefix="fairhall-postgres-") as folder:

        def call(program: str, *arguments: str) -> None:
            command = [str(programs / program), "-D", "data", *arguments]
            subprocess.run(command, check=True, cwd=folder, user=owner, stdout=subprocess.DEVNULL)

        if owner:
            shutil.chown(folder, owner)
        call("initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale=C.UTF-8", "-N")
        options = f"-c listen_addresses='' -c unix_socket_directories={folder}"
        call("pg_ctl", "-l", "log", "-w", "-o", options, "start")
        try:
            yield f"postgres://postgres@/postgres?host={folder}"
        finally:
            call("pg_ctl", "-m", "fast", "stop")
