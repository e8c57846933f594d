"""What holds without anybody setting it."""

import pytest
from django.test import Client

from tests.servers import fairhall


def test_the_deployment_check_is_silent_with_an_https_address(tmp_path):
    done = fairhall(tmp_path, "check", "--deploy", FAIRHALL_URL="https://housing.example.edu")
    assert done.stdout + done.stderr == "System check identified no issues (0 silenced).\n"
    assert (tmp_path / "secret-key").stat().st_mode & 0o077 == 0


def test_an_address_with_a_path_is_refused(tmp_path):
    done = fairhall(tmp_path, "check", FAIRHALL_URL="https://example.edu/housing")
    assert (done.returncode, "with no path" in done.stderr) == (1, True)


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
