from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect

from benchmarks.dashboard import slide
from benchmarks.viewer import Viewer
from tests.browser.waiting import SOON, finish_drawing
from tests.ui.driving import words

pytestmark = pytest.mark.xdist_group("browser")


def test_a_deep_link_to_a_just_started_server_then_a_slider_a_page_change_and_a_colleague(server, visitor):
    page = visitor()
    page.goto(f"{server.url}/costs?capture=0.2&sea=3&moves=30")
    finish_drawing(page)
    expect(page.locator("h1")).to_contain_text("Of 4.2 bn pesos a year")
    expect(page.get_by_test_id("stSidebar")).to_contain_text("Sea-route multiplier")

    page.get_by_role("link", name="Plan").click()
    expect(page.locator("h1")).to_contain_text("meet 20% of demand", **SOON)
    finish_drawing(page)
    assert page.url == f"{server.url}/?capture=0.2&sea=3&moves=30"
    expect(page.locator(".world > .marker").last).to_be_visible()

    slide(page, "ArrowRight")
    expect(page.locator(".st-key-changed")).to_contain_text("Against 20% capture")
    headline = page.locator("h1").inner_text()
    assert "meet 21% of demand for 4.4" in headline and "capture=0.21" in page.url

    with Viewer(server.url) as colleague:
        assert words(colleague.headline(urlsplit(page.url).query)) == headline.replace("\u2060", "")

    listening = {c.laddr.ip for c in psutil.Process(server.process.pid).net_connections() if c.status == "LISTEN"}
    assert listening and listening <= {"127.0.0.1", "::1"}
