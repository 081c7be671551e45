"""Building a mixed-integer model from arrays, and solving it with HiGHS against the clock."""

import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array

from facloc.model.problem import Floats, Ints
from facloc.solvers.watch import Watch

Term = tuple[ArrayLike, ArrayLike, ArrayLike]
"""Rows (counted from the first of those being added), columns and coefficients, broadcast together."""


class Model:
    """Minimises a linear cost."""

    def __init__(self) -> None:
        self.cost, self.low, self.high, self.whole, self.floor, self.ceiling = (np.zeros(0) for _ in range(6))
        self._terms: list[list[Floats]] = []

    def variables(self, cost: ArrayLike, low: ArrayLike, high: ArrayLike, whole: bool = False) -> Ints:
        """Add variables, and return their columns in the shape of the arguments."""
        first, shape = len(self.cost), np.broadcast(cost, low, high).shape
        self.cost, self.low, self.high, self.whole = (
            np.append(old, np.broadcast_to(new, shape))
            for old, new in ((self.cost, cost), (self.low, low), (self.high, high), (self.whole, whole))
        )
        return np.arange(first, len(self.cost)).reshape(shape)

    def rows(self, count: int, *terms: Term, at_least: ArrayLike = -np.inf, at_most: ArrayLike = np.inf) -> None:
        """Add this many constraints."""
        for rows, columns, values in terms:
            self._terms.append(
                [part.ravel() for part in np.broadcast_arrays(np.add(rows, len(self.floor)), columns, values)]
            )
        self.floor = np.append(self.floor, np.broadcast_to(at_least, count))
        self.ceiling = np.append(self.ceiling, np.broadcast_to(at_most, count))

    def matrix(self) -> Any:
        """The coefficients, by row."""
        rows, columns, values = map(np.concatenate, zip(*self._terms, strict=True))
        matrix = coo_array((values.astype(float), (rows, columns)), shape=(len(self.floor), len(self.cost))).tocsr()
        matrix.eliminate_zeros()
        return matrix


class Update(NamedTuple):
    """News from HiGHS. An infinite bound proves that the model is infeasible."""

    bound: float
    values: Floats | None
    finished: bool


class WorkerDiedError(RuntimeError):
    """The HiGHS process ended without an answer."""


class Highs:
    """A HiGHS process for the length of a `with` block. HiGHS overruns its own time limit, so it is killed."""

    def __enter__(self) -> Self:
        command = [sys.executable, "-P", str(Path(__file__).with_name("highs_worker.py"))]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                pipe.close()  # type: ignore[union-attr]

    def solve(
        self, model: Model, watch: Watch, start: tuple[Ints, Floats] | None = None, **options: Any
    ) -> Iterator[Update]:
        """Updates until the model is solved or the watch is over; after the latter, leave the block."""
        matrix = model.matrix()
        request = {
            "cost": model.cost,
            "bounds": (model.low, model.high),
            "sides": (model.floor, model.ceiling),
            "matrix": (matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
            "whole": model.whole.astype(np.int32),
            "start": None if start is None else (start[0].astype(np.int32), start[1].astype(float)),
            "options": options,
        }
        updates: queue.SimpleQueue[Update | None] = queue.SimpleQueue()
        threading.Thread(target=self._converse, args=(request, updates), daemon=True).start()
        while not watch.over:
            with suppress(queue.Empty):
                update = updates.get(timeout=0.05)
                if update is None:
                    raise WorkerDiedError("HiGHS stopped without an answer; it may have run out of memory.")
                yield update
                if update.finished:
                    return

    def _converse(self, request: dict[str, Any], updates: "queue.SimpleQueue[Update | None]") -> None:
        assert self._process.stdin and self._process.stdout
        with suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()
            while True:
                update = Update(*pickle.load(self._process.stdout))
                updates.put(update)
                if update.finished:
                    return
        updates.put(None)
