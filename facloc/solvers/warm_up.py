"""Compiling the solver, or loading it from disk, before any solve's clock starts."""

import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from facloc.model.arcs import ArcList
from facloc.model.problem import Problem
from facloc.model.scenario import Scenario
from facloc.solvers.annealing.anneal import anneal
from facloc.solvers.classical.paper import paper
from facloc.solvers.progress import Progress

NOTICE = "Compiling the solver for this machine. This happens once, and takes up to a minute."
_lock, ready = threading.Lock(), threading.Event()


def warm_up(tell: Callable[[str], object] = lambda _: None) -> None:
    """Solve a toy problem. If that takes longer than loading would, `tell` is given the reason."""
    with _lock:
        if ready.is_set():
            return
        notice = threading.Timer(2, tell, [NOTICE])
        notice.start()
        try:
            toy = Problem.plain(np.array([2.0, 3.0]), np.array([4.0, 4.0]), np.array([5.0, 6.0]), ArcList.from_tables(1 - np.eye(2)))
            anneal(replace(toy, single_source=True), Scenario(chains=1, moves=1), Progress(threads=1))
            for problem in (toy, replace(toy, capacity=2 * toy.capacity)):  # with capacities that bind, and without
                paper(problem, Scenario(cooling=0.5), Progress(threads=1))
        finally:
            notice.cancel()
        ready.set()
