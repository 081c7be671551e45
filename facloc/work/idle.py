"""Solving what viewers may ask for next, while the server has nothing else to do."""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

from facloc.case.case import Case
from facloc.errors import InputError
from facloc.model.scenario import Scenario
from facloc.solvers.progress import Progress
from facloc.solvers.solve import solve_with_progress
from facloc.store.results import Results, result_key
from facloc.work.job_queue import be_nice
from facloc.work.solves import for_server

QUIET = 0.5  # seconds without a page before work starts
MOST_VIEWERS = 8
log = logging.getLogger(__name__)


class Wish(NamedTuple):
    """One scenario to have ready."""

    case: Case
    scenario: Scenario


class IdleSolver:
    """Only a solve that ran to its own end is kept, so a link gives the same plan with or without this."""

    def __init__(self, results: Results, is_busy: Callable[[], bool]) -> None:
        self._results, self._is_busy = results, is_busy
        self._wishes: dict[str, list[Wish]] = {}
        self._lock, self._progress = threading.Lock(), Progress()
        self._disturbed, self._running = 0.0, False

    def step_aside(self) -> None:
        """Somebody is waiting. What was under way starts again later."""
        with self._lock:
            self._disturbed = time.monotonic()
            self._progress.cancel()

    def wish(self, viewer: str, case: Case, scenarios: Sequence[Scenario]) -> None:
        """In place of this viewer's earlier wishes. The latest viewer goes first."""
        with self._lock:
            self._wishes.pop(viewer, None)
            self._wishes[viewer] = [Wish(case, scenario) for scenario in scenarios]
            self._wishes = dict(list(self._wishes.items())[-MOST_VIEWERS:])
            if not self._running:
                self._running = True
                threading.Thread(target=self._work, daemon=True).start()

    def is_wished(self, case: Case, scenario: Scenario) -> bool:
        """Whether it is still to come."""
        with self._lock:
            return any(Wish(case, scenario) in wishes for wishes in self._wishes.values())

    def _work(self) -> None:
        be_nice(19)
        while True:
            with self._lock:
                wish = next((wishes[0] for wishes in reversed(self._wishes.values()) if wishes), None)
                if wish is None:
                    self._running = False
                    return
                is_quiet = time.monotonic() > self._disturbed + QUIET and not self._is_busy()
                self._progress = progress = Progress()
            if not is_quiet:
                time.sleep(0.1)
            elif self._solve(wish, progress):
                with self._lock:
                    self._wishes = {who: [one for one in own if one != wish] for who, own in self._wishes.items()}

    def _solve(self, wish: Wish, progress: Progress) -> bool:
        """Returns whether the wish is done with."""
        if self._results.get(key := result_key(*wish)) is not None:
            return True
        try:
            result = solve_with_progress(wish.case, for_server(wish.scenario), progress)
        except Exception as error:
            log.log(
                logging.DEBUG if isinstance(error, InputError) else logging.ERROR, "An idle solve failed: %r", error
            )
            return True
        # Parts of a search share out the time limit, so one that was kept waiting for a core may have been cut short.
        if not progress.cancelled and progress.seconds < progress.time_limit / 4:
            self._results.put(key, result)
        return not progress.cancelled
