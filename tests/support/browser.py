"""Real Chromium, kept to loopback.

Import both fixtures: `from tests.support.browser import chromium, tab  # noqa: F401`.
"""

from dataclasses import dataclass, field
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import Page, expect, sync_playwright

from tests.support.system import program

LOOPBACK = ("127.0.0.1", "localhost", "::1")
PATIENCE_MS = 60_000

expect.set_options(timeout=PATIENCE_MS)


@dataclass
class Tab:
    page: Page
    blocked: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    def keep_local(self, route):
        url = urlsplit(route.request.url)
        if url.scheme == "file" or url.hostname in LOOPBACK:
            route.continue_()
        else:
            self.blocked.append(route.request.url)
            route.abort()


# Not for the whole session: while Playwright runs, its event loop gets in asyncio's way.
@pytest.fixture(scope="module")
def chromium():
    path = program("chromium", "chromium-browser", "google-chrome")
    no_lookups = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=[no_lookups])
        yield browser
        browser.close()


@pytest.fixture
def tab(chromium):
    """A fresh page. The test fails if it threw an error or asked for anything beyond loopback."""
    context = chromium.new_context(viewport={"width": 1440, "height": 900})
    context.set_default_timeout(PATIENCE_MS)
    tab = Tab(context.new_page())
    context.route("**/*", tab.keep_local)
    context.on("weberror", lambda failure: tab.errors.append(str(failure.error)))
    yield tab
    context.close()
    assert tab.errors == []
    assert tab.blocked == []
