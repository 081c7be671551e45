"""What the relaxation tells a search before it starts."""

from typing import NamedTuple

import numpy as np

from facloc.model.arrays import Ints
from facloc.model.problem import Problem
from facloc.solvers.bounds.relaxation import Prices, Relaxation
from facloc.solvers.preparing.limits import within_limits
from facloc.solvers.preparing.nearest import nearest_sites
from facloc.solvers.preparing.shortlist import Shortlist
from facloc.solvers.progress import Progress

STARTS, ENOUGH_SITES = 16, 300


class Guide(NamedTuple):
    """Read by all chains at once, and changed by none."""

    prices: Prices
    starts: list[Ints]
    open_sites: int  # about how many a good plan has


def consult(relaxation: Relaxation, problem: Problem, progress: Progress, steps: int = 30) -> Guide:
    """Climb far enough to guide a search of the shortlist's `problem`, and keep the last roundings as starts."""
    roundings: list[Ints] = []
    for _ in range(steps):
        relaxation.tighten(5)
        roundings = [relaxation.latest_counts(), *roundings[: STARTS - 1]]
        if progress.over:
            break
    prices = relaxation.listed_prices()
    starts = [within_limits(problem, counts, -prices.opening) for counts in roundings]
    return Guide(prices, starts, max(int(starts[0].any(axis=1).sum()), 1))


def narrowed(shortlist: Shortlist, guide: Guide) -> tuple[Shortlist, Guide]:
    """Where few of very many sites will open: those that the relaxation regrets least, and any that a start needs."""
    problem, arcs, regret = shortlist.problem, shortlist.arcs, guide.prices.opening
    if len(regret) <= (enough := max(ENOUGH_SITES, 4 * guide.open_sites)):
        return shortlist, guide
    kept = np.sum(guide.starts, axis=0).any(axis=1) | problem.forced | problem.standing.any(axis=1) | ~problem.counted
    kept[np.argsort(regret, kind="stable")[:enough]] = True
    remote = np.bincount(arcs.target[kept[arcs.origin]], minlength=len(problem.demand)) < 3
    kept[nearest_sites(arcs[remote[arcs.target]], np.arange(len(kept)), 3).pairs()[0]] = True
    sites = np.flatnonzero(kept)
    arcs = arcs.leaving(sites)
    fewer = Shortlist(problem.at_sites(sites, arcs), arcs, shortlist.sites[sites], shortlist.radius, False)
    return fewer, Guide(guide.prices.at_sites(sites), [start[sites] for start in guide.starts], guide.open_sites)
