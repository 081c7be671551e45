import os

import pytest

from benchmarks.live import CHROMIUM, Server, chromium, new_page


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    with chromium() as running:
        yield running


@pytest.fixture
def visitor(browser):
    """Makes new visitors, and checks afterwards that none of them asked for anything off this machine."""
    pages, requests = [], []

    def new(**size):
        pages.append(page := new_page(browser, **size))
        page.on("request", lambda request: requests.append(request.url))
        return page

    yield new
    for page in pages:
        page.context.close()
    assert [url for url in requests if not url.startswith(("http://localhost:", "data:", "blob:"))] == []


@pytest.fixture
def server(browser, home):
    with Server(home) as running:
        yield running
