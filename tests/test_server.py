"""The real server, without a browser."""

from benchmarks.live import Server
from benchmarks.room import crowd, solves
from benchmarks.viewer import Viewer


def test_a_room_causes_one_solve_and_a_server_killed_in_a_solve_keeps_its_cache(home):
    with Server(home) as server:
        [headline] = set(crowd(server, 20, "capture=0.15"))
        assert "meet 15% of demand" in headline and solves(server) == 1
        with Viewer(server.url) as viewer:
            viewer.ask("capture=0.16")
            viewer.elements(until="progress")
            server.process.kill()
    with Server(home) as server:
        assert crowd(server, 1, "capture=0.15") == [headline] and solves(server) == 1
        assert "meet 16% of demand" in crowd(server, 1, "capture=0.16")[0]
