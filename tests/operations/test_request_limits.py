from django.test import Client

from operations.request_limits import LARGEST_FORM
from tests.support import url


def test_only_those_who_upload_may_send_much(staff, empty_round):
    large = {"text": "x" * LARGEST_FORM}
    refusal = Client().post("/account/sign-in/", large)
    assert (refusal.status_code, "4 MB at a time" in refusal.text) == (413, True)
    assert staff.post(url("upload", empty_round), large).status_code != 413


def test_a_nul_character_reaches_no_database(staff, round):
    assert staff.get(url("search"), {"q": "a\0b"}).status_code == 400
    assert staff.post(url("take", round), {"source": "a\0b"}).status_code == 400
