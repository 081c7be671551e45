import re

import pytest
from playwright.sync_api import expect

from benchmarks.live import settle

pytestmark = pytest.mark.xdist_group("browser")
US = "case=us-warehouses&reach=643.7376&cover=0.9"
SOON = {"timeout": 60_000}
SPOT_OF = """name => {
  const title = [...document.querySelectorAll('.still img')].map(img => atob(img.src.split(',')[1])).join()
  const marker = title.slice(0, title.indexOf(`)"><title>${name}`)).split('translate(').pop()
  const [x, y, scale] = marker.match(/[\\d.]+/g)
  const [, width, height] = title.match(/width="(\\d+)" height="(\\d+)"/)
  const box = document.querySelector('#deckgl-overlay').getBoundingClientRect()
  return [box.x + (box.width - width) / 2 + +x + 32 * scale, box.y + (box.height - height) / 2 + +y + 32 * scale]
}"""


def test_the_four_questions_of_a_meeting(server, visitor):
    page = visitor(1000, 860, webgl=True)
    page.goto(f"{server.url}/?{US}")
    page.wait_for_selector('[class*="st-key-map_"][data-live]')  # the still map has given way
    settle(page)

    for _ in range(10):  # the map takes a click for a long press if software drawing stalls in the middle of it
        page.mouse.click(*page.evaluate(SPOT_OF, "Dallas"))
        page.wait_for_timeout(1000)
        settle(page)
        if page.locator(".st-key-why").count():
            break
    expect(page.locator(".st-key-why")).to_contain_text(re.compile("Doing without it adds .* would go to"), **SOON)

    page.get_by_role("button", name=re.compile("Hauls reach|busiest site|split")).first.click()
    expect(page.locator(".st-key-changed")).to_contain_text("Against the plan without", **SOON)
    expect(page).to_have_url(re.compile("before="))
    page.get_by_role("button", name="Go back").click()
    expect(page.locator(".st-key-changed")).to_have_count(0, **SOON)

    page.context.close()

    page = visitor(1000, 860)
    page.goto(f"{server.url}/sensitivity?case=us-warehouses")
    expect(page.locator("h1")).to_contain_text("The cheapest network has 6 sites", **SOON)
    expect(page.get_by_text("of demand within")).to_be_visible(**SOON)
    settle(page)
    page.locator(".scatterlayer .point").nth(8).click(force=True)
    expect(page).to_have_url(re.compile("max-sites="), **SOON)
    expect(page.locator(".st-key-changed")).to_contain_text("cost +", **SOON)
