import io
import re

import numpy as np
import psutil
import pytest
from PIL import Image
from playwright.sync_api import expect

from benchmarks.dashboard import slide
from benchmarks.live import settle
from facloc.figures import palette

pytestmark = pytest.mark.xdist_group("browser")


def pixels_of(page, colour):
    """Where the map has this colour, once it has."""
    for _ in range(40):
        picture = Image.open(io.BytesIO(page.locator('[class*="st-key-map_"]').first.screenshot())).convert("RGB")
        found = np.argwhere(np.abs(np.asarray(picture, int) - palette.rgba(colour)[:3]).sum(axis=2) < 12)
        if len(found) > 200:
            return found
        page.wait_for_timeout(250)
    raise AssertionError(f"the map never showed {colour}")


def test_a_deep_link_to_a_just_started_server_then_a_slider_a_page_change_and_a_colleague(server, visitor):
    page = visitor()
    page.goto(f"{server.url}/costs?capture=0.2&sea=3")
    settle(page)
    expect(page.locator("h1")).to_contain_text("Of 4.2 bn pesos a year")
    expect(page.get_by_test_id("stSidebar")).to_contain_text("Sea-route multiplier")

    page.get_by_role("link", name="Plan").click()
    expect(page.locator("h1")).to_contain_text("meet 20% of demand", timeout=60_000)
    settle(page)
    assert page.url == f"{server.url}/?capture=0.2&sea=3"
    pixels_of(page, palette.BLUE)  # there is no WebGL, so this is the still map
    pixels_of(page, palette.LIGHT.abroad)

    slide(page, "ArrowRight")
    expect(page.locator(".st-key-changed")).to_contain_text("Against 20% capture")
    headline = page.locator("h1").inner_text()
    assert "meet 21% of demand for 4.4" in headline and "capture=0.21" in page.url

    colleague = visitor()
    colleague.goto(page.url)
    expect(colleague.locator("h1")).to_have_text(headline, timeout=60_000)

    listening = {c.laddr.ip for c in psutil.Process(server.process.pid).net_connections() if c.status == "LISTEN"}
    assert listening and listening <= {"127.0.0.1", "::1"}


def test_clicking_a_zone_picks_its_place(server, visitor):
    page = visitor(webgl=True)
    page.goto(f"{server.url}/zones")
    page.wait_for_selector("[data-live]")
    settle(page)
    dots = pixels_of(page, palette.BLUE)
    y, x = dots[len(dots) // 8]
    for _ in range(10):  # the map takes a click for a long press if software drawing stalls in the middle of it
        page.get_by_test_id("stDeckGlJsonChart").click(position={"x": int(x), "y": int(y)})
        settle(page)
        if "place=" in page.url:
            break
    expect(page.get_by_text("Supplied by", exact=True)).to_be_visible(timeout=60_000)
    expect(page).to_have_url(re.compile("place="))
    expect(page.get_by_role("button", name="Clear selection")).to_have_count(0, timeout=60_000)  # so it is not dimmed
