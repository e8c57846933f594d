"""These walk the URL table, so a new page is covered without being named here."""

import pytest
from django.urls import reverse

from accounts.models import Role, User
from allocations.models import Layout, Offer
from tests.routes import urls
from tests.support import SMALL, publish_now, solve, upload

PUBLIC = {
    "health",
    "sign_in_link",
    "applicant_link",
    "single_sign_on",
    "openid_connect_callback",
    "mfa_authenticate",
    "account_login",
    "account_request_login_code",
    "account_confirm_login_code",
    "account_logout",
    "account_inactive",
}


@pytest.fixture
def addresses(staff, officer, round):
    round.offer_days = 7
    round.save()
    revision = solve(round, officer)
    version = publish_now(revision)
    objects = {
        "terms": round.term_id,
        "rounds": round.pk,
        "uploads": upload(staff, round, students=SMALL["students"]).pk,
        "applicants": round.applicants.first().pk,
        "runs": revision.run_id,
        "results": revision.pk,
        "versions": version.pk,
        "offers": Offer.objects.first().pk,
        "requests": round.applicants.first().move_requests.create().pk,
        "placements": revision.placements.first().pk,
    }
    staff.logout()
    row = round.applicants.first().pk
    return dict(
        urls(
            objects,
            name="students",
            row=row,
            format="csv",
            figure="envious",
            topic="announcement",
            slug="room-rules",
            layout=Layout.objects.create(
                name="Finance", columns=[{"source": "id", "heading": "ID"}]
            ).pk,
        )
    )


def office(addresses):
    return {name: address for name, address in addresses.items() if name.startswith("office:")}


def test_nothing_private_answers_without_sign_in(client, addresses):
    private = {name: address for name, address in addresses.items() if name not in PUBLIC}
    assert len(private) > 30
    for name, address in private.items():
        for response in (client.get(address), client.post(address)):
            assert response.status_code == 302, name
            assert response.url.startswith(reverse("account_login")), name


def test_someone_without_a_role_reaches_no_staff_page(client, addresses):
    client.force_login(User.objects.create(email="ada@example.edu"))
    assert client.get(addresses.pop("office:home")).url == reverse("portal:home")
    for name, address in office(addresses).items():
        assert (client.get(address).status_code, client.post(address).status_code) == (403, 403), (
            name
        )


def test_a_viewer_sees_every_page_and_changes_nothing(client, addresses):
    client.force_login(User.objects.create(email="vi@example.edu", role=Role.VIEWER))
    for name, address in office(addresses).items():
        assert client.get(address, follow=True).status_code in (200, 405), name
        assert client.post(address).status_code == 403, name


def test_an_empty_post_crashes_no_page(client, officer, addresses):
    client.force_login(officer)
    for name, address in office(addresses).items():
        assert client.post(address).status_code in (200, 302), name


def test_an_expired_session_reloads_the_page_instead_of_a_fragment(client, addresses):
    response = client.get(addresses["office:table"], headers={"HX-Request": "true"})
    assert (response.headers["HX-Refresh"], response.content) == ("true", b"")


def test_health_needs_no_sign_in(client, db):
    assert client.get("/healthz").status_code == 200
