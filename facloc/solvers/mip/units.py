"""Amounts and costs in sizes that HiGHS's fixed tolerances suit."""

import numpy as np
from numpy.typing import ArrayLike

from facloc.model.arrays import Floats
from facloc.model.problem import Problem

WHOLE, DEAREST = 1e5, 1e4  # what is at stake counts as the first, and no cost as more than the second times that


class Units:
    """Scales by what is at stake: the cost of a known plan, less the plants that every plan has.

    A mean would be swamped by one cost that stands for "never". Such a cost is lowered until it is
    merely too dear, which can only lower a bound.
    """

    def __init__(self, problem: Problem, ceiling: float) -> None:
        self.amount = float(problem.demand.mean())
        self.forced = float((problem.plant_cost * problem.least).sum())
        self.at_stake = max(ceiling - self.forced, 0) + 1e-12 * ceiling  # anything dearer is in no better plan
        self.money = (self.at_stake if 0 < self.at_stake < np.inf else _typical_cost(problem)) / WHOLE

    def costs(self, costs: ArrayLike) -> Floats:
        """For the objective."""
        return np.minimum(np.divide(costs, self.money), WHOLE * DEAREST)


def _typical_cost(problem: Problem) -> float:
    sites = np.arange(len(problem.capacity))
    freight = problem.arcs.leaving(sites[:: len(sites) // 20 + 1]).cost * problem.demand.sum()
    parts = freight, problem.plant_cost[problem.most > 0] * min(problem.arcs.shape)
    return sum(float(np.median(costs[costs > 0])) for costs in parts if costs.any()) or 1.0
