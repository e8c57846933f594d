"""The steps of signing in, for a test client."""

import re
import time

from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value
from django.core import mail
from django.urls import reverse

from accounts.models import User
from tests.support import work

CODE = re.compile(r"^[A-Z0-9-]{6,}$", re.MULTILINE)


def signed_in_as(client):
    return User.objects.filter(pk=client.session.get("_auth_user_id")).first()


def ask_for_code(client, email):
    client.post(reverse("account_login"), {"email": email})
    work()
    assert mail.outbox[-1].to == [email.lower()]
    return CODE.search(mail.outbox[-1].body)[0]


def enter_code(client, code, **options):
    return client.post(reverse("account_confirm_login_code"), {"code": code}, **options)


def sign_in_by_code(client, email):
    return enter_code(client, ask_for_code(client, email))


def app_code(secret, steps_ahead=0):
    return format_hotp_value(hotp_value(secret, int(time.time()) // 30 + steps_ahead))
