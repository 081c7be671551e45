import numpy as np
import pytest

from facloc import InputError
from facloc.router.batches import ask
from facloc.router.osrm import Router
from facloc.solvers.progress import Progress
from tests.router.mock_osrm import metres, serving

SPOTS = np.random.default_rng(0).uniform(0, 9, (400, 2)).round(3)
EVERY_PAIR = np.repeat(np.arange(70), 130), np.tile(np.arange(130), 70)
ONE_PAIR = np.array([0]), np.array([1])


def expected_km(start, end):
    return pytest.approx([metres(SPOTS[a], SPOTS[b]) / 1000 for a, b in zip(start, end, strict=True)])


def test_every_pair_gets_its_own_figures_in_requests_within_the_limit(server, router):
    answers = ask(router, SPOTS, *EVERY_PAIR, progress := Progress())
    assert answers.km == expected_km(*EVERY_PAIR) and answers.minutes == pytest.approx(2 * answers.km)
    assert server.sizes == [100, 100, 80, 100, 70] and progress.fraction == 1


def test_scattered_pairs_are_asked_for_without_the_table_around_them(server, router):
    start, end = np.arange(200), np.arange(200) + 200
    assert ask(router, SPOTS, start, end, Progress()).km == expected_km(start, end)
    assert len(server.paths) == 4


def test_requests_shrink_to_what_the_server_takes_and_stay_so(server, router):
    server.most_points = 30
    assert ask(router, SPOTS, *EVERY_PAIR, Progress()).km == expected_km(*EVERY_PAIR)
    assert len(server.paths) - len(server.sizes) == 2


def test_a_server_that_takes_no_pair_at_all_is_given_up_on(server, router):
    server.most_points = 1
    with pytest.raises(InputError, match="refuses even 2 points"):
        ask(router, SPOTS, *EVERY_PAIR, Progress())


def test_passing_faults_are_waited_out_for_as_long_as_the_server_asks(server, router, pauses):
    cut_short = 200, '{"code": "Ok"', {"Content-Length": 500}
    server.replies = [(503, "", {}), (429, "", {"Retry-After": 7}), cut_short, (429, "", {"Retry-After": 9999})]
    assert ask(router, SPOTS, *ONE_PAIR, Progress()).km == expected_km(*ONE_PAIR)
    assert pauses == [1, 7, 4, 60]


def test_a_server_that_is_gone_is_named(pauses):
    with serving() as server:
        router = Router(server.address, pauses.append)
    with pytest.raises(InputError, match=rf"127.0.0.1:{server.server_port} did not answer in 5 tries"):
        ask(router, SPOTS, *ONE_PAIR, Progress())
    assert pauses == [1, 2, 4, 8]


@pytest.mark.parametrize(
    ("reply", "named"),
    [
        ((200, "<html>Welcome</html>", {}), "does not answer as OSRM does"),
        ((302, "", {"Location": "/elsewhere"}), "HTTP status 302"),
        ((400, '{"code": "NoSegment", "message": "No road"}', {}), "refused the request: NoSegment, No road"),
        ((200, '{"code": "Ok", "durations": [[1]]}', {}), "a distance and a duration for each pair"),
        ((200, '{"code": "Ok", "durations": [[1, 2]], "distances": [[1, 2]]}', {}), "for each pair"),
    ],
)
def test_an_answer_that_will_not_get_better_is_not_asked_for_again(server, router, reply, named):
    server.replies = [reply]
    with pytest.raises(InputError, match=named):
        ask(router, SPOTS, *ONE_PAIR, Progress())
    assert len(server.paths) == 1


@pytest.mark.parametrize("replies", [[], [(503, "", {})]])
def test_cancelling_ends_the_asking(server, router, replies):
    progress = Progress()
    server.on_request, server.replies = progress.cancel, list(replies)
    assert ask(router, SPOTS, *EVERY_PAIR, progress) is None and len(server.paths) == 1


def test_a_path_in_the_address_is_used_but_never_shown(server):
    router = Router(f"{server.address}/key123/")
    ask(router, SPOTS, *ONE_PAIR, Progress())
    assert server.paths[0].startswith("/key123/table/v1/driving/") and "key123" not in router.name


@pytest.mark.parametrize(
    "address", ["", "localhost:5000", "file:///map", "http://", "http://localhost:port", "http://me:secret@localhost"]
)
def test_an_address_that_is_no_server_is_refused_without_being_repeated(address):
    with pytest.raises(InputError, match=r"^The router’s address should be like http://localhost:5000, with no pass"):
        Router(address)
