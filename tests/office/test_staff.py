import re

import pytest
from django.core.management import call_command
from django.test import Client

from accounts.models import Mail, Role, User
from accounts.staff import first_administrator_link
from tests.support import url


@pytest.fixture
def admin(db):
    client = Client()
    client.user = User.objects.create(email="al@example.edu", name="Al", role=Role.ADMIN)
    client.force_login(client.user)
    return client


def invite(admin, email, role="manager"):
    admin.post(url("staff"), {"email": email, "role": role})
    return re.search(r"http\S+", Mail.objects.latest("pk").body)[0]


def test_an_invitation_signs_a_colleague_in_with_their_role(admin):
    colleague = Client()
    colleague.post(invite(admin, "Vi@example.edu", "viewer"))
    assert colleague.get("/").context["user"].role == Role.VIEWER
    assert "on the staff already" in admin.post(url("staff"), {"email": "vi@example.edu"}).text


def test_removal_ends_every_session_and_link_even_if_they_come_back(admin, staff, officer):
    unused = invite(admin, "new@example.edu")
    for user in (officer, User.objects.get(email="new@example.edu")):
        admin.post(url("member", user), {"remove": ""})
        invite(admin, user.email)
    assert staff.get("/").status_code == 302
    assert Client().get(unused).status_code == 410


def test_a_new_role_holds_from_the_next_request(admin, staff, officer):
    admin.post(url("member", officer), {"role": "viewer"})
    assert staff.post(url("new_term"), {"name": "Spring"}).status_code == 403


@pytest.mark.parametrize("data", [{"remove": ""}, {"role": "viewer"}])
def test_the_last_administrator_stays(admin, data):
    assert "only administrator" in admin.post(url("member", admin.user), data, follow=True).text
    assert User.objects.get().role == Role.ADMIN


def test_the_link_for_a_first_administrator_ends_once_there_is_one(db):
    link = first_administrator_link()
    call_command("invite", "al@example.edu", "--role", "admin")
    assert Client().get(link).status_code == 410


def test_a_first_administrator_without_an_address_stays_too(client, db):
    client.post(first_administrator_link())
    client.post(url("member", User.objects.get()), {"role": "viewer"})
    assert User.objects.get().role == Role.ADMIN
