import os

import pytest

from benchmarks.live import CHROMIUM, Server, chromium, new_page

NO_WEBGL = """{
  const usual = HTMLCanvasElement.prototype.getContext
  HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
    return kind.startsWith("webgl") ? null : usual.call(this, kind, ...rest)
  }
}"""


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

    def new(width=1000, height=620, webgl=False):  # maps are slow to draw in software, and more so when large
        pages.append(page := new_page(browser, width, height))
        page.add_init_script("" if webgl else NO_WEBGL)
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
