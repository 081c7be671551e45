"""Compiling the solver, or loading it from disk, before any solve's clock starts."""

import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from facloc.model.arcs import ArcList
from facloc.model.problem import Problem
from facloc.model.scenario import Scenario
from facloc.solvers.annealing.anneal import search
from facloc.solvers.classical.paper import paper
from facloc.solvers.incumbent import Incumbent
from facloc.solvers.progress import Progress

NOTICE = "Compiling the solver for this machine. This happens once, and takes a minute or two."
_lock, ready = threading.Lock(), threading.Event()


def warm_up(tell: Callable[[str], object] = lambda _: None) -> None:
    """Solve a toy problem. If that takes longer than loading would, `tell` is given the reason."""
    with _lock:
        if ready.is_set():
            return
        notice = threading.Timer(2, tell, [NOTICE])
        notice.start()
        try:
            _use_every_kernel()
        finally:
            notice.cancel()
        ready.set()


def _use_every_kernel() -> None:
    """The last site is closed, as one that is left off a shortlist would be."""
    arcs = ArcList.from_tables(np.array([[1.0, 2, 3], [9, 9, 4], [1, 1, 1]]))
    tight = Problem.plain(np.full(3, 2.0), np.array([3.0, 4, 4]), np.ones(3), arcs)
    tight = replace(tight, most=np.array([[1], [1], [0]]))
    progress = Progress(threads=1)
    search(Incumbent(replace(tight, single_source=True), progress), Scenario(chains=1, moves=1), progress)
    for problem in (tight, replace(tight, capacity=2 * tight.capacity)):
        paper(problem, Scenario(cooling=0.5), Progress(threads=1))
