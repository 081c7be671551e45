"""The queue that every solve on a server goes through."""

import logging
import math
import threading
import time
from collections.abc import Callable
from enum import Enum
from typing import Any, Generic, TypeVar

from facloc.case.case import Case
from facloc.errors import InputError
from facloc.solvers.cores import be_nice
from facloc.solvers.progress import Progress

Outcome = TypeVar("Outcome")
MOST_WAITING = 40  # in each lane
MOST_SMALL_PLACES = 2500
MOST_SMALL_LANES = 200_000
QUIET_SECONDS = 0.5  # without a page or a request, before a server counts as idle
_IDLE = "idle"  # the key of the idle job, and who asks for it
log = logging.getLogger(__name__)


class Lane(Enum):
    """Kinds of work. Each has slots of its own, so that none waits for another, and a niceness.

    At the greatest niceness, 19, any other busy program leaves a job 1.5% of a core. So only work that nobody waits
    for has it.
    """

    QUICK = (2, 5)
    LONG = (2, 10)
    LARGE = (1, 10)  # one at a time, for the memory that they take
    LARGE_AND_LONG = (1, 11)
    IDLE = (1, 19)  # runs only while nothing else does

    def __init__(self, slots: int, niceness: int) -> None:
        self.slots = slots
        self.niceness = niceness

    @classmethod
    def of(cls, case: Case, is_long: bool) -> "Lane":
        """The lane for work on this case. Sweeps, proofs and every method but annealing are long."""
        if is_large(case):
            return cls.LARGE_AND_LONG if is_long else cls.LARGE
        return cls.LONG if is_long else cls.QUICK

    @property
    def follows_the_viewer(self) -> bool:
        """Whether a viewer who asks for a job of this kind no longer wants their last one."""
        return self in (Lane.QUICK, Lane.LARGE)


def is_large(case: Case) -> bool:
    """Whether one solve may take a minute and hundreds of megabytes."""
    return case.rows("places") > MOST_SMALL_PLACES or case.rows("lanes") + case.rows("inbound") > MOST_SMALL_LANES


class BusyError(Exception):
    """The queue is full."""


class Job(Progress, Generic[Outcome]):
    """Work that goes on for as long as somebody keeps asking for it."""

    def __init__(self, lane: Lane, work: "Callable[[Job[Outcome]], Outcome]", pause: Callable[[], None]) -> None:
        super().__init__()
        self.lane = lane
        self.work = work
        self.running = False
        self.finished = threading.Event()
        self.outcome: Outcome | None = None
        self.error = ""
        self.wanted_until: dict[str, float] = {}  # by viewer
        self._pause = pause

    def keep_for(self, viewer: str, seconds: float) -> None:
        """Count this viewer as waiting for so many seconds more."""
        self.wanted_until[viewer] = time.monotonic() + seconds

    @property
    def cancelled(self) -> bool:
        """Whether the job was cancelled, or has at any time been found with nobody waiting for it."""
        last_wanted = max(self.wanted_until.copy().values(), default=-math.inf)
        if last_wanted < time.monotonic():
            self.cancel()
        return super().cancelled

    def give_way(self) -> None:
        """Hold the search up for as long as the queue's `pause` takes."""
        self._pause()


class JobQueue:
    """Runs each piece of work once, however many ask for it. Searches call `pause` often, so that pages go first."""

    def __init__(self, pause: Callable[[], None] = lambda: None) -> None:
        self._pause = pause
        self._jobs: dict[str, Job[Any]] = {}  # waiting or running, in the order of their coming
        self._slots_taken = dict.fromkeys(Lane, 0)
        self._quiet_from = -math.inf
        self._lock = threading.Lock()

    def request(
        self, key: str, viewer: str, lane: Lane, work: Callable[[Job[Outcome]], Outcome], patience: float
    ) -> Job[Outcome]:
        """Start or join the job with this key. The viewer must ask again within `patience` seconds.

        A viewer waits for one quick job at a time, so moving a slider drops the job for its last
        position. Raises `BusyError` if too many jobs are waiting.
        """
        with self._lock:
            self._interrupt_idle_work()
            if lane.follows_the_viewer:
                self._leave_other_jobs(key, viewer)
            job = self.find(key)
            if job is None:
                self._require_room(lane)
                job = Job(lane, work, self._pause)
            job.keep_for(viewer, patience)
            self._jobs[key] = job  # only now, or `find` could take it for one that nobody wants
            self._start_waiting()
        return job

    def start_if_idle(self, work: Callable[[Job[Outcome]], Outcome]) -> Job[Outcome] | None:
        """Start work that nobody waits for, unless a job is running or the server has only just gone quiet.

        The next `request` or `interrupt_idle_work` cancels it.
        """
        with self._lock:
            if any(self._slots_taken.values()) or time.monotonic() < self._quiet_from:
                return None
            job = Job(Lane.IDLE, work, self._pause)
            job.keep_for(_IDLE, math.inf)
            self._jobs[_IDLE] = job
            self._start_waiting()
        return job

    def interrupt_idle_work(self) -> None:
        """Cancel the idle job, and start no other for a moment, because somebody is waiting for a page."""
        with self._lock:
            self._interrupt_idle_work()

    def find(self, key: str) -> Job[Any] | None:
        """The job with this key, if it is waiting or running."""
        job = self._jobs.get(key)
        return None if job is None or job.cancelled else job

    def ahead_of(self, job: Job[Any]) -> int:
        """How many jobs in its lane came before this one and are not done."""
        with self._lock:
            lane = [other for other in self._jobs.values() if other.lane is job.lane]
        return lane.index(job) if job in lane else 0

    def _interrupt_idle_work(self) -> None:
        self._quiet_from = time.monotonic() + QUIET_SECONDS
        if job := self.find(_IDLE):
            job.cancel()

    def _leave_other_jobs(self, key: str, viewer: str) -> None:
        for other_key, other in self._jobs.items():
            if other.lane.follows_the_viewer and other_key != key:
                other.wanted_until.pop(viewer, None)

    def _require_room(self, lane: Lane) -> None:
        self._drop_unwanted()
        waiting = [job for job in self._jobs.values() if job.lane is lane and not job.running]
        if len(waiting) >= MOST_WAITING:
            raise BusyError

    def _drop_unwanted(self) -> None:
        for key, job in list(self._jobs.items()):
            if job.cancelled:
                del self._jobs[key]
                if not job.running:
                    job.finished.set()

    def _start_waiting(self) -> None:
        for job in self._jobs.values():
            has_a_slot = self._slots_taken[job.lane] < job.lane.slots
            if has_a_slot and not job.running and not job.cancelled:
                job.running = True
                self._slots_taken[job.lane] += 1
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
            self._slots_taken[job.lane] -= 1
            self._jobs = {key: other for key, other in self._jobs.items() if other is not job}
            self._start_waiting()
        job.finished.set()
