"""What the relaxation tells a search before it starts."""

from typing import NamedTuple

from facloc.model.arrays import Ints
from facloc.model.problem import Problem
from facloc.solvers.bounds.relaxation import Prices, Relaxation
from facloc.solvers.preparing.limits import within_limits
from facloc.solvers.progress import Progress

STARTS = 16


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
