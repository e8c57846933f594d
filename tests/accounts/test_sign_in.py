import re
from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse

from accounts.links import sign_in_link
from accounts.models import Role, User
from accounts.staff import first_administrator_link
from tests.accounts.signing_in import sign_in_by_code, signed_in_as
from tests.support import work


def invite(email, role="viewer"):
    out = StringIO()
    call_command("invite", email, role=role, stdout=out)
    return out.getvalue().removeprefix("Staff: ").strip()


def test_only_the_button_of_a_link_signs_in(client, officer):
    link = sign_in_link(officer, timedelta(hours=1), once=True)
    assert Client().get(link).status_code == 200  # a mail scanner
    client.get(link)
    assert signed_in_as(client) is None
    client.post(link)
    assert signed_in_as(client) == officer


def test_an_invitation_works_once(transactional_db):
    link, first, second = invite("New@Example.edu"), Client(), Client()
    first.post(link)
    assert (signed_in_as(first).email, signed_in_as(first).role) == ("new@example.edu", "viewer")
    assert second.post(link).status_code == 410
    assert signed_in_as(second) is None


def test_an_invitation_needs_an_address(transactional_db):
    with pytest.raises(CommandError, match="not an e-mail address"):
        invite("nobody")


@pytest.mark.parametrize("spoil", ["expired", "altered", "deactivated", "promoted"])
def test_a_spoiled_link_signs_nobody_in(client, officer, spoil):
    link = sign_in_link(officer, timedelta(hours=-1 if spoil == "expired" else 1))
    changes = {"deactivated": {"is_active": False}, "promoted": {"role": Role.ADMIN}}
    User.objects.update(**changes.get(spoil, {"name": "Olive"}))
    response = client.post(link.replace("/link/", "/link/x") if spoil == "altered" else link)
    assert (response.status_code, signed_in_as(client)) == (410, None)


def test_the_first_administrator_is_asked_for_an_address(client, db):
    assert client.post(first_administrator_link()).url == reverse("profile")
    assert first_administrator_link() is not None
    client.post(reverse("profile"), {"name": "Al", "email": "Al@example.edu"})
    assert first_administrator_link() is None
    assert [(u.email, u.role) for u in User.objects.all()] == [("al@example.edu", "admin")]


def test_a_code_by_mail_signs_in(client, officer):
    assert sign_in_by_code(client, "Officer@example.edu").url == "/"
    assert signed_in_as(client) == officer


def test_an_unknown_address_gets_the_same_page_and_no_mail(officer, mailoutbox):
    def page(email):
        response = Client().post(reverse("account_login"), {"email": email}, follow=True)
        return re.sub(r'value="\w{64}"', "", response.text.replace(email, ""))

    assert page("stranger@example.edu") == page(officer.email)
    work()
    assert [mail.to for mail in mailoutbox] == [[officer.email]]
