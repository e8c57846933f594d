"""A real SMTP server on a free port of loopback."""

import socket
import threading
from contextlib import contextmanager
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller


class Mailbox:
    """`refusals` maps an address, of a recipient or the sender, to the reply that it gets."""

    def __init__(self, port):
        self.port, self.url = port, f"smtp://127.0.0.1:{port}"
        self.messages, self.refusals, self.connections = [], {}, []
        self.most_per_connection = None
        self._arrival = threading.Condition()

    def wait_for(self, to, containing="", timeout=60):
        """The newest message to this address with this text in its subject or body."""

        def find():
            for message in reversed(self.messages):
                text = f"{message['Subject']}\n{message.get_content()}"
                if message["To"].lower() == to.lower() and containing in text:
                    return message
            return None

        with self._arrival:
            message = self._arrival.wait_for(find, timeout)
        assert message, f"No mail to {to} says {containing!r}."
        return message

    async def handle_MAIL(self, server, session, envelope, address, options):
        most = self.most_per_connection
        if most and self.connections.count(session.peer) == most:
            return "421 Too many messages on one connection"
        if address not in self.refusals:
            envelope.mail_from = address
        return self.refusals.get(address, "250 OK")

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address not in self.refusals:
            envelope.rcpt_tos.append(address)
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        content = envelope.content.replace(b"\r\n", b"\n")
        with self._arrival:
            self.connections.append(session.peer)
            self.messages.append(message_from_bytes(content, policy=policy.default))
            self._arrival.notify_all()
        return "250 OK"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def mail_server(port=None):
    mailbox = Mailbox(port or free_port())
    server = Controller(
        mailbox, "127.0.0.1", mailbox.port, server_hostname="localhost", ready_timeout=30
    )
    server.start()
    try:
        yield mailbox
    finally:
        server.stop()
