"""Holds whole pages to axe and to the width of a phone, at the least cost."""

from urllib.parse import urlsplit

from axe_playwright_python.base import AXE_SCRIPT
from django.test import Client
from django.urls import resolve, reverse
from playwright.sync_api import expect

from tests.browser.axe import AXE, FORMS_WITHOUT_ACTION, OVERFLOW, parts_of, passed_parts

PHONE = 360
LOOKS = {"light": 1280, "dark": PHONE}
# The rules whose verdict depends on colour or width. A page's second look needs no others.
VISUAL = ["color-contrast", "link-in-text-block", "scrollable-region-focusable", "target-size"]
CSRF_TOKEN = "x" * 32
LATE_PARTS = "[hx-trigger=load]"

# Unlike a navigation, this keeps the window, so axe is compiled once. The page's scripts still run.
LOAD = """async ([path, post]) => {
    const answer = await fetch(path, post ? {method: "POST", body: new URLSearchParams(post)} : {});
    const html = await answer.text();
    history.replaceState(null, "", answer.url);
    document.open();
    const loaded = new Promise(done => addEventListener("load", done));
    document.write(html);
    document.close();
    await loaded;
    return {status: answer.status, redirected: answer.redirected};
}"""


class Inspector:
    """Pages take turns at the two looks. One with a template not met before gets both."""

    def __init__(self, page, site):
        self.page, self.site = page, site
        self._rendered, self._address = set(), ""
        self.start_afresh()
        page.on("pageerror", lambda error: self.faults.append(f"{page.url} {error}"))
        page.on("console", self._note_error)
        page.goto(site + reverse("account_inactive"))  # for its origin and its security policy
        page.evaluate(AXE_SCRIPT)

    def start_afresh(self):
        """So that no test depends on which came before it."""
        self.folders = ("",)  # of the templates that must be seen in both looks
        self.routes, self.faults = set(), []
        self._looks, self._seen = list(LOOKS), set()
        self._turn()
        self.page.context.clear_cookies()
        self._set_cookie("csrftoken", CSRF_TOKEN)

    def note_template(self, template, **_):
        self._rendered.add(template.name or "")

    def become(self, user):
        client = Client()
        client.force_login(user)
        self.take_session(client)

    def take_session(self, client):
        self._set_cookie("sessionid", client.cookies["sessionid"].value)

    def open(self, address, status=200, post=None):
        """The address itself must answer, with this status and with no redirect."""
        path = urlsplit(address)._replace(scheme="", netloc="").geturl()
        self._address = self.site + path
        self._rendered.clear()
        if post is not None:
            post = {"csrfmiddlewaretoken": CSRF_TOKEN} | post
        answer = self.page.evaluate(LOAD, [path, post])
        assert answer == {"status": status, "redirected": False}, path
        expect(self.page.locator(LATE_PARTS)).to_have_count(0)
        self._inspect(path)
        if status == 200:
            self.routes.add(resolve(urlsplit(path).path).view_name)

    def _inspect(self, path):
        new = {name for name in self._rendered - self._seen if name.startswith(self.folders)}
        self._seen |= new
        if self.page.locator(FORMS_WITHOUT_ACTION).count():
            self.faults.append(f"{path} has a form without an action")
        self._run_axe(path)
        self._measure(path)
        self._turn()
        self._measure(path)
        if new:
            self._run_axe(path, runOnly=VISUAL)

    def _turn(self):
        self._looks.reverse()
        self.page.emulate_media(color_scheme=self._looks[0])
        self.page.set_viewport_size({"width": LOOKS[self._looks[0]], "height": 800})

    def _run_axe(self, path, **options):
        found = self.page.evaluate(AXE, {"rules": {"target-size": {"enabled": True}}, **options})
        self.faults += [f"{path} ({self._looks[0]}) {fault}" for fault in found]
        if not self.faults:
            passed_parts.update(parts_of(self.page))

    def _measure(self, path):
        if (excess := self.page.evaluate(OVERFLOW)) > 0:
            self.faults.append(f"{path} ({self._looks[0]}) is {excess} px wider than the screen")

    def _note_error(self, said):
        """Chromium reports a page's own status as an error, and `open` has checked that."""
        is_status = said.location["url"] == self._address and "status of" in said.text
        if said.type == "error" and not is_status:
            self.faults.append(f"{self.page.url} {said.text}")

    def _set_cookie(self, name, value):
        self.page.context.add_cookies([{"name": name, "value": value, "url": self.site}])
