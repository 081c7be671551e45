import re

import pytest
from playwright.sync_api import expect

from benchmarks.live import Server
from tests.browser.waiting import SOON, finish_drawing
from tests.samples import DATA
from tests.ui.driving import open_app, words

pytestmark = pytest.mark.xdist_group("browser")


def save(page, name):
    page.get_by_role("button", name="Save").first.click()
    page.get_by_label("Name", exact=True).fill(name)
    page.get_by_role("button", name="Save to the board").click()
    expect(page.get_by_text(f"Saved “{name}”")).to_be_visible(**SOON)
    finish_drawing(page)


def test_two_scenarios_saved_on_a_server_s_own_case_are_compared_after_it_is_killed(home, visitor):
    with Server(home, str(DATA / "spain")) as server:
        page = visitor()
        page.goto(f"{server.url}/costs?freight=2")
        finish_drawing(page)
        save(page, "Dear fuel")
        page.get_by_text("20%", exact=True).click()
        expect(page).to_have_url(re.compile("capture=0.2"), **SOON)
        finish_drawing(page)
        save(page, "Growth")
        board = re.search(r"board=(\w+)", page.url)[1]
        page.close()
    elsewhere = open_app("compare", board=board, moves=None)  # in this process, which has only the server's folder
    assert re.match("“Growth” costs .* EUR a year more", words(elsewhere.title[0]))
