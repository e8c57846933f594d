from datetime import timedelta

from allauth.mfa.totp.internal.auth import TOTP
from playwright.sync_api import expect

from accounts.links import sign_in_link
from tests.accounts.signing_in import CODE, app_code
from tests.mail_server import mail_server
from tests.oidc_provider import oidc_provider

OFFICER = "officer@example.edu"


def expects_status(visitor, status):
    """Chromium reports a page's own status as a console error."""
    [error] = visitor.errors
    assert str(status) in error
    visitor.errors.clear()


def enter_app_code(visitor, code):
    visitor.sees("Enter the code from your app")
    visitor.fill("Code", code)
    visitor.press("Sign in")
    expect(visitor.page.get_by_role("link", name="Olive")).to_be_visible()


def add_app(visitor):
    """Returns the app's secret and a recovery code."""
    visitor.follow("Olive")
    visitor.sees("Authenticator app")
    visitor.follow("Add an authenticator app")
    visitor.sees("Scan this")
    assert visitor.page.get_by_alt_text("QR code").evaluate("image => image.naturalWidth")
    secret = visitor.page.locator("code").inner_text()
    visitor.fill("Authenticator code", app_code(secret))
    visitor.press("Add the app")
    visitor.sees("shown only once")
    return secret, visitor.page.locator("code").first.inner_text()


def test_staff_add_an_app_and_sign_in_by_provider_and_by_code(visit, serve):
    with (
        oidc_provider() as provider,
        mail_server() as mail,
        serve(EMAIL_URL=mail.url, **provider.environment) as links,
    ):
        officer = visit(width=360)
        officer.sign_in(links["Staff"])
        officer.fill("Name", "Olive")
        officer.fill("E-mail address", OFFICER)
        officer.press("Save")
        secret, recovery_code = add_app(officer)

        officer.press("Sign out")
        officer.sees("Or enter your university e-mail address")
        officer.follow("Sign in with Campus ID")
        officer.sees("Signing in did not finish")
        expects_status(officer, 401)

        provider.claims = {"email": "stranger@example.edu", "email_verified": True}
        officer.follow("Back to signing in")
        officer.follow("Sign in with Campus ID")
        officer.sees("that address has no access here")
        expects_status(officer, 403)

        provider.claims["email"] = OFFICER
        officer.follow("Get a code by e-mail")
        officer.follow("Sign in with Campus ID")
        enter_app_code(officer, app_code(secret))

        officer.press("Sign out")
        officer.fill("E-mail address", OFFICER)
        officer.press("Send me a code")
        officer.sees("Enter your code")
        officer.fill("Code", CODE.search(mail.wait_for(OFFICER, "Your code").get_content())[0])
        officer.press("Sign in")
        enter_app_code(officer, recovery_code)

        officer.follow("Olive")
        officer.sees("Every sign-in asks")
        officer.follow("Recovery codes")
        officer.sees("You have 9 of 10 left")
        officer.follow("Make new codes")
        officer.sees("will stop working")
        officer.follow("Cancel")
        officer.follow("Remove the app")
        officer.sees("will no longer ask")
        officer.press("Remove the app")
        officer.sees("Add an authenticator app")


def test_the_pages_that_few_people_reach(visit, live_server, officer, settings, monkeypatch):
    settings.PUBLIC_URL = live_server.url
    monkeypatch.setattr("accounts.adapters.FRESH_SECONDS", 0)
    visitor = visit(width=360, color_scheme="dark")
    visitor.page.goto(f"{live_server.url}/link/cut-short/")
    visitor.sees("This link no longer works")
    expects_status(visitor, 410)
    visitor.page.goto(f"{live_server.url}/account/inactive/")
    visitor.sees("You cannot sign in")

    visitor.sign_in(sign_in_link(officer, timedelta(hours=1)))
    visitor.follow("Olive")
    visitor.follow("Add an authenticator app")
    visitor.sees("Sign in again first")
    TOTP.activate(officer, "A" * 32)
    visitor.follow("Cancel")
    visitor.follow("Remove the app")
    visitor.fill("Code", "1")
    visitor.press("Confirm")
    visitor.sees("Incorrect code")
