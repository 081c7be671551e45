import re

import pytest
from playwright.sync_api import expect

from tests.browser.waiting import SOON, finish_drawing

pytestmark = pytest.mark.xdist_group("browser")
US = "case=us-warehouses&reach=643.7376&cover=0.9&moves=30"


def test_the_four_questions_of_a_meeting(server, visitor):
    page = visitor(1000, 860)
    page.goto(f"{server.url}/?{US}")
    page.locator('.marker[data-place="Dallas"]').click()
    expect(page.locator(".st-key-why")).to_contain_text(re.compile("Doing without it adds .* would go to"), **SOON)

    page.get_by_role("button", name=re.compile("Hauls reach|busiest site|split")).first.click()
    expect(page.locator(".st-key-changed")).to_contain_text("Against the plan without", **SOON)
    expect(page).to_have_url(re.compile("before="))
    page.get_by_role("button", name="Go back").click()
    expect(page.locator(".st-key-changed")).to_have_count(0, **SOON)

    page.goto(f"{server.url}/sensitivity?case=us-warehouses&moves=30")
    expect(page.locator("h1")).to_contain_text("The cheapest network has 6 sites", **SOON)
    expect(page.get_by_text("of demand within")).to_be_visible(**SOON)
    finish_drawing(page)
    page.locator(".scatterlayer .point").nth(8).click(force=True)
    expect(page).to_have_url(re.compile("max-sites="), **SOON)
    expect(page.locator(".st-key-changed")).to_contain_text("cost +", **SOON)
