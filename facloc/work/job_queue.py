"""The queue that every solve on a server goes through."""

import logging
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from enum import Enum
from typing import Any, Generic, TypeVar

from facloc.case.case import Case
from facloc.errors import InputError
from facloc.solvers.progress import Progress

Outcome = TypeVar("Outcome")
MOST_WAITING = 40
MOST_SMALL_PLACES, MOST_SMALL_LANES = 2500, 200_000
log = logging.getLogger(__name__)


class Lane(Enum):
    """Kinds of work, each with its own slots so that none waits for another, and a niceness.

    Somebody waits for each, so none is as nice as can be: at 19, any other busy program leaves it 1.5% of a core.
    """

    QUICK = (2, 5)
    LONG = (2, 10)
    LARGE = (1, 10)  # one at a time, for the memory that they take
    LARGE_AND_LONG = (1, 11)

    def __init__(self, slots: int, niceness: int) -> None:
        self.slots, self.niceness = slots, niceness

    @classmethod
    def of(cls, case: Case, is_long: bool) -> "Lane":
        """Sweeps, proofs and the other methods are long."""
        if is_large(case):
            return cls.LARGE_AND_LONG if is_long else cls.LARGE
        return cls.LONG if is_long else cls.QUICK


def is_large(case: Case) -> bool:
    """Whether one solve may take a minute and hundreds of megabytes."""
    return case.rows("places") > MOST_SMALL_PLACES or case.rows("lanes") + case.rows("inbound") > MOST_SMALL_LANES


class BusyError(Exception):
    """The queue is full."""


class Job(Progress, Generic[Outcome]):
    """Work that goes on for as long as somebody keeps asking for it."""

    def __init__(self, lane: Lane, work: "Callable[[Job[Outcome]], Outcome]", pause: Callable[[], None]) -> None:
        super().__init__()
        self.lane, self.work, self._pause = lane, work, pause
        self.running = False
        self.finished = threading.Event()
        self.outcome: Outcome | None = None
        self.error = ""
        self.wanted_until: dict[str, float] = {}

    @property
    def cancelled(self) -> bool:
        """Also true, for good, once nobody waits."""
        if max(self.wanted_until.copy().values(), default=0) < time.monotonic():
            self.cancel()
        return super().cancelled

    def give_way(self) -> None:
        """To whatever the queue puts first."""
        self._pause()


class JobQueue:
    """Runs each piece of work once, however many ask for it."""

    def __init__(self, on_request: Callable[[], None] = lambda: None, pause: Callable[[], None] = lambda: None) -> None:
        self._on_request, self._pause = on_request, pause
        self._jobs: dict[str, Job[Any]] = {}
        self._busy = dict.fromkeys(Lane, 0)
        self._lock = threading.Lock()

    def request(
        self, key: str, viewer: str, lane: Lane, work: Callable[[Job[Outcome]], Outcome], patience: float
    ) -> Job[Outcome]:
        """Start or join the job with this key. The viewer must ask again within `patience` seconds.

        A viewer waits for one quick job at a time, so moving a slider drops the job for its last
        position. Raises `BusyError` if too many jobs are waiting.
        """
        with self._lock:
            if lane in (quick := (Lane.QUICK, Lane.LARGE)):
                for other_key, other in self._jobs.items():
                    if other.lane in quick and other_key != key:
                        other.wanted_until.pop(viewer, None)
            job = self._jobs.get(key)
            if job is None or job.cancelled:
                self._drop_unwanted()
                if sum(other.lane is lane and not other.running for other in self._jobs.values()) >= MOST_WAITING:
                    raise BusyError
                job = Job(lane, work, self._pause)
            job.wanted_until[viewer] = time.monotonic() + patience
            self._jobs[key] = job  # only now, or `find` could take it for one that nobody wants
            self._start_waiting()
        self._on_request()
        return job

    def is_busy(self) -> bool:
        """Whether any job is running."""
        return any(self._busy.values())

    def find(self, key: str) -> Job[Any] | None:
        """The job with this key, if it is waiting or running."""
        job = self._jobs.get(key)
        return None if job is None or job.cancelled else job

    def ahead_of(self, job: Job[Any]) -> int:
        """How many jobs in its lane came before this one and are not done."""
        with self._lock:
            lane = [other for other in self._jobs.values() if other.lane is job.lane]
        return lane.index(job) if job in lane else 0

    def _drop_unwanted(self) -> None:
        for key, job in list(self._jobs.items()):
            if job.cancelled:
                del self._jobs[key]
                if not job.running:
                    job.finished.set()

    def _start_waiting(self) -> None:
        for job in self._jobs.values():
            if not job.running and not job.cancelled and self._busy[job.lane] < job.lane.slots:
                job.running = True
                self._busy[job.lane] += 1
                threading.Thread(target=self._run, args=(job,), daemon=True).start()

    def _run(self, job: Job[Any]) -> None:
        be_nice(job.lane.niceness)
        try:
            job.outcome = job.work(job)
        except InputError as error:
            job.error = str(error)
        except Exception:
            log.exception("A job failed")
            job.error = "The solver stopped unexpectedly. Reload the page to try again."
        with self._lock:
            self._busy[job.lane] -= 1
            self._jobs = {key: other for key, other in self._jobs.items() if other is not job}
            self._start_waiting()
        job.finished.set()


def be_nice(niceness: int) -> None:
    """Let pages go first. Only Linux sets priority by thread; threads started from this one inherit it."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), niceness)
