"""Searching a problem with a share within reach, by way of tolls on the demand beyond it."""

import math
from dataclasses import replace

from facloc.model.checker import cost_of
from facloc.model.problem import Plan, Problem
from facloc.model.scenario import Scenario
from facloc.solvers.annealing.swaps.within_reach import swap_within_reach
from facloc.solvers.annealing.tiers import search_tiers
from facloc.solvers.bounds.relaxation import Prices
from facloc.solvers.flows.cheapest import cheapest_flows
from facloc.solvers.incumbent import Incumbent
from facloc.solvers.mip.finish import finish
from facloc.solvers.preparing.reach import Trial, allowed_far, bracket, far_demand, least_far, with_toll
from facloc.solvers.progress import Progress

MOST_TOLLS = 7


def widest_cover(problem: Problem, progress: Progress) -> Incumbent:
    """The plan with the least demand beyond reach, which is its cost, and a bound on that."""
    widest = Incumbent(least_far(problem), progress)
    finish(widest, search_tiers(widest, Scenario(), progress), progress)
    return widest


def search_with_cover(best: Incumbent, scenario: Scenario, progress: Progress) -> Prices | None:
    """Each toll gives a bound, and plants whose flows may keep the rule. Swaps then look between those plants."""
    search = _CoverSearch(best, scenario, progress)
    if (free := search.attempt(0)) is None or free.excess <= 0 or progress.over:
        return search.prices
    widest = widest_cover(best.problem, progress.part(0.2, is_real=False))
    if widest.bound > allowed_far(best.problem) + 2e-7 * best.problem.total_demand:
        best.offer(None, math.inf)
        return None
    search.take(widest.plan)
    near = search.trial(best.plan)
    bracket(search.attempt, free, near, free.cost / best.problem.total_demand or 1.0, MOST_TOLLS, 1e-4)
    if not best.proven and search.prices is not None:
        for counts in swap_within_reach(best.problem, search.seen, search.prices, progress):
            best.offer(cheapest_flows(best.problem, counts).plan)
    return search.prices


class _CoverSearch:
    def __init__(self, best: Incumbent, scenario: Scenario, progress: Progress) -> None:
        self._best, self._problem, self._scenario, self._progress = best, best.problem, scenario, progress
        self.prices: Prices | None = None
        self.seen: list[Plan] = []

    def attempt(self, toll: float) -> Trial | None:
        """Search under this toll."""
        best, progress = self._best, self._progress.part(0.25, is_real=False)
        if best.proven or self._progress.over:
            return None
        tolled = Incumbent(with_toll(self._problem, toll), progress)
        prices, refund = search_tiers(tolled, self._scenario, progress), toll * allowed_far(self._problem)
        if prices and (self.prices is None or prices.bound - refund > self.prices.bound):
            self.prices = replace(prices, bound=prices.bound - refund)
        best.offer(None, tolled.bound * (1 - 1e-12) - refund)
        self.take(tolled.plan)
        return self.trial(tolled.plan)

    def take(self, plan: Plan | None) -> None:
        """Offer a plan, and its plants with the cheapest flows that keep the rule."""
        if plan is not None:
            self.seen.append(plan)
            self._best.offer(plan)
            self._best.offer(cheapest_flows(self._problem, plan.counts).plan)

    def trial(self, plan: Plan | None) -> Trial | None:
        """None unless the plan keeps every other rule."""
        if plan is None or (cost := cost_of(replace(self._problem, cover=None), plan)) == math.inf:
            return None
        excess = far_demand(self._problem, plan) - allowed_far(self._problem)
        return Trial(plan, cost, excess - 1e-9 * self._problem.total_demand)
