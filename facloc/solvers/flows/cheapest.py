"""The cheapest flows from given plants, over all the arcs of a problem of any size."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from facloc.model.arcs import ArcList, in_blocks
from facloc.model.arrays import Bools, Floats, Ints
from facloc.model.checker import cost_of
from facloc.model.problem import Flows, Plan, Problem
from facloc.solvers.flows.transport import Transport
from facloc.solvers.preparing.flat import Flattened
from facloc.solvers.preparing.linear import is_one_tier
from facloc.solvers.preparing.nearest import Nearest, nearest_sites
from facloc.solvers.preparing.reach import Trial, allowed_far, bracket, far_demand, with_toll

ALL_AT_ONCE = 200_000  # arcs
A_ROUND = 8  # arcs that each place may gain


class Shipping(NamedTuple):
    """Flows that meet as much demand as they can, and what they show."""

    plan: Plan
    price: Floats  # by site: what one more unit of capacity would save; infinite if it is closed
    worth: Floats  # by place: what one more unit of demand would cost
    tight: Bools  # by place: it is short, or competes with one that is


def cheapest_flows(problem: Problem, counts: Ints) -> Shipping:
    """As if deliveries could be split and every source used at no charge. Sites and places may have no price."""
    if is_one_tier(problem):
        return _in_one_tier(problem, counts)
    if problem.cover is not None:
        return _within_reach(replace(problem, single_source=False), counts)
    flat = Flattened(replace(problem, least=counts, most=counts))
    plan, price, worth, tight = _in_one_tier(flat.problem, flat.problem.most)
    places = len(problem.demand)
    return Shipping(flat.plan(plan), price[: len(counts)], worth[:places], tight[:places])


def _within_reach(problem: Problem, counts: Ints) -> Shipping:
    """A mix of the two sets of flows that tie under the right toll. If none keeps the rule, the nearest."""
    unruled = replace(with_toll(problem, 0), least=counts, most=counts, max_plants=None, max_sites=None, min_sites=0)
    unruled, shipping = replace(unruled, must_open=counts.sum(axis=1) > 0), cheapest_flows(unruled, counts)

    def trial(plan: Plan) -> Trial | None:
        excess = far_demand(problem, plan) - allowed_far(problem) - 1e-10 * problem.total_demand
        return Trial(plan, cost, excess) if (cost := cost_of(unruled, plan)) < np.inf else None

    if (far := trial(shipping.plan)) is None or far.excess <= 0:
        return shipping
    toll = float(np.median(shipping.worth)) or 1.0
    far, near = bracket(
        lambda toll: trial(cheapest_flows(with_toll(problem, toll), counts).plan), far, None, toll, 40, 1e-10
    )
    if near is None:
        return shipping._replace(plan=far.plan)
    share = far.excess / (far.excess - near.excess)
    mixed = (
        Flows.summed(
            *(flows._replace(amount=flows.amount * part) for flows, part in zip(both, (1 - share, share), strict=True))
        )
        for both in zip(far.plan.legs, near.plan.legs, strict=True)
    )
    return shipping._replace(plan=Plan(counts, *(flows.where(flows.amount > 0) for flows in mixed)))


def _in_one_tier(problem: Problem, counts: Ints) -> Shipping:
    """A large problem starts with each place's nearest sites, and prices the other arcs in."""
    sites = np.flatnonzero(problem.site_capacity(counts) > 0)
    small = len(sites) * len(problem.demand) <= ALL_AT_ONCE or len(sites) <= A_ROUND
    arcs = (
        problem.arcs.leaving(sites)
        if small
        else _with_more(problem, sites, None, nearest_sites(problem.arcs, sites, A_ROUND))
    )
    while True:
        transport = Transport(problem.at_sites(sites, arcs), arcs)
        net = transport.solved(counts[sites])
        price, worth = (scaled * transport.scale for scaled in transport.prices(net))
        tight = worth > transport.prohibitive * transport.scale / 2
        everywhere = np.full(len(counts), np.inf)
        everywhere[sites] = price
        better = None if small else _worth_adding(problem, sites, arcs, everywhere, np.where(tight, np.inf, worth))
        if better is None:
            return Shipping(
                Plan(counts, Plan(counts[sites], transport.flows(net)).among(sites, len(counts)).flows),
                everywhere,
                worth,
                tight,
            )
        arcs = _with_more(problem, sites, arcs, better)


def _worth_adding(problem: Problem, sites: Ints, listed: ArcList, price: Floats, worth: Floats) -> Nearest | None:
    """For each place, the arcs not yet listed that would serve it most cheaply, if for less than now."""
    best, spare = Nearest.empty(len(worth), A_ROUND), price < price[sites].max() / 2
    for some, arcs in in_blocks(problem.arcs, sites, worth):
        arcs = arcs.but(cost=arcs.cost + price[some][arcs.origin])
        wanted = np.where(worth < np.inf, worth * (1 - 1e-8), np.inf)[arcs.target]
        arcs = arcs[(arcs.cost < wanted) & ((wanted < np.inf) | (spare | (price == 0))[some][arcs.origin])]
        best.add(some, arcs[listed.find(np.searchsorted(sites, some)[arcs.origin], arcs.target.astype(np.int64)) < 0])
    return best if np.isfinite(best.cost).any() else None


def _with_more(problem: Problem, sites: Ints, arcs: ArcList | None, more: Nearest) -> ArcList:
    site, place = more.pairs()
    pairs = np.searchsorted(sites, site) * len(problem.demand) + place
    origin, target = np.divmod(np.sort(pairs if arcs is None else np.r_[arcs.pairs, pairs]), len(problem.demand))
    terms = problem.arcs.between(sites[origin], target)
    return ArcList.of((len(sites), len(problem.demand)), origin, target, cost=terms.cost, capacity=terms.capacity)
