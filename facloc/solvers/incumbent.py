"""The best plan and bound that a method has so far."""

import math
from typing import NamedTuple

from facloc.model.checker import cost_of
from facloc.model.problem import Plan, Problem
from facloc.model.result import PROOF_GAP
from facloc.solvers.preparing.flat import flat_cost
from facloc.solvers.progress import Progress


class Found(NamedTuple):
    """What a method returns. An infinite bound is a proof that there is no plan."""

    plan: Plan | None
    bound: float


def proves(bound: float, cost: float) -> bool:
    """Whether a plan at this cost is sure to be called optimal."""
    return bound >= cost * (1 - PROOF_GAP * 0.9)


class Incumbent:
    """Keeps the cheapest feasible plan and the highest bound, and traces each improvement."""

    def __init__(self, problem: Problem, progress: Progress, chain: int = 0) -> None:
        self.problem, self._progress, self._chain = problem, progress, chain
        self.plan: Plan | None = None
        self.cost, self.bound = math.inf, 0.0

    def offer(self, plan: Plan | None, bound: float = 0.0) -> float:
        """Take whichever is an improvement. Returns the plan's cost; infinite if it breaks a rule."""
        cost = math.inf if plan is None else (flat_cost if self.problem.tiers else cost_of)(self.problem, plan)
        before = self.cost, self.bound
        if cost < self.cost:
            self.plan, self.cost = plan, cost
        if bound < math.inf or self.plan is None:
            self.bound = max(self.bound, bound)
        if (self.cost, self.bound) != before:
            self._progress.note(self.cost, self.bound, chain=self._chain)
        return cost

    @property
    def proven(self) -> bool:
        """Whether the bound shows the plan to be optimal, or that there is none."""
        return proves(self.bound, self.cost)

    @property
    def found(self) -> Found:
        """What to return."""
        return Found(self.plan, self.bound)
