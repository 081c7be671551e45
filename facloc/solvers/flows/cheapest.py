"""The cheapest flows from given plants, over all the arcs of a problem of any size."""

from typing import NamedTuple

import numpy as np

from facloc.model.arcs import ArcList, in_blocks
from facloc.model.arrays import Bools, Floats, Ints
from facloc.model.problem import Plan, Problem
from facloc.solvers.flows.transport import Transport
from facloc.solvers.preparing.nearest import Nearest, nearest_sites

ALL_AT_ONCE = 200_000  # arcs
A_ROUND = 8  # arcs that each place may gain


class Shipping(NamedTuple):
    """Flows that meet as much demand as they can, and what they show."""

    plan: Plan
    price: Floats  # by site: what one more unit of capacity would save; infinite if it is closed
    worth: Floats  # by place: what one more unit of demand would cost
    tight: Bools  # by place: it is short, or competes with one that is


def cheapest_flows(problem: Problem, counts: Ints) -> Shipping:
    """For a `linear` problem. A large one starts with each place's nearest sites, and prices the other arcs in."""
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
