"""The relaxation that searches and bounds work on, in which flows are a transportation problem."""

from dataclasses import replace

import numpy as np

from facloc.model.arcs import ArcList, RepricedArcs
from facloc.model.arrays import Ints
from facloc.model.problem import Problem


def linear(problem: Problem) -> Problem:
    """Deliveries may be split at no charge. No plan costs more here than it really does.

    An arc's fixed cost is spread over the most that it can carry: exact if it does, and otherwise too little.
    """
    if not (problem.single_source or problem.arcs.has_fixed_costs):
        return problem
    supply, places = problem.site_capacity(problem.most), problem.tiers.places if problem.tiers else len(problem.demand)

    def spread(arcs: ArcList, site: Ints) -> ArcList:
        demand, whole = problem.demand[arcs.target], problem.single_source & (arcs.target < places)
        limit = np.minimum(np.minimum(arcs.capacity, demand), supply[site])
        limit = np.where(limit >= demand * (1 - 1e-12), demand, np.where(whole, 0, limit))
        extra = np.divide(arcs.fixed_cost, limit, out=np.full(len(arcs), np.inf), where=limit > 0)
        binds = arcs.capacity < demand * (1 - 1e-12)
        return arcs.but(cost=arcs.cost + extra, capacity=np.where(binds, arcs.capacity, np.inf), fixed_cost=0)

    too_small = problem.single_source and (supply[problem.most.any(axis=1)] < problem.demand.max()).any()
    limited = problem.arcs.has_capacities and (not problem.single_source or places < len(problem.demand))
    arcs = RepricedArcs(problem.arcs, spread, problem.arcs.is_complete and not too_small, limited, False)
    return replace(problem, arcs=arcs, single_source=False, roads=None)


def is_one_tier(problem: Problem) -> bool:
    """Whether there are only plants and deliveries: no sources, unit costs, lost sales or share within reach."""
    return (
        problem.sources is None and problem.lost_sale is None and problem.cover is None and not problem.unit_cost.any()
    )
