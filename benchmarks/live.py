"""A real server on loopback and a real browser, for the benchmarks and the browser tests."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.instances import ROOT

_BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")  # the quickest first
CHROMIUM = next(filter(None, map(shutil.which, _BROWSERS)), None)
_IN_SOFTWARE = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-gpu-compositing"]


def free_port() -> int:
    """A port that nothing listens on."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def wait_until_up(url: str, process: subprocess.Popen[bytes]) -> None:
    """Return when the process answers at this address."""
    for _ in range(1800):
        with suppress(OSError):
            urllib.request.urlopen(url, timeout=1).close()
            return
        if process.poll() is not None:
            break
        time.sleep(0.1)
    raise RuntimeError(f"Nothing answers at {url}.")


class Server:
    """`facloc app` with its own data folder, for the length of a `with` block."""

    def __init__(self, home: Path, *flags: str, port: int = 0, command: Sequence[str] = (), **settings: str) -> None:
        self.home, self.port = home, port or free_port()
        self.url = f"http://localhost:{self.port}"
        self._command = [*(command or [sys.executable, "-m", "facloc"]), "app", "--port", str(self.port), *flags]
        self._settings = {
            "FACLOC_HOME": str(home),
            "STREAMLIT_SERVER_HEADLESS": "true",
            "PYTHONPATH": "" if command else str(ROOT),
        } | settings

    def __enter__(self) -> Self:
        self.home.mkdir(exist_ok=True)
        with (self.home / "server.log").open("ab") as log:
            self.process = subprocess.Popen(
                self._command, cwd=self.home, env=os.environ | self._settings, stdout=log, stderr=log
            )
        prefix = self._settings.get("STREAMLIT_SERVER_BASE_URL_PATH", "")
        try:
            wait_until_up(f"{self.url}{prefix}/_stcore/health", self.process)
        except RuntimeError:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()


@contextmanager
def chromium() -> Iterator[Browser]:
    """Headless, drawing maps in software."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=_IN_SOFTWARE)
        yield browser
        browser.close()


def new_page(browser: Browser, width: int = 1366, height: int = 768) -> Page:
    """A visitor who shares nothing with any other."""
    page = browser.new_page(viewport={"width": width, "height": height}, reduced_motion="reduce")
    page.set_default_timeout(60_000)
    return page


def settle(page: Page) -> None:
    """Wait until the page has a headline and has stopped running."""
    page.wait_for_selector("h1")
    for _ in range(2):
        page.wait_for_timeout(300)
        page.wait_for_selector('[data-test-script-state="notRunning"]')
