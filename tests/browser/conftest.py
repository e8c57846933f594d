import shutil

import pytest
from playwright.sync_api import expect

from tests.browser.visitor import Visitor

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)

expect.set_options(timeout=60_000)  # a page may be waiting for a worker on a busy machine


@pytest.fixture(scope="session")
def browser_type_launch_args(browser_type_launch_args):
    if CHROMIUM is None:
        pytest.skip("Browser tests need Chromium, and there is no `chromium` on the PATH.")
    quiet = ["background-networking", "component-update", "sync", "quic"]
    flags = ["--no-first-run", *(f"--disable-{feature}" for feature in quiet)]
    return {**browser_type_launch_args, "executable_path": CHROMIUM, "args": flags}


@pytest.fixture
def visit(browser):
    """Opens a browser of its own for each visitor. Any console error fails the test."""
    visitors = []

    def open_browser(width=1280, **options):
        context = browser.new_context(viewport={"width": width, "height": 800}, **options)
        visitors.append(Visitor(context.new_page()))
        return visitors[-1]

    yield open_browser
    for visitor in visitors:
        visitor.page.context.close()
    assert [error for visitor in visitors for error in visitor.errors] == []
