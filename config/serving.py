"""The web server with its worker, as `serve` and `demo` run them."""

import os
import signal
import socket
import subprocess
import sys
import threading
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.core.wsgi import get_wsgi_application
from waitress.server import BaseWSGIServer, create_server

from config.limits import LARGEST_UPLOAD

LARGEST_REQUEST = 2 * LARGEST_UPLOAD  # up to here, Fairhall's own page says what is wrong


def add_port_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000, help="default: 8000")


def _create_server(*, alone: bool, **where: Any) -> Any:
    return create_server(
        get_wsgi_application(),
        **where,
        threads=8 if alone else 4,  # when all are busy, eight take a quarter more CPU time
        max_request_body_size=LARGEST_REQUEST,
        ident="",
        # Only a proxy can have taken an https request, so one that says nothing is no loop.
        url_scheme="https" if settings.IS_HTTPS else "http",
        trusted_proxy=settings.TRUSTED_PROXY,
        trusted_proxy_headers={"x-forwarded-for", "x-forwarded-proto"},
        # Browsers keep idle connections open. By default, 100 of them shut out everyone else
        # for two minutes. The limit stays under the usual one of 1,024 open files.
        connection_limit=500,
        channel_timeout=15,
        cleanup_interval=5,
    )


def listen(host: str, port: int, processes: int = 1) -> Any:
    """Take the port, so that links can name it before the first request is answered."""
    try:
        server = _create_server(alone=processes == 1, host=host, port=port)
    except (OSError, OverflowError, ValueError) as error:
        raise CommandError(f"Cannot listen on {host}:{port} ({error}). Try --port.") from error
    if not os.environ.get("FAIRHALL_URL"):
        name = "127.0.0.1" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
        settings.PUBLIC_URL = f"http://{name}:{getattr(server, 'effective_port', port)}"
        settings.ALLOWED_HOSTS.append(name)
    return server


def serve(server: Any, processes: int = 1) -> None:
    """Answer requests until interrupted. Further processes take connections from the same port."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    parts = getattr(server, "map", {0: server}).values()  # a name may have several addresses
    sockets = [
        part.socket.fileno() for part in parts if isinstance(part, BaseWSGIServer) and part.socket
    ]
    with ExitStack() as children:
        children.enter_context(_child(["worker", "--until-input-closes"]))
        for _ in range(processes - 1):
            children.enter_context(_child(["serve", "--sockets", *map(str, sockets)], sockets))
        server.run()


def assist(sockets: Sequence[int]) -> None:
    """Answer requests on the parent process's sockets, for as long as it lives."""
    server = _create_server(
        alone=False, sockets=[socket.socket(fileno=number) for number in sockets]
    )
    threading.Thread(target=_interrupt_when_input_closes, daemon=True).start()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    server.run()


def _interrupt_when_input_closes() -> None:
    os.read(sys.stdin.fileno(), 1)
    os.kill(os.getpid(), signal.SIGTERM)


@contextmanager
def _child(arguments: Sequence[str], sockets: Sequence[int] = ()) -> Iterator[None]:
    """Keep a command running. It ends when its standard input closes, so never outlives us."""
    stopping = threading.Event()
    start = "from config.cli import main; main()"
    command = [sys.executable, "-P", "-c", start, *arguments]
    environment = os.environ | {"FAIRHALL_URL": settings.PUBLIC_URL}

    def keep_alive() -> None:
        while not stopping.wait(0.2):
            with subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                env=environment,
                process_group=0,  # out of Ctrl+C's reach, but scheduled with us
                pass_fds=sockets,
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
