"""The real server, without a browser."""

from urllib.parse import parse_qsl
from urllib.request import urlopen

import pytest

from benchmarks.live import Server
from benchmarks.room import crowd, solves
from benchmarks.viewer import Viewer
from tests.ui.driving import open_app, words
from tests.ui.test_secret_files import SIGN_IN, UNRELATED, write


def test_a_room_causes_one_solve_and_a_server_killed_in_a_solve_keeps_its_cache(home, monkeypatch):
    slow = "capture=0.16&single-source=1&moves=30&chains=1"  # a usual one can end before its progress is shown
    with Server(home) as server:
        [headline] = set(crowd(server.url, ["capture=0.15"] * 12))
        assert "meet 15% of demand" in headline and solves(server) == 1
        with Viewer(server.url) as viewer:
            viewer.ask(slow)
            viewer.elements(until="progress")
            server.process.kill()
    with monkeypatch.context() as unable:  # this process takes the place of a new server
        unable.setattr("facloc.solvers.solve.METHODS", {})
        assert words(open_app(capture="0.15", moves=None).title[0]) == words(headline)
    assert "meet 16% of demand" in words(open_app(**dict(parse_qsl(slow))).title[0])


@pytest.mark.xdist_group("browser")
def test_a_download_arrives_though_pages_are_redrawn_around_the_click(server):
    with Viewer(server.url) as viewer, Viewer(server.url) as colleague:
        viewer.headline("")
        on_screen = viewer.downloads["PowerPoint slides"]
        viewer.headline("")
        path = viewer.press(on_screen)
        assert path
        for _ in range(3):
            colleague.headline("", "costs")
        with urlopen(server.url + path) as file:
            assert file.read(2) == b"PK"


def says(server, words):
    with Viewer(server.url) as viewer:
        return viewer.headline("").startswith(words)


def test_named_secrets_guard_a_server_started_beside_others_even_when_they_break_or_go(home):
    write(home, {".streamlit/secrets.toml": UNRELATED, "named.toml": SIGN_IN})
    named = home / "named.toml"
    with Server(home, STREAMLIT_SECRETS_FILES=str(named)) as server:
        assert says(server, "Sign in to facloc")
        log = (home / "server.log").read_text()
        assert "Sign-in is on, for example.com." in log and "restart" not in log
        for change in (lambda: named.write_text(UNRELATED), lambda: named.write_text("[auth"), named.unlink):
            change()
            assert says(server, "Sign-in is not set up properly")
            named.write_text(SIGN_IN)
            assert says(server, "Sign in to facloc")
