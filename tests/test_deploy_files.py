import re
from pathlib import Path

import pytest

from operations.request_limits import LARGEST_UPLOAD
from tests.support import url

DEPLOY = Path(__file__).resolve().parents[1] / "deploy"


@pytest.mark.parametrize("route", [("upload", 1), ("audit", 1), ("tool", 1, "age-bands")])
def test_nginx_lets_a_large_file_reach_every_page_that_takes_one(route):
    text = (DEPLOY / "nginx.conf").read_text()
    pattern, megabytes = re.search(
        r"location ~ (\S+) {\s+client_max_body_size (\d+)m", text
    ).groups()
    assert re.search(pattern, url(*route))
    assert int(megabytes) * 2**20 > LARGEST_UPLOAD


def test_nightly_backups_are_named_and_expired_as_backups():
    text = (DEPLOY / "fairhall-backup.service").read_text()
    assert re.findall(r"[)*](\.\w+)", text) == [".backup", ".backup"]
