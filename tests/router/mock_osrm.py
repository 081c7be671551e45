"""A stand-in for OSRM's table service on loopback. `.ci/check_router.py` uses the real one."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit


def metres(start, end):
    """A degree is 100 km, and going east adds 1 km, so that the two directions differ."""
    return 100_000 * (abs(start[0] - end[0]) + abs(start[1] - end[1])) + (1000 if end[0] > start[0] else 0)


class MockOsrm(HTTPServer):
    """Points are (longitude, latitude), and a kilometre takes two minutes."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.paths = []
        self.sizes = []  # of the tables that were sent, in points
        self.most_points = 100
        self.metres = metres
        self.islands = set()
        self.moved_metres = {}
        self.replies = []  # (status, content, headers) for the next requests; None answers as usual
        self.on_request = lambda: None

    def reply(self, path):
        self.paths.append(path)
        self.on_request()
        if self.replies and (reply := self.replies.pop(0)):
            return reply
        parts = urlsplit(path)
        points = [tuple(map(float, point.split(","))) for point in parts.path.rpartition("/")[2].split(";")]
        if len(points) > self.most_points:
            return 400, '{"code": "TooBig", "message": "Too many table coordinates"}', {}
        self.sizes.append(len(points))
        query = parse_qs(parts.query)
        starts, ends = ([points[int(n)] for n in query[side][0].split(";")] for side in ("sources", "destinations"))
        distances = [[None if {a, b} & self.islands else self.metres(a, b) for b in ends] for a in starts]
        answer = {
            "code": "Ok",
            "distances": distances,
            "durations": [[length and length * 0.12 for length in row] for row in distances],
            "sources": [{"distance": self.moved_metres.get(point, 5)} for point in starts],
            "destinations": [{"distance": self.moved_metres.get(point, 5)} for point in ends],
        }
        return 200, json.dumps(answer), {}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        status, content, headers = self.server.reply(self.path)
        self.send_response(status)
        for name, value in ({"Content-Length": len(content)} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content.encode())

    def log_message(self, *_):
        pass


@contextmanager
def serving():
    with MockOsrm() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
