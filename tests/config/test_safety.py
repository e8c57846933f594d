"""What holds without anybody setting it."""

import os
import subprocess

import pytest
from django.test import Client

from operations.request_limits import LARGEST_FORM
from tests.servers import FAIRHALL
from tests.support import url


def fairhall(folder, *arguments, **settings):
    clean = {k: v for k, v in os.environ.items() if not k.startswith(("DJANGO_", "DATABASE_URL"))}
    environment = clean | {"FAIRHALL_DATA": str(folder), **settings}
    return subprocess.run([FAIRHALL, *arguments], env=environment, capture_output=True, text=True)


def test_the_deployment_check_is_silent_with_an_https_address(tmp_path):
    done = fairhall(tmp_path, "check", "--deploy", FAIRHALL_URL="https://housing.example.edu")
    assert done.stdout + done.stderr == "System check identified no issues (0 silenced).\n"
    assert (tmp_path / "secret-key").stat().st_mode & 0o077 == 0


def test_an_address_with_a_path_is_refused(tmp_path):
    done = fairhall(tmp_path, "check", FAIRHALL_URL="https://example.edu/housing")
    assert (done.returncode, "with no path" in done.stderr) == (1, True)


def test_only_those_who_upload_may_send_much(staff, empty_round):
    large = {"text": "x" * LARGEST_FORM}
    refusal = Client().post("/account/sign-in/", large)
    assert (refusal.status_code, "4 MB at a time" in refusal.text) == (413, True)
    assert staff.post(url("upload", empty_round), large).status_code != 413


@pytest.mark.parametrize(
    ("path", "host", "status"),
    [("/nowhere/", "testserver", 404), ("/", "other.example", 400), ("/", "testserver", 500)],
)
def test_errors_get_a_styled_page_and_no_details(officer, monkeypatch, path, host, status):
    client = Client(raise_request_exception=False, headers={"host": host})
    client.force_login(officer)
    monkeypatch.setattr("office.views.rounds.Term", None)
    page = client.get(path)
    assert (page.status_code, "fairhall.css" in page.text) == (status, True)
    assert "Traceback" not in page.text


def test_a_nul_character_reaches_no_database(staff, round):
    assert staff.get(url("search"), {"q": "a\0b"}).status_code == 400
    assert staff.post(url("take", round), {"source": "a\0b"}).status_code == 400
