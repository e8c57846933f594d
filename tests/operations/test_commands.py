"""An administrator's slip ends in its remedy, never in a traceback."""

import socket
import subprocess
import sys
import threading

import pytest
from django.core.management import CommandError, call_command, load_command_class
from django.db import OperationalError, connection
from django.db.migrations.recorder import MigrationRecorder

from operations import child_processes, serving
from operations.management.commands import worker
from operations.migrating import is_up_to_date, up_to_date
from tests.mail_server import mail_server
from tests.servers import fairhall

COMMANDS = ["backup", "demo", "invite", "reset_authenticator", "restore", "serve", "worker"]


def test_a_test_mail_says_how_it_went(settings, capsys):
    with pytest.raises(CommandError, match="Set EMAIL_URL"):
        call_command("sendtestemail", "ada@example.edu")
    settings.HAS_MAIL_SERVER = True
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    with mail_server() as server:
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        call_command("sendtestemail", "ada@example.edu")
        assert server.wait_for("ada@example.edu") and "took a message" in capsys.readouterr().out
        server.refusals["cy@example.edu"] = "550 No such user"
        with pytest.raises(CommandError, match="No such user"):
            call_command("sendtestemail", "cy@example.edu")


def test_a_database_that_cannot_be_opened_is_named(tmp_path):
    done = fairhall(tmp_path, "serve", "--port", "0", DATABASE_URL=f"sqlite:///{tmp_path}/no/file")
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert f"Cannot use {tmp_path}/no/file" in done.stderr


def test_a_port_that_cannot_be_had_has_a_remedy():
    with socket.create_server(("127.0.0.1", 0)) as other:  # noqa: SIM117
        with pytest.raises(CommandError, match="Another program has that port"):
            serving.listen(*other.getsockname())
    with pytest.raises(CommandError, match="from 0 to 65535"):
        serving.listen("127.0.0.1", 70_000)


@pytest.mark.parametrize("name", COMMANDS)
def test_help_leaves_out_djangos_own_options(name):
    told = load_command_class("operations", name).create_parser("fairhall", name).format_help()
    assert "--pythonpath" not in told


def test_an_older_release_leaves_a_newer_database_alone(db):
    MigrationRecorder(connection).record_applied("rounds", "9999_later")
    with pytest.raises(CommandError, match="A later release"), up_to_date():
        pass


def test_an_invitation_is_the_only_standard_output(db, capsys, monkeypatch):
    monkeypatch.setattr("operations.migrating.call_command", lambda *_, **__: None)
    call_command("invite", "Ada@example.edu", role="viewer")
    said = capsys.readouterr()
    assert said.out.startswith("Staff: http") and said.out.count("\n") == 1
    assert "within three days" in said.err


def test_a_missing_migration_is_noticed(db):
    assert is_up_to_date()
    MigrationRecorder(connection).migration_qs.filter(app="trail").delete()
    assert not is_up_to_date()


def test_a_worker_waits_for_its_database_and_says_why_once(db, monkeypatch, caplog):
    states = iter([OperationalError("refused"), False, False, True])

    def look():
        if isinstance(state := next(states), Exception):
            raise state
        return state

    monkeypatch.setattr(worker, "is_up_to_date", look)
    monkeypatch.setattr(worker, "SECONDS_AFTER_ERROR", 0)
    monkeypatch.setattr(connection, "close", lambda: None)
    worker._wait_for_database()
    away, unmigrated = caplog.messages
    assert "refused" in away and "fairhall serve" in unmigrated


def test_a_child_that_dies_or_cannot_start_is_tried_again(monkeypatch, caplog):
    start, tries, is_back = subprocess.Popen, [], threading.Event()

    def start_at_the_second_try(command, **options):
        tries.append(command)
        if len(tries) == 1:
            raise OSError("Cannot allocate memory")
        if len(tries) == 3:
            is_back.set()
        return start([sys.executable, "-S", "-c", "raise SystemExit(3)"], **options)

    monkeypatch.setattr(child_processes.subprocess, "Popen", start_at_the_second_try)
    monkeypatch.setattr(child_processes, "SECONDS_BETWEEN_STARTS", 0)
    with child_processes.kept_running(["worker"]):
        assert is_back.wait(60)
    assert "Cannot allocate memory" in caplog.messages[0] and "status 3" in caplog.messages[1]
