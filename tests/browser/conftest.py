import os
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from booktools import chromium
from booktools.notebooks import ROOT
from tests.browser import harness

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def executable():
    if path := chromium.find():
        return path
    if os.environ.get("MCBOOK_REQUIRE_BROWSER"):
        pytest.fail(f"A browser is required, but {chromium.MISSING}", pytrace=False)
    pytest.skip(chromium.MISSING)


# Not for the session: Playwright keeps an event loop running, and tests that execute
# notebooks later in the same process need to start their own.
@pytest.fixture(scope="module")
def browser(executable):
    offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with sync_playwright() as playwright:
        options = {"executable_path": executable, "args": [offline, "--disable-quic"]}
        with playwright.chromium.launch(**options) as browser:
            yield browser


@pytest.fixture(scope="session")
def site(executable):
    """The built book, served on loopback."""
    if reason := harness.why_not_current(ROOT):
        pytest.fail(f"{reason} Run `make book`.", pytrace=False)
    with harness.serve(ROOT / "_build/html") as served:
        yield served


@pytest.fixture
def open_page(browser, site):
    """`open_page("chapters/preface.html", viewport=PHONE)` returns a `harness.Tab`."""
    with ExitStack() as stack:

        def open_page(path, *, site=site, **options):
            return stack.enter_context(harness.visit(browser, site, path, **options))

        yield open_page
