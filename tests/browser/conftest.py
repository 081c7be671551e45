import os

import pytest
from playwright.sync_api import sync_playwright

from benchmarks.live import CHROMIUM, new_page

# A page lives for seconds and spends half of them compiling Streamlit's scripts. So V8 parses each function once, keeps
# it for the next page in the same process, and optimises none.
V8_FLAGS = "--no-enable-lazy-source-positions --no-flush-bytecode --no-maglev --no-turbofan --min-semi-space-size=64"
FLAGS = ["--disable-gpu", "--enable-unsafe-swiftshader", "--process-per-site", f"--js-flags={V8_FLAGS}"]
FLAGS += ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost"]  # the mock provider asks for a style sheet


@pytest.fixture(scope="session")
def browser():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS) as running:
        yield running


@pytest.fixture(scope="session")
def idle_tab(browser, server):
    """It keeps alive the process that has compiled the shared server's scripts."""
    context = browser.new_context(reduced_motion="reduce")
    context.set_default_timeout(60_000)
    tab = context.new_page()
    tab.goto(f"{server.url}/_stcore/health")
    return tab


def page_beside(tab, width, height):
    """It shares the tab's cached scripts, and has no cookies or storage."""
    tab.context.clear_cookies()
    tab.evaluate("localStorage.clear()")
    page = tab.context.new_page()
    page.set_viewport_size({"width": width, "height": height})
    return page


@pytest.fixture
def visitor(browser, request):
    """Makes new visitors, and checks afterwards that none of them asked for anything off this machine."""
    pages, requests = [], []

    def new(width=1000, height=620):
        if "server" in request.fixturenames and not pages:
            page = page_beside(request.getfixturevalue("idle_tab"), width, height)
        else:
            page = new_page(browser, width, height)
        pages.append(page)
        page.on("request", lambda sent: requests.append(sent.url))
        return page

    yield new
    for page in pages:
        page.close()
    assert [url for url in requests if not url.startswith(("http://localhost:", "data:", "blob:"))] == []
