from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.db import connection
from django.utils import timezone

from tests.support import url


def test_an_expired_session_signs_nobody_in(staff):
    assert staff.get(url("home")).status_code == 200
    Session.objects.update(expire_date=timezone.now() - timedelta(seconds=1))
    assert staff.get(url("home")).status_code == 302


@pytest.mark.sqlite
def test_a_damaged_cookie_signs_nobody_in(staff, settings):
    for key in (r'"abcd\000efgh"', "é" * 32, "%s'" * 2000, "short"):
        cookie = f"{settings.SESSION_COOKIE_NAME}={key}"
        assert staff.get(url("home"), HTTP_COOKIE=cookie).status_code == 302


def test_a_deactivated_user_is_signed_out(staff, officer):
    officer.is_active = False
    officer.save()
    assert staff.get(url("home")).status_code == 302


def test_postgresql_plans_the_session_query_once(staff):
    for _ in range(3):
        assert staff.get(url("home")).status_code == 200
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT statement FROM pg_prepared_statements")
            assert any("django_session" in statement for (statement,) in cursor.fetchall())
