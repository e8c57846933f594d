from datetime import timedelta

from accounts.links import sign_in_link
from accounts.models import Role
from tests.support import url
from trail.recording import Topic, record


def test_the_audit_trail_fits_a_phone(live_server, settings, visit, officer):
    settings.PUBLIC_URL, officer.role = live_server.url, Role.ADMIN
    officer.save()
    told = "Confirmed an upload (rooms, students, preferences, friends)"
    record(officer, Topic.UPLOAD, told, colleague=officer)
    admin = visit(360)
    admin.sign_in(sign_in_link(officer, timedelta(days=1)))
    admin.page.goto(live_server.url + url("trail"))
    admin.sees("Nobody can change it")
    assert admin.page.evaluate("document.documentElement.scrollWidth") <= 360
    entries = admin.page.get_by_role("region", name="Entries")
    assert entries.evaluate("box => box.scrollWidth <= box.clientWidth")
