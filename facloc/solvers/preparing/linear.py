"""The relaxation that searches and bounds work on, in which flows are a transportation problem."""

from dataclasses import dataclass, replace

import numpy as np

from facloc.model.arcs import ArcList
from facloc.model.arrays import Floats, Ints
from facloc.model.problem import Problem


def delivery_limits(problem: Problem, arcs: ArcList, site: Ints) -> Floats:
    """The most that each arc can ever carry, given the site that it leaves."""
    demand = problem.demand[arcs.target]
    limit = np.minimum(np.minimum(arcs.capacity, demand), problem.site_capacity(problem.most)[site])
    return np.where(limit >= demand * (1 - 1e-12), demand, 0 if problem.single_source else limit)


@dataclass(frozen=True, eq=False)
class _SpreadArcs:
    """An arc's fixed cost is spread over the most that it can carry: exact if it does, and otherwise too little."""

    problem: Problem
    has_fixed_costs = False

    @property
    def shape(self) -> tuple[int, int]:
        return self.problem.arcs.shape

    @property
    def is_complete(self) -> bool:
        problem = self.problem
        capacity = problem.site_capacity(problem.most)[problem.most.any(axis=1)]
        return problem.arcs.is_complete and not (problem.single_source and (capacity < problem.demand.max()).any())

    @property
    def has_capacities(self) -> bool:
        return self.problem.arcs.has_capacities and not self.problem.single_source

    def leaving(self, origins: Ints, up_to: Floats | None = None) -> ArcList:
        arcs = self.problem.arcs.leaving(origins, up_to)
        arcs = self._spread(arcs, origins[arcs.origin])
        return arcs[
            np.isfinite(arcs.cost) if up_to is None else np.isfinite(arcs.cost) & (arcs.cost <= up_to[arcs.target])
        ]

    def between(self, origin: Ints, target: Ints) -> ArcList:
        return self._spread(self.problem.arcs.between(origin, target), origin)

    def _spread(self, arcs: ArcList, site: Ints) -> ArcList:
        limit = delivery_limits(self.problem, arcs, site)
        spread = np.divide(arcs.fixed_cost, limit, out=np.full(len(arcs), np.inf), where=limit > 0)
        binds = arcs.capacity < self.problem.demand[arcs.target] * (1 - 1e-12)
        return arcs.but(cost=arcs.cost + spread, capacity=np.where(binds, arcs.capacity, np.inf), fixed_cost=0)


def linear(problem: Problem) -> Problem:
    """Deliveries may be split at no charge. No plan costs more here than it really does."""
    if not problem.has_whole_deliveries:
        return problem
    return replace(problem, arcs=_SpreadArcs(problem), single_source=False, roads=None)


def is_one_tier(problem: Problem) -> bool:
    """Whether there are only plants and deliveries: no sources, unit costs, lost sales or share within reach."""
    return (
        problem.sources is None and problem.lost_sale is None and problem.cover is None and not problem.unit_cost.any()
    )
