import os

import pytest

from benchmarks.live import CHROMIUM, Server, chromium, new_page


@pytest.fixture(scope="session")
def browser():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH")
    with chromium() as running:
        yield running


@pytest.fixture
def visitor(browser):
    """Makes new visitors, and checks afterwards that none of them asked for anything off this machine."""
    pages, requests = [], []

    def new(width=1000, height=620):
        pages.append(page := new_page(browser, width, height))
        page.on("request", lambda request: requests.append(request.url))
        return page

    yield new
    for page in pages:
        page.context.close()
    assert [url for url in requests if not url.startswith(("http://localhost:", "data:", "blob:"))] == []


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """Shared, since starting one takes seconds. The test of a server that has just started is the first to use it."""
    with Server(tmp_path_factory.mktemp("home")) as running:
        yield running
