"""The web server with its worker, as `serve` and `demo` run them."""

import os
import signal
import subprocess
import sys
import threading
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.core.wsgi import get_wsgi_application
from waitress.server import create_server

from config.limits import LARGEST_UPLOAD

LARGEST_REQUEST = 2 * LARGEST_UPLOAD  # up to here, Fairhall's own page says what is wrong


def add_port_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000, help="default: 8000")


def listen(host: str, port: int) -> Any:
    """Take the port, so that links can name it before the first request is answered."""
    try:
        server: Any = create_server(
            get_wsgi_application(),
            host=host,
            port=port,
            threads=8,
            max_request_body_size=LARGEST_REQUEST,
            ident="",
            # Only a proxy can have taken an https request, so one that says nothing is no loop.
            url_scheme="https" if settings.IS_HTTPS else "http",
            trusted_proxy=settings.TRUSTED_PROXY,
            trusted_proxy_headers={"x-forwarded-for", "x-forwarded-proto"},
        )
    except (OSError, OverflowError, ValueError) as error:
        raise CommandError(f"Cannot listen on {host}:{port} ({error}). Try --port.") from error
    if not os.environ.get("FAIRHALL_URL"):
        name = "127.0.0.1" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
        settings.PUBLIC_URL = f"http://{name}:{getattr(server, 'effective_port', port)}"
        settings.ALLOWED_HOSTS.append(name)
    return server


def serve(server: Any) -> None:
    """Answer requests until interrupted."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    with _worker():
        server.run()


@contextmanager
def _worker() -> Iterator[None]:
    """Keep a worker process alive. It ends when its standard input closes, so never outlives us."""
    stopping = threading.Event()
    start = "from config.cli import main; main()"
    command = [sys.executable, "-P", "-c", start, "worker", "--until-input-closes"]
    environment = os.environ | {"FAIRHALL_URL": settings.PUBLIC_URL}

    def keep_alive() -> None:
        while not stopping.wait(0.2):
            with subprocess.Popen(
                command, stdin=subprocess.PIPE, env=environment, start_new_session=True
            ) as process:
                while process.poll() is None and not stopping.wait(1):
                    pass

    keeper = threading.Thread(target=keep_alive)
    keeper.start()
    try:
        yield
    finally:
        stopping.set()
        keeper.join()
