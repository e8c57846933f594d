import pytest
import requests
from allauth.mfa.totp.internal.auth import TOTP
from django.test import Client
from django.urls import reverse

from accounts.models import User
from tests.accounts.signing_in import signed_in_as
from tests.oidc_provider import CLIENT_ID, CLIENT_SECRET, oidc_provider

ADA = {"email": "Ada@example.edu", "email_verified": True}


@pytest.fixture
def provider(settings, round):
    with oidc_provider() as provider:
        app = {"provider_id": "callback", "client_id": CLIENT_ID, "secret": CLIENT_SECRET}
        app["settings"] = {"server_url": provider.url, "oauth_pkce_enabled": True}
        settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [app]}}
        yield provider


def way_back(client, **query):
    address = client.get(reverse("single_sign_on"), query).url
    for _ in range(2):
        address = requests.get(address, allow_redirects=False, timeout=30).headers["Location"]
    return address


@pytest.mark.parametrize(
    ("claims", "trusting", "admitted"),
    [
        (ADA, False, True),
        (ADA | {"email_verified": "true"}, False, True),
        (ADA | {"email_verified": False}, True, False),
        (ADA | {"email_verified": "false"}, True, False),
        ({"email": "ada@example.edu"}, False, False),
        ({"email": "ada@example.edu"}, True, True),
        ({"email_verified": True}, True, False),
        (ADA | {"email": "stranger@example.edu"}, True, False),
        (ADA | {"sub": "someone else"}, True, False),
    ],
)
def test_only_a_vouched_address_on_a_roster_gets_in(
    client, provider, settings, claims, trusting, admitted
):
    provider.claims, settings.OIDC_TRUST_EMAIL = claims, trusting
    assert client.get(way_back(client)).status_code == (302 if admitted else 403)
    assert [user.email for user in User.objects.all()] == ["ada@example.edu"] * admitted
    assert signed_in_as(client) == User.objects.first()


def test_the_address_may_come_in_the_id_token_alone(client, provider):
    provider.claims, provider.token_claims = {"name": "Ada"}, ADA
    assert client.get(way_back(client, next="/my/?a=1")).url == "/my/?a=1"


@pytest.mark.parametrize("spoiled", [{"aud": "another"}, {"iss": "another"}, {"exp": 1}])
def test_a_token_that_is_not_for_us_is_refused(client, provider, spoiled):
    provider.claims, provider.token_claims = ADA, spoiled
    assert "did not finish" in client.get(way_back(client)).text
    assert signed_in_as(client) is None


def test_the_way_back_works_only_in_the_browser_that_set_out(client, provider):
    provider.claims, other = ADA, Client()
    address = way_back(client)
    assert (other.get(address).status_code, signed_in_as(other)) == (401, None)


def test_staff_are_still_asked_for_their_app(client, provider, officer):
    TOTP.activate(officer, "A" * 32)
    provider.claims = ADA | {"email": officer.email}
    assert client.get(way_back(client)).url == reverse("mfa_authenticate")
    assert signed_in_as(client) is None


def test_a_provider_that_is_down_gets_a_page(client, provider, monkeypatch):
    provider.claims = ADA
    address = way_back(client)
    monkeypatch.setattr("tests.oidc_provider.Handler.do_GET", lambda self: self.answer({}, 503))
    for response in (client.get(address), client.get(reverse("single_sign_on"))):
        assert (response.status_code, "did not finish" in response.text) == (502, True)


def test_without_a_provider_there_is_no_such_way_in(client, db):
    assert "Sign in with" not in client.get(reverse("account_login")).text
    assert client.get(reverse("single_sign_on")).status_code == 404
