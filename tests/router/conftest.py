import pytest

from facloc.router.osrm import Router
from tests.router.mock_osrm import serving


@pytest.fixture
def server():
    with serving() as server:
        yield server


@pytest.fixture
def pauses():
    return []


@pytest.fixture
def router(server, pauses):
    return Router(server.address, sleep=pauses.append)
