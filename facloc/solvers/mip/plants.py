"""The variables for plants, and the rules that concern them alone."""

import numpy as np

from facloc.model.arrays import Ints
from facloc.model.problem import Problem
from facloc.solvers.mip.model import Model
from facloc.solvers.mip.units import Units
from facloc.solvers.preparing.limits import fewest_plants


class Plants:
    """`counts` are by site and type. `used` is by site, and only there if a limit needs to count sites."""

    def __init__(self, model: Model, problem: Problem, units: Units) -> None:
        least, total = problem.least, problem.demand.sum()
        affordable = np.divide(
            units.at_stake, problem.plant_cost, out=np.full(least.shape, np.inf), where=problem.plant_cost > 0
        )
        self.most = most = np.minimum(problem.most, least + np.floor(affordable))
        cost = units.costs(problem.plant_cost) * (most > least)
        self.offset = units.forced - float((cost * least).sum()) * units.money  # what the objective leaves out
        self.counts = counts = model.variables(cost, least, most, whole=True)
        self.capacity = np.minimum(problem.capacity, total) / units.amount
        forced = counts[problem.must_open]
        model.rows(len(forced), (np.arange(len(forced))[:, None], forced, 1), at_least=1)
        if problem.lost_sale is None and problem.sources is None:
            model.rows(1, (0, counts, self.capacity), at_least=total / units.amount * (1 - 1e-11))
            if most.sum(axis=1).max() <= 1:  # with several to a site, this row only slows a proof
                model.rows(1, (0, counts, 1), at_least=fewest_plants(problem))
        if problem.max_plants is not None:
            model.rows(1, (0, counts, 1), at_most=problem.max_plants)
        if (may_close := (problem.standing > least) & (problem.closing_cost > 0)).any():
            closed = model.variables(units.costs(problem.closing_cost[may_close]), 0, np.inf)
            each = np.arange(len(closed))
            model.rows(len(each), (each, closed, 1), (each, counts[may_close], 1), at_least=problem.standing[may_close])
        self.used: Ints = np.zeros(0, np.int64)
        if problem.max_sites is not None or problem.min_sites:
            self._count_sites(model, problem)

    def _count_sites(self, model: Model, problem: Problem) -> None:
        counted = self.counts
        if self.most.sum(axis=1).max() > 1:
            counted = self.used = model.variables(np.zeros(len(self.most)), 0, 1, whole=True)
            sites, cells = np.arange(len(counted)), np.arange(self.counts.size).reshape(self.counts.shape)
            model.rows(cells.size, (cells, self.counts, 1), (cells, counted[:, None], -self.most), at_most=0)
            model.rows(len(sites), (sites[:, None], self.counts, 1), (sites, counted, -1), at_least=0)
        most = np.inf if problem.max_sites is None else problem.max_sites
        model.rows(1, (0, counted, 1), at_least=problem.min_sites, at_most=most)
