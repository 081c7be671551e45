"""A client for the table service of OSRM, the Open Source Routing Machine."""

import json
import time
from collections.abc import Callable
from contextlib import closing
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from ssl import SSLCertVerificationError
from typing import Any, NamedTuple
from urllib.parse import quote, urlsplit

import numpy as np

from facloc.errors import InputError
from facloc.model.arrays import Floats
from facloc.paths import version

PAUSES = (1.0, 2.0, 4.0, 8.0)  # seconds before each further try
LONGEST_PAUSE = 60.0  # seconds, whatever the server asks for
TIMEOUT = 60.0  # seconds of silence
MOST_BYTES = 10_000_000  # in one answer; a full one has about 50,000
_CONNECTIONS: dict[str, type[HTTPConnection]] = {"http": HTTPConnection, "https": HTTPSConnection}
_PASSING = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)


class RouterError(InputError):
    """The router gave no answer that can be used."""


class TooBigError(RouterError):
    """The request had more points than the router takes at once."""


class Table(NamedTuple):
    """By start and end, NaN where there is no route; and how far each point was moved to reach a road."""

    km: Floats
    minutes: Floats
    start_moved_km: Floats
    end_moved_km: Floats


class _Reply(NamedTuple):
    status: int
    content: bytes
    asked_pause: float


class Router:
    """One server. Requests go straight to it: through no proxy, and after no redirect.

    Raises `InputError` for an address that cannot be a server's.
    """

    def __init__(self, address: str, sleep: Callable[[float], None] = time.sleep) -> None:
        try:
            parts = urlsplit(address.strip())
            self._port = parts.port
            self._host = (parts.hostname or "").encode("idna").decode()
        except ValueError as error:
            raise _bad_address() from error
        has_extras = "@" in parts.netloc or " " in parts.netloc or parts.query
        if parts.scheme not in _CONNECTIONS or not self._host or has_extras:
            raise _bad_address()
        self.name = parts.netloc  # without the path, which may hold a key
        self._connection = _CONNECTIONS[parts.scheme]
        self._path = quote(parts.path.rstrip("/"), safe="/%")
        self._sleep = sleep

    def table(self, starts: Floats, ends: Floats, is_cancelled: Callable[[], bool] = lambda: False) -> Table:
        """The quickest routes between points, each a row of longitude and latitude. Raises `RouterError`."""
        points = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in np.vstack([starts, ends]))
        sources = ";".join(str(number) for number in range(len(starts)))
        destinations = ";".join(str(len(starts) + number) for number in range(len(ends)))
        query = f"sources={sources}&destinations={destinations}&annotations=distance,duration"
        reply = self._insist(f"{self._path}/table/v1/driving/{points}?{query}", is_cancelled)
        return self._understood(reply, (len(starts), len(ends)))

    def _insist(self, target: str, is_cancelled: Callable[[], bool]) -> _Reply:
        """The first reply that another try would not improve on."""
        pauses = iter(PAUSES)
        while True:
            asked_pause = 0.0
            try:
                reply = self._get(target)
            except SSLCertVerificationError as error:
                raise self._error(f"has a certificate that cannot be trusted: {error.verify_message}") from error
            except (OSError, HTTPException) as error:
                trouble = getattr(error, "strerror", None) or "no whole answer came"
            else:
                if reply.status < HTTPStatus.INTERNAL_SERVER_ERROR and reply.status not in _PASSING:
                    return reply
                trouble = f"HTTP status {reply.status}"
                asked_pause = reply.asked_pause
            pause = next(pauses, None)
            if pause is None or is_cancelled():
                raise self._error(f"did not answer in {len(PAUSES) + 1} tries ({trouble})")
            self._sleep(min(max(pause, asked_pause), LONGEST_PAUSE))

    def _get(self, target: str) -> _Reply:
        port = self._port or self._connection.default_port
        with closing(self._connection(self._host, port, timeout=TIMEOUT)) as connection:
            connection.request("GET", target, headers={"User-Agent": f"facloc/{version()}"})
            response = connection.getresponse()
            content = response.read(MOST_BYTES)
            if response.length and len(content) < MOST_BYTES:
                raise HTTPException("The answer was cut short.")
            asked_pause = response.getheader("Retry-After", "")
            return _Reply(response.status, content, float(asked_pause) if asked_pause.isdecimal() else 0.0)

    def _understood(self, reply: _Reply, shape: tuple[int, int]) -> Table:
        answer = _json_object(reply.content)
        code = answer.get("code")
        if code == "TooBig" or reply.status == HTTPStatus.REQUEST_URI_TOO_LONG:
            raise TooBigError(f"The router at {self.name} refuses even {sum(shape)} points at once.")
        if code == "NoTable":
            return Table(np.full(shape, np.nan), np.full(shape, np.nan), np.zeros(shape[0]), np.zeros(shape[1]))
        if code is None:
            raise self._error(f"does not answer as OSRM does (HTTP status {reply.status}). Check its address")
        if code != "Ok":
            said = f"{code}, {answer.get('message', 'with no reason')}"
            raise self._error(f"refused the request: {said[:200].rstrip('.')}")
        try:
            return _table(answer, shape)
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            raise self._error("did not send a distance and a duration for each pair") from error

    def _error(self, what_it_did: str) -> RouterError:
        return RouterError(f"The router at {self.name} {what_it_did}.")


def _bad_address() -> InputError:
    return InputError("The router’s address should be like http://localhost:5000, with no password and no query.")


def _json_object(content: bytes) -> dict[str, Any]:
    """The object in a reply, or an empty one if it holds anything else."""
    try:
        parsed = json.loads(content)
    except (ValueError, RecursionError):
        return {}
    return parsed if isinstance(parsed, dict) else {}


def _table(answer: dict[str, Any], shape: tuple[int, int]) -> Table:
    metres = np.array(answer["distances"], float)
    seconds = np.array(answer["durations"], float)
    if metres.shape != shape or seconds.shape != shape:
        raise ValueError("The table has another shape than was asked for.")
    has_route = np.isfinite(metres) & np.isfinite(seconds)
    return Table(
        km=np.where(has_route, metres.clip(min=0) / 1000, np.nan),
        minutes=np.where(has_route, seconds.clip(min=0) / 60, np.nan),
        start_moved_km=_moved_km(answer["sources"], shape[0]),
        end_moved_km=_moved_km(answer["destinations"], shape[1]),
    )


def _moved_km(waypoints: list[dict[str, Any]], count: int) -> Floats:
    metres = np.array([waypoint.get("distance", 0) for waypoint in waypoints], float)
    return np.nan_to_num(metres.reshape(count)) / 1000
