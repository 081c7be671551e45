"""The first look at a problem: quick plans that ignore capacities, and whether those turn out to matter."""

import math
from collections.abc import Sequence

import numpy as np

from facloc.model.arrays import Ints
from facloc.solvers.annealing.chain import ENDLESS, Candidate, Mix
from facloc.solvers.annealing.swaps.chain import SwapChain
from facloc.solvers.bounds.relaxation import Relaxation
from facloc.solvers.incumbent import proves
from facloc.solvers.preparing.limits import within_limits
from facloc.solvers.progress import Progress

NEARLY_FITS = 0.02  # of the demand may be over capacity, for a search that ignores capacity to be worth making
ROUNDINGS = (5, 10, 20, 30, 45, 60, 80, 100, 130, 160, 200, 250, 320, 400, 500)  # rounds of the relaxation
# No gap is known yet, so temperatures are shares of the cost per site.
HEATS, MIXING_HEATS = (0.05, 0.02, 0.007), (0.05, 0.03, 0.02, 0.01, 0.005, 0.0)


def descend(chain: SwapChain, start: Ints, progress: Progress, heats: Sequence[float] = ()) -> None:
    """After a while at each heat, make every change that lowers the cost, until a round brings none."""
    chain.go_to(start)
    for heat in heats if chain.state["short"] == 0 else ():
        _hold(chain, heat, Mix(1.0), len(chain.arrays.free), progress)
    for _ in range(10):
        changed = chain.hold(0.0, Mix(1.0), len(chain.arrays.free), ENDLESS, progress)
        progress.heard_of(chain.state["best"])
        if not changed or progress.over or not is_loose(chain, 0.3):
            break


def _hold(chain: SwapChain, heat: float, mix: Mix, moves: int, progress: Progress) -> None:
    """Work is limited too, since a move that is accepted takes many times as long as one that is not."""
    chain.hold(heat * chain.state["cost"] / max(chain.state["sites"], 1), mix, moves, 2 * chain.sweep, progress)


def is_loose(chain: SwapChain, allowed: float = NEARLY_FITS) -> bool:
    """Whether the chain's plan all but keeps within its capacities."""
    return bool(chain.state["overflow"] <= allowed * chain.arrays.problem.demand.sum())


def follow(relaxation: Relaxation, chain: SwapChain, progress: Progress, is_whole: bool, most_rounds: float) -> None:
    """Descend from the relaxation's choice of sites a few times while it climbs. That often ends in a proof."""
    state, problem, seen = chain.state, chain.arrays.problem, chain.counts
    for rounds in ROUNDINGS:
        progress.note(state["best"], relaxation.bound if is_whole else None)
        relaxation.polish(progress.within(math.inf), state["best"], rounds)
        if proves(relaxation.bound, state["best"]) or progress.over or rounds > most_rounds:
            break
        start = within_limits(problem, relaxation.latest_counts(), np.zeros(len(problem.most)))
        descend(chain, start, progress, HEATS)
        seen = seen | start | chain.counts
        _mix(chain, seen, progress)
        progress.fraction = rounds / ROUNDINGS[-1]


def _mix(chain: SwapChain, seen: Ints, progress: Progress) -> None:
    """Anneal the best plan among the sites seen in others (Rosing and ReVelle, 1997).

    Each descent gets some regions right. There are few such sites, so it is quick to bring those together.
    """
    if (before := float(chain.state["best"])) == math.inf or progress.over:
        return
    chain.go_to(chain.best_counts())
    among, moves = Mix(1.0, 1.0, [Candidate(math.inf, seen)]), 3 * int(seen.any(axis=1).sum())
    for heat in MIXING_HEATS:
        _hold(chain, heat, among, moves, progress)
    if chain.state["best"] < before:
        descend(chain, chain.best_counts(), progress)
