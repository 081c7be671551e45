"""What a viewer waits for, timed in a browser."""

import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Page

from benchmarks.live import Server, chromium, new_page, settle
from benchmarks.report import row, table

# From the key press until the headline numbers have changed, the page is complete and a frame is drawn.
_STOPWATCH = """() => { window.waited = new Promise(done => {
  const figures = () => [...document.querySelectorAll('[data-testid=stMetric]')].map(e => e.textContent).join()
  const idle = () => document.querySelector('[data-test-script-state=notRunning]')
  const before = figures()
  document.addEventListener('keydown', () => {
    const start = performance.now()
    const changed = () => figures() && figures() !== before && idle()
    const look = () => requestAnimationFrame(changed() ? () => done(performance.now() - start) : look)
    look()
  }, {once: true, capture: true})
}) }"""


def slide(page: Page, key: str) -> float:
    """Seconds from one step of the capture slider to the new page."""
    page.get_by_role("slider").first.focus()
    page.evaluate(_STOPWATCH)
    page.keyboard.press(key)
    seconds = float(page.evaluate("window.waited")) / 1000
    settle(page)
    return seconds


def dashboard(_: Path) -> None:
    """From a step of the capture slider to the new map; the median of seven."""
    with tempfile.TemporaryDirectory() as home, Server(Path(home)) as server, chromium() as browser:
        page = new_page(browser)
        page.goto(server.url)
        settle(page)
        table("Scenario", "Median", "Slowest")
        for name, key in (("New", "ArrowRight"), ("Cached", "ArrowLeft")):
            seconds = [slide(page, key) for _ in range(7)]
            row(name, f"{statistics.median(seconds):.2f} s", f"{max(seconds):.2f} s")
