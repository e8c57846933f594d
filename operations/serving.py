"""The web server with its worker, as `serve` and `demo` run them."""

import errno
import os
import signal
import socket
import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.core.wsgi import get_wsgi_application
from django.utils.translation import gettext as _
from waitress.server import BaseWSGIServer, create_server

from operations.child_processes import kept_running, terminate_when_input_closes
from operations.request_limits import LARGEST_UPLOAD

LARGEST_REQUEST = 2 * LARGEST_UPLOAD  # up to here, Fairhall's own page says what is wrong
LAST_PORT = 65_535
EVERY_ADDRESS = ("0.0.0.0", "::")


def add_port_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000, help="0 takes a free one (default: 8000)")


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
    if not 0 <= port <= LAST_PORT:
        raise CommandError(
            _("--port takes a number from 0 to %(most)s.") % {"most": LAST_PORT}, returncode=2
        )
    try:
        server = _create_server(alone=processes == 1, host=host, port=port)
    except (OSError, ValueError) as error:
        remedy = _remedy_for(error)
        raise CommandError(
            _("Cannot listen on %(host)s:%(port)s. %(remedy)s")
            % {"host": host, "port": port, "remedy": remedy}
        ) from error
    if not os.environ.get("FAIRHALL_URL"):
        name = "127.0.0.1" if host in EVERY_ADDRESS else f"[{host}]" if ":" in host else host
        settings.PUBLIC_URL = f"http://{name}:{getattr(server, 'effective_port', port)}"
        settings.ALLOWED_HOSTS.append(name)
    return server


def _remedy_for(error: Exception) -> str:
    if getattr(error, "errno", None) == errno.EADDRINUSE:
        return _("Another program has that port, perhaps Fairhall. Stop it, or give --port.")
    if isinstance(error, PermissionError):
        return _("This user may not take that port. Give --port a number above 1023.")
    return _("Give --host an address of this machine.")


def serve(server: Any, processes: int = 1) -> None:
    """Answer requests until interrupted. Further processes take connections from the same port."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    parts = getattr(server, "map", {0: server}).values()  # a name may have several addresses
    sockets = [
        part.socket.fileno() for part in parts if isinstance(part, BaseWSGIServer) and part.socket
    ]
    with ExitStack() as children:
        children.enter_context(kept_running(["worker", "--until-input-closes"]))
        for _number in range(processes - 1):
            assistant = ["serve", "--sockets", *map(str, sockets)]
            children.enter_context(kept_running(assistant, sockets))
        server.run()


def assist(sockets: Sequence[int]) -> None:
    """Answer requests on the parent process's sockets, for as long as it lives."""
    server = _create_server(
        alone=False, sockets=[socket.socket(fileno=number) for number in sockets]
    )
    terminate_when_input_closes()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    server.run()
