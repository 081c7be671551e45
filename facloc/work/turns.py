"""The order in which a server draws pages."""

import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

LONGEST_TURN = 0.3  # seconds for which a page may keep others waiting


class Turns:
    """Those who are here already go first. Newcomers come in one at a time; they and the solves give way.

    Python runs one thread at a time, so a hundred pages drawn at once would each take as long as all of them.
    """

    def __init__(self, longest_turn: float = LONGEST_TURN) -> None:
        self._longest_turn, self._lock = longest_turn, threading.Lock()
        self._drawing: dict[int, bool] = {}  # by thread: whether it is a newcomer's
        self._waiting: deque[threading.Event] = deque()
        self._next_in = self._pause_ends = self._next_pause = 0.0
        self._pause_is_over = threading.Event()

    @contextmanager
    def page(self, is_newcomer: bool) -> Iterator[None]:
        """For as long as this thread draws."""
        self._enter(is_newcomer)
        try:
            yield
        finally:
            self._leave()

    @contextmanager
    def waiting(self) -> Iterator[None]:
        """For as long as this thread's page waits for something else."""
        is_newcomer = self._leave()
        yield
        if is_newcomer is not None:
            self._enter(is_newcomer)

    def give_way(self) -> None:
        """Pause, unless this thread's page goes first. Each pause is followed by as long without one."""
        if (seconds := self._pause_ends - time.monotonic()) > 0 and self._drawing.get(threading.get_ident(), True):
            self._pause_is_over.wait(seconds)

    def _enter(self, is_newcomer: bool) -> None:
        if is_newcomer:
            self._wait_in_line()
        with self._lock:
            self._drawing[threading.get_ident()], now = is_newcomer, time.monotonic()
            if is_newcomer:
                self._waiting.popleft()
                self._next_in = now + self._longest_turn * len(self._drawing)
                self._call_next()
            elif now > self._next_pause:
                self._pause_ends, self._next_pause = now + self._longest_turn, now + 2 * self._longest_turn
                self._pause_is_over.clear()

    def _wait_in_line(self) -> None:
        with self._lock:
            self._waiting.append(call := threading.Event())
        while True:
            with self._lock:
                call.clear()
                is_first, seconds = self._waiting[0] is call, self._next_in - time.monotonic()
                if is_first and (seconds <= 0 or not self._drawing):
                    return
            call.wait(seconds if is_first else None)

    def _leave(self) -> bool | None:
        with self._lock:
            was_newcomer = self._drawing.pop(threading.get_ident(), None)
            if all(self._drawing.values()) and (unused := self._pause_ends - time.monotonic()) > 0:
                self._pause_ends, self._next_pause = 0, self._next_pause - 2 * unused
                self._pause_is_over.set()
            self._call_next()
            return was_newcomer

    def _call_next(self) -> None:
        if self._waiting:
            self._waiting[0].set()
