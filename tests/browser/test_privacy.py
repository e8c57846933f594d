from datetime import timedelta

from accounts.links import sign_in_link
from accounts.models import Role
from tests.privacy.campus import end
from tests.support import publish_now, solve, url, work


def test_an_administrator_exports_erases_and_anonymises(
    live_server, settings, visit, officer, round
):
    settings.PUBLIC_URL, officer.role = live_server.url, Role.ADMIN
    officer.save()
    publish_now(solve(round, officer))
    end(round.term)
    admin = visit(360)
    admin.sign_in(sign_in_link(officer, timedelta(days=1)))
    admin.page.goto(live_server.url + url("privacy"))
    admin.fill("ID, name or e-mail address", "emile")
    admin.press("Search")
    admin.sees("emile@example.edu")
    admin.follow("Émile")
    admin.sees("On record")
    with admin.page.expect_download() as download:
        admin.press("Export their data")
    assert "Elm 1" in download.value.path().read_text()
    admin.follow("Erase…")
    admin.sees("This cannot be undone")
    admin.fill("Their ID", "002")
    admin.press("Erase for good")
    admin.sees("Their personal data is erased")
    admin.page.goto(live_server.url + url("anonymise_term", round.term))
    admin.sees("It has 5 applicants")
    admin.fill("The term’s name", "Autumn")
    admin.press("Anonymise for good")
    admin.sees("Being anonymised")
    work()
    admin.page.reload()
    admin.sees("Anonymised on")
