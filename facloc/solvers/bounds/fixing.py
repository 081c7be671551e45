"""What a bound and a good plan rule out between them."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import starmap
from typing import NamedTuple

import numpy as np

from facloc.model.arcs import ArcList, in_blocks
from facloc.model.arrays import Ints
from facloc.model.problem import Flows, Plan, Problem
from facloc.solvers.bounds.relaxation import Prices
from facloc.solvers.incumbent import Incumbent
from facloc.solvers.preparing.limits import useful_most
from facloc.solvers.preparing.shortlist import usable_sites


class Remainder(NamedTuple):
    """A smaller problem that has a plan as cheap as any, and the best plan so far in its terms."""

    problem: Problem
    sites: Ints  # their numbers in the whole
    plan: Plan | None


def remainder(best: Incumbent, prices: Prices | None, most_arcs: int) -> Remainder | None:
    """Without the choices that would raise the bound above the plan's cost. None if too many arcs are left."""
    problem, plan = best.problem, best.plan
    most = useful_most(problem) if plan is None else np.maximum(useful_most(problem), plan.counts)
    problem = replace(problem, most=most)
    if prices is None or plan is None:
        sites = usable_sites(problem)
        return _with_arcs(problem, sites, plan, in_blocks(problem.arcs, sites), most_arcs)
    gap = best.cost * (1 + 1e-9) - prices.bound
    problem = _without_regretted_plants(problem, prices, gap, plan)
    sites = np.union1d(usable_sites(problem), [0]).astype(np.int64) if not problem.most.any() else usable_sites(problem)
    if not (problem.single_source or _has_no_limits(problem)):
        if (
            problem.roads is not None
            and len(problem.roads.tail) <= most_arcs
            and len(sites) * len(problem.demand) <= most_arcs
        ):
            return Remainder(problem.at_sites(sites), sites, _within(plan, sites))
        return _with_arcs(problem, sites, plan, in_blocks(problem.arcs, sites), most_arcs)
    # Some best plan uses each arc in full or not at all, so an arc is regretted in full too.
    room = gap - np.maximum(prices.opening, 0)
    surcharge = np.zeros(len(room)) if prices.surcharge is None else prices.surcharge

    def kept(some: Ints, arcs: ArcList) -> tuple[Ints, ArcList]:
        regret = (arcs.cost + surcharge[some][arcs.origin] - prices.worth[arcs.target]) * problem.demand[arcs.target]
        return some, arcs[regret <= room[some][arcs.origin]]

    blocks = starmap(kept, in_blocks(problem.arcs, sites, prices.worth + gap / problem.demand))
    return _with_arcs(problem, sites, plan, blocks, most_arcs)


def _without_regretted_plants(problem: Problem, prices: Prices, gap: float, plan: Plan) -> Problem:
    barred = (prices.opening > gap) & ~plan.counts.any(axis=1)
    least, most = problem.least, np.where(barred[:, None], 0, problem.most)
    if prices.lists_every_choice:
        possible = (prices.value - prices.value.min(axis=1, keepdims=True) <= gap)[:, :, None]
        least = np.minimum(prices.options.counts.min(axis=1, where=possible, initial=most.max() + 1), plan.counts)
        most = np.maximum(prices.options.counts.max(axis=1, where=possible, initial=0), plan.counts)
    needed = (prices.opening < -gap) & plan.counts.any(axis=1)
    return replace(problem, least=least, most=most, must_open=problem.must_open | needed)


def _has_no_limits(problem: Problem) -> bool:
    """Whether any plant or source could supply every place, over any of its arcs, and no share need be near."""
    sources, capacity, legs = problem.sources, problem.capacity[problem.most > 0], [problem.arcs]
    if sources is not None:
        capacity, legs = np.r_[capacity, sources.capacity], [*legs, sources.inbound, sources.direct]
    unlimited = (capacity >= problem.demand.sum()).all() and not any(arcs.has_capacities for arcs in legs)
    return bool(unlimited and problem.cover is None)


def _with_arcs(
    problem: Problem, sites: Ints, plan: Plan | None, blocks: Iterator[tuple[Ints, ArcList]], most_arcs: int
) -> Remainder | None:
    parts = [ArcList.of((0, len(problem.demand)), [], [])]
    for _, arcs in blocks:
        parts.append(arcs)
        if (most_arcs := most_arcs - len(arcs)) < 0:
            return None
    return Remainder(problem.at_sites(sites, ArcList.stacked(parts)), sites, plan and _within(plan, sites))


def _within(plan: Plan, sites: Ints) -> Plan:
    flows: Flows = plan.flows._replace(origin=np.searchsorted(sites, plan.flows.origin))
    return Plan(
        plan.counts[sites],
        flows,
        plan.inbound._replace(target=np.searchsorted(sites, plan.inbound.target)),
        plan.direct,
    )
