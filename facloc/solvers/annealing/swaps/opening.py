"""The first look at a problem: a quick plan that ignores capacities, and whether they turn out to matter."""

import math
import os

from facloc.model.arrays import Ints
from facloc.model.scenario import Scenario
from facloc.solvers.annealing.chain import ENDLESS, Mix
from facloc.solvers.annealing.swaps.chain import SwapArrays, SwapChain
from facloc.solvers.progress import Progress

NEARLY_FITS = 0.02  # of the demand may be over capacity, for a search that ignores capacity to be worth making


def descend(arrays: SwapArrays, scenario: Scenario, progress: Progress, start: Ints | None) -> SwapChain:
    """Make every change that lowers the cost, until a round of the sites brings none."""
    chain = SwapChain(arrays, scenario.seed, 0)
    chain.go_to(arrays.plants * arrays.sites.forced[:, None] if start is None else start)
    for _ in range(10):
        if not chain.hold(0.0, Mix(1.0), len(arrays.free), ENDLESS, progress) or progress.over or not is_loose(chain, 0.3):
            break
    return chain


def is_loose(chain: SwapChain, allowed: float = NEARLY_FITS) -> bool:
    """Whether the chain's plan all but keeps within its capacities."""
    return bool(chain.state["overflow"] <= allowed * chain.arrays.problem.demand.sum())


def shake(chain: SwapChain, progress: Progress, bound: float | None) -> None:
    """A few brief coolings, at temperatures taken from the cost per site, since no gap is known yet."""
    state, sites = chain.state, len(chain.arrays.free)
    progress.note(state["best"], bound)
    for heat in eval(os.environ.get("HEATS", "(0.02, 0.04, 0.01, 0.03)")):
        for cooled in eval(os.environ.get("COOL", "(1, 0.5, 0.25, 0.1, 0)")):
            if state["loosest"] < math.inf and not progress.over:
                temperature = heat * cooled * state["loosest"] / max(state["sites"], 1)
                acceptance = chain.hold(temperature, Mix(1.0), sites, ENDLESS, progress)
                progress.note(state["best"], bound, cost=state["cost"] if not state["short"] else None, temperature=temperature, acceptance=acceptance)
