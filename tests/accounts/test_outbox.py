import socket
import threading
from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.utils import timezone

from accounts import delivery
from accounts.models import Mail
from accounts.outbox import post, resume_delivery, retry
from tests.mail_server import mail_server
from tests.support import work


@pytest.fixture
def server(db, settings):
    with mail_server() as server:
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        yield server


def letters(*names):
    return [Mail(to=f"{name}@example.edu", subject="Rooms", body="A link") for name in names]


def received(server):
    return [message["To"].removesuffix("@example.edu") for message in server.messages]


def states():
    return list(Mail.objects.order_by("pk").values_list("state", flat=True))


def later():
    """Let every pause and lease run out."""
    Mail.objects.update(due_at=timezone.now() - timedelta(seconds=1))
    resume_delivery()
    work()


def test_many_mails_share_a_connection_and_leave_no_body(server):
    post(iter(letters("a", "b", "c")))
    assert server.messages == []
    work()
    assert (received(server), len(set(server.connections))) == (["a", "b", "c"], 1)
    assert server.wait_for("b@example.edu", "A link")["Subject"] == "Rooms"
    assert (
        Mail.objects.filter(state="sent", body="", attempts=1, sent_at__isnull=False).count() == 3
    )


@pytest.mark.sqlite
def test_a_rollback_sends_nothing(server):
    with transaction.atomic():
        post(letters("a"))
        transaction.set_rollback(True)
    later()
    assert (server.messages, states()) == ([], [])


def test_urgent_mail_overtakes_a_batch_that_is_being_sent(server, monkeypatch):
    compose = delivery._message

    def interrupted(mail):
        if mail.to == "a@example.edu":
            post(letters("code"), urgent=True)
        return compose(mail)

    monkeypatch.setattr(delivery, "_message", interrupted)
    post(letters("a", "b", "c"))
    work()
    assert received(server) == ["a", "code", "b", "c"]


@pytest.mark.parametrize("gap", ["\n", "\r\n", "\r", "\x85", "\u2028", "\0", "\x0b"])
def test_a_subject_stays_one_header(server, gap):
    name = "<script> O'Brien " + "李" * 60
    post([Mail(to="a@example.edu", subject=f"{name}{gap}Bcc: b@example.edu", body=f"{name}\n.\nx")])
    work()
    [message] = server.messages
    assert (message["Subject"].strip(), message["Bcc"]) == (f"{name} Bcc: b@example.edu", None)
    assert message.get_content().strip() == f"{name}\n.\nx"


@pytest.mark.parametrize(
    "to", ["", "nobody", "a@x.edu, b@x.edu", "a@x.edu\nBcc: b@x.edu", "é@x.edu"]
)
def test_an_unusable_address_fails_at_once_and_alone(server, to):
    post([Mail(to=to, subject="Rooms"), *letters("b")])
    work()
    assert (states(), received(server)) == (["failed", "sent"], ["b"])
    assert "not a usable e-mail address" in Mail.objects.get(state="failed").error


def test_a_refused_mail_fails_and_can_be_sent_again(server):
    server.refusals["a@example.edu"] = "550 No such user"
    post(letters("a", "b"))
    work()
    assert states() == ["failed", "sent"]
    assert Mail.objects.earliest("pk").error == "The mail server refused it (550 No such user)."
    server.refusals.clear()
    assert retry(Mail.objects.all()) == 1
    work()
    assert received(server) == ["b", "a"]
    assert server.wait_for("a@example.edu", "A link")


@pytest.mark.parametrize("reply", ["452 Mailbox full", "421 Closing"])
def test_a_passing_fault_is_tried_ever_less_often_and_then_given_up(server, reply):
    server.refusals["a@example.edu"] = reply
    post(letters("a", "b"))
    work()
    pauses = []
    while mail := Mail.objects.filter(state="waiting").first():
        assert reply in mail.error
        pauses.append(mail.due_at - timezone.now())
        later()
    assert (len(pauses), pauses) == (delivery.MOST_ATTEMPTS - 1, sorted(pauses))
    assert pauses[-1] > timedelta(hours=1)
    assert (states(), received(server)) == (["failed", "sent"], ["b"])


@pytest.mark.parametrize("fault", ["refused", "Sender not allowed"])
@pytest.mark.sqlite
def test_an_outage_loses_nothing_however_long(server, settings, fault):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        if fault == "refused":
            settings.EMAIL_PORT = deaf.getsockname()[1]
        server.refusals[settings.DEFAULT_FROM_EMAIL] = "550 Sender not allowed"
        post(letters("a", "b"))
        for _ in range(delivery.MOST_ATTEMPTS + 1):
            later()
    assert Mail.objects.filter(state="waiting", attempts=0, error__contains=fault).count() == 2
    settings.EMAIL_PORT, server.refusals = server.port, {}
    later()
    assert received(server) == ["a", "b"]
    assert not Mail.objects.exclude(error="").exists()


def test_a_limit_for_each_connection_delays_nothing(server):
    server.most_per_connection = 2
    post(letters(*"abcde"))
    work()
    assert (sorted(received(server)), len(set(server.connections))) == (list("abcde"), 3)


@pytest.mark.sqlite
def test_the_mail_of_a_dead_worker_is_sent_when_its_lease_ends(server):
    post(letters("a", "b"))
    delivery._claim()
    work()
    assert received(server) == ["b"]
    later()
    assert received(server) == ["b", "a"]


@pytest.mark.sqlite
def test_several_workers_send_each_mail_once(transactional_db, server):
    def worker():
        delivery.send_due_mail()
        connection.close()

    post(letters(*range(60)))
    workers = [threading.Thread(target=worker) for _ in range(4)]
    for thread in workers:
        thread.start()
    for thread in workers:
        thread.join()
    assert sorted(map(int, received(server))) == list(range(60))


def test_a_password_that_smtp_cannot_carry_is_an_outage_with_a_reason(server, monkeypatch):
    monkeypatch.setattr(
        "django.core.mail.backends.smtp.EmailBackend.open", lambda _: "é".encode("ascii")
    )
    post(letters("a"))
    work()
    mail = Mail.objects.get()
    assert (mail.state, mail.attempts, "EMAIL_URL" in mail.error) == ("waiting", 0, True)
