import subprocess
import sys

import pytest
from playwright.sync_api import expect

from benchmarks.live import Server, free_port, new_page, wait_until_up
from tests.browser.waiting import SOON

pytestmark = pytest.mark.xdist_group("browser")

SECRETS = """
[auth]
redirect_uri = "http://localhost:{port}/oauth2callback"
cookie_secret = "only-for-this-test-0123456789abcdef"
client_id = "facloc"
client_secret = "secret"
server_metadata_url = "{provider}"

[facloc]
allowed = ["example.com"]
trust_unverified = true
"""


@pytest.fixture
def provider():
    port = free_port()
    process = subprocess.Popen(
        [sys.executable, "-m", "oidc_provider_mock", "--port", str(port)], stderr=subprocess.DEVNULL
    )
    try:
        wait_until_up(url := f"http://localhost:{port}/.well-known/openid-configuration", process)
        yield url
    finally:
        process.kill()
        process.wait()


def sign_in(page, url, email):
    page.context.clear_cookies()
    page.goto(url)
    expect(page.locator("h1")).to_have_text("Sign in to facloc", **SOON)
    expect(page.get_by_test_id("stSidebar")).to_have_count(0)
    page.get_by_role("button", name="Sign in").click()
    page.locator("input[name=sub]").fill(email)
    page.get_by_role("button", name="Authorize").click()


def test_a_deep_link_to_a_just_started_server_asks_for_sign_in_and_then_opens(browser, home, provider):
    (home / ".streamlit").mkdir(parents=True)
    (home / ".streamlit" / "secrets.toml").write_text(SECRETS.format(port=(port := free_port()), provider=provider))
    with Server(home, port=port) as server, new_page(browser, 1000, 620) as page:
        sign_in(page, f"{server.url}/costs?capture=0.2&moves=30", "planner@example.com")
        expect(page.locator("h1")).to_contain_text("Of 4.2 bn pesos", **SOON)
        sign_in(page, f"{server.url}/data", "planner@example.org")
        expect(page.locator("h1")).to_have_text("This account has no access", **SOON)
