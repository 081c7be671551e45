"""The best plan and bound that a method has so far."""

import math

from facloc.model.checker import broken_rules, verify
from facloc.model.problem import Plan, Problem
from facloc.model.result import PROOF_GAP
from facloc.solvers.watch import Found, Watch


class Incumbent:
    """Keeps the cheapest feasible plan and the highest bound, and traces each improvement."""

    def __init__(self, problem: Problem, watch: Watch, chain: int = 0) -> None:
        self._problem, self._watch, self._chain = problem, watch, chain
        self.plan: Plan | None = None
        self.cost, self.bound = math.inf, 0.0

    def offer(self, plan: Plan | None, bound: float = 0.0) -> float:
        """Take whichever is an improvement. Returns the plan's cost; infinite if it breaks a rule."""
        cost = math.inf if plan is None or broken_rules(self._problem, plan) else verify(self._problem, plan).total
        before = self.cost, self.bound
        if cost < self.cost:
            self.plan, self.cost = plan, cost
        if bound < math.inf or self.plan is None:
            self.bound = max(self.bound, bound)
        if (self.cost, self.bound) != before:
            self._watch.note(self.cost, self.bound, chain=self._chain)
        return cost

    @property
    def proven(self) -> bool:
        """Whether the bound shows the plan to be optimal, or that there is none."""
        return self.bound >= self.cost * (1 - PROOF_GAP * 0.9)

    @property
    def found(self) -> Found:
        """What to return."""
        return Found(self.plan, self.bound)
