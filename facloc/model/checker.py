"""Tests every rule and prices a plan. It shares no code with any solver."""

from typing import NamedTuple

import numpy as np

from facloc.model.problem import Plan, Problem

TOLERANCE = 1e-7


class BrokenPlanError(RuntimeError):
    """A plan breaks a rule of its problem."""


class Price(NamedTuple):
    """The annual cost of a plan."""

    plants: float
    freight: float
    routes: float

    @property
    def total(self) -> float:
        """The objective."""
        return self.plants + self.freight + self.routes


def broken_rules(problem: Problem, plan: Plan) -> list[str]:
    """The rules that the plan breaks; none if it is feasible."""
    counts, flows = plan.counts, plan.flows
    used = flows > 0
    slack = 1e-10 * problem.demand.sum()
    made = (problem.capacity * counts).sum(axis=1)
    holds = {
        "whole plants": counts == np.round(counts),
        "forced and existing plants": counts >= problem.least,
        "plants allowed at a site": counts <= problem.most,
        "sites forced open": counts.sum(axis=1) >= problem.must_open,
        "number of plants": problem.max_plants is None or counts.sum() <= problem.max_plants,
        "flows are not negative": flows >= 0,
        "demand is met": np.isclose(flows.sum(axis=0), problem.demand, rtol=TOLERANCE, atol=slack),
        "plant capacity": flows.sum(axis=1) <= made * (1 + TOLERANCE) + slack * (made > 0),
        "allowed deliveries": np.isfinite(problem.unit_cost[used]),
        "route capacity": flows <= problem.route_capacity * (1 + TOLERANCE) + slack,
        "one supplier per place": not problem.single_source or used.sum(axis=0) <= 1,
    }
    return [rule for rule, held in holds.items() if not np.all(held)]


def verify(problem: Problem, plan: Plan) -> Price:
    """The price of a feasible plan. Raises `BrokenPlanError` for any other."""
    if broken := broken_rules(problem, plan):
        raise BrokenPlanError(f"The plan breaks these rules: {', '.join(broken)}.")
    built, used = plan.counts > 0, plan.flows > 0
    return Price(
        plants=float((problem.plant_cost[built] * plan.counts[built]).sum()),
        freight=float((problem.unit_cost[used] * plan.flows[used]).sum()),
        routes=float(problem.route_cost[used].sum()),
    )
