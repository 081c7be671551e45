import threading
from concurrent.futures import ThreadPoolExecutor, wait

import pytest

from facloc.work.turns import Turns


@pytest.fixture
def threads():
    with ThreadPoolExecutor(30) as pool:
        yield pool


def draw(turns, is_newcomer, work=lambda: None):
    with turns.page(is_newcomer):
        return work()


def is_held_up(future):
    return not wait([future], 0.1).done


def test_a_newcomer_waits_for_the_page_in_hand_and_a_viewer_who_is_here_does_not(threads):
    turns = Turns(longest_turn=60)
    with turns.page(is_newcomer=True):
        newcomer = threads.submit(draw, turns, True)
        threads.submit(draw, turns, False).result(30)
        assert is_held_up(newcomer)
        with turns.waiting():
            newcomer.result(30)


def test_a_slow_page_keeps_nobody_out_for_long(threads):
    turns = Turns(longest_turn=0.01)
    with turns.page(is_newcomer=True):
        assert threads.submit(draw, turns, True, lambda: "drawn").result(30) == "drawn"


def test_a_crowd_is_drawn_one_at_a_time_even_if_pages_fail(threads):
    turns, drawing = Turns(longest_turn=60), threading.Lock()

    def fail():
        assert drawing.acquire(blocking=False)
        threading.Event().wait(0.002)
        drawing.release()
        raise KeyError

    pages = [threads.submit(draw, turns, True, fail) for _ in range(100)]
    assert all(isinstance(page.exception(30), KeyError) for page in pages)


def test_a_solve_gives_way_until_the_page_is_drawn(threads):
    turns = Turns(longest_turn=60)
    with turns.page(is_newcomer=False):
        turns.give_way()
        solve = threads.submit(turns.give_way)
        assert is_held_up(solve)
    solve.result(30)
