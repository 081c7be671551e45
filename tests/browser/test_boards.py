import re

import pytest
from playwright.sync_api import expect

from benchmarks.live import Server, settle

pytestmark = pytest.mark.xdist_group("browser")


def save(page, name):
    page.get_by_role("button", name="Save").first.click()
    page.get_by_label("Name", exact=True).fill(name)
    page.get_by_role("button", name="Save to the board").click()
    expect(page.get_by_text(f"Saved “{name}”")).to_be_visible(timeout=60_000)
    settle(page)


def test_two_saved_scenarios_are_compared_in_a_new_browser_after_the_server_is_killed(home, visitor):
    with Server(home) as server:
        page = visitor()
        page.goto(f"{server.url}/costs?freight=2&moves=30")  # no map, which is slow to draw in software
        settle(page)
        save(page, "Dear fuel")
        page.get_by_text("20%", exact=True).click()
        expect(page.locator("h1")).to_contain_text("Of 4.2", timeout=60_000)
        settle(page)
        save(page, "Growth")
        board = re.search(r"board=(\w+)", page.url)[1]
        page.close()
    with Server(home) as server:
        page = visitor()
        page.goto(f"{server.url}/compare?board={board}")
        expect(page.locator("h1")).to_contain_text("“Growth” costs", timeout=60_000)
        settle(page)
        page.get_by_role("combobox", name="Look closely at the change from").click()
        page.get_by_role("option", name="Dear fuel").click()
        expect(page.locator("h1")).to_contain_text("more than “Dear fuel”", timeout=60_000)
