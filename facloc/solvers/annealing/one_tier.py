"""Searching a problem of one tier: all at once, or shortlist by shortlist."""

import math
from concurrent.futures import Executor, ThreadPoolExecutor

import numpy as np

from facloc.model.problem import Problem
from facloc.model.scenario import Scenario
from facloc.solvers.annealing.search import Search
from facloc.solvers.bounds.relaxation import Prices, Relaxation
from facloc.solvers.flows.cheapest import cheapest_flows
from facloc.solvers.incumbent import Incumbent
from facloc.solvers.preparing.limits import fullest, site_limit
from facloc.solvers.preparing.linear import linear
from facloc.solvers.preparing.shortlist import MOST_ARCS, fits_whole, list_all, list_around, usable_sites
from facloc.solvers.progress import Progress

MOST_SHORTLISTS = 6
GOOD_ENOUGH = 0.002  # a gap at which another shortlist is not drawn; a tenth of it for swaps, which are quick


def search_one_tier(best: Incumbent, scenario: Scenario, progress: Progress) -> Prices | None:
    """Anneal for a better plan and bound. Returns the prices behind that bound."""
    relaxed = linear(best.problem)
    if not len(usable_sites(relaxed)):
        return None
    if (relaxed.least == relaxed.most).all() and fits_whole(relaxed):
        prices = _flows_alone(relaxed, best, progress)
        if best.proven or relaxed is best.problem:
            return prices
    with ThreadPoolExecutor(progress.threads) as threads:
        if fits_whole(relaxed):
            prices = Search(relaxed, list_all(relaxed), best, scenario, threads).run(progress).all_prices(progress)
            best.offer(None, prices.bound if prices else 0)
        else:
            prices = _search_by_shortlists(relaxed, best, scenario, progress, threads)
    if best.plan is None:
        best.offer(cheapest_flows(relaxed, fullest(relaxed)).plan)
    return prices


def _flows_alone(relaxed: Problem, best: Incumbent, progress: Progress) -> Prices | None:
    """With no plant left to choose, the prices of the cheapest flows are the best for the bound."""
    shipping = cheapest_flows(relaxed, relaxed.most)
    if shipping.tight.any():
        return None
    best.offer(shipping.plan)
    relaxation = Relaxation(relaxed, list_all(relaxed), shipping.worth)
    relaxation.polish(progress, best.cost, 30)
    prices = relaxation.all_prices(progress)
    best.offer(None, prices.bound if prices else 0)
    return prices


def _search_by_shortlists(
    relaxed: Problem, best: Incumbent, scenario: Scenario, progress: Progress, threads: Executor
) -> Prices | None:
    """Each shortlist is drawn around the plan found on the last, from the sites that its prices favour."""
    dice, usable = np.random.default_rng(scenario.seed), usable_sites(relaxed)
    needed = relaxed.total_demand / np.median(relaxed.capacity.max(axis=1, where=relaxed.most > 0, initial=0)[usable])
    ranked = dice.permutation(usable)
    anchors = ranked[: max(min(max(math.ceil(needed), 30), site_limit(relaxed)), 1)]
    highest, worth, gap, least_depth = None, None, math.inf, 6 if 2 * needed >= len(anchors) else 3
    for earlier in range(MOST_SHORTLISTS):
        depth = int(
            np.clip(MOST_ARCS * len(anchors) / (len(usable) * len(relaxed.demand)), least_depth, 8 * least_depth)
        )
        shortlist = list_around(relaxed, anchors, depth, ranked)
        search = Search(relaxed, shortlist, best, scenario, threads)
        relaxation = search.run(progress.part(0.6), worth)
        enough = GOOD_ENOUGH / 10 if search.swaps_sufficed else GOOD_ENOUGH
        if (prices := relaxation.all_prices(progress)) is None:
            break
        highest = prices if prices.bound >= best.bound else highest
        best.offer(None, prices.bound)
        before, gap, worth = gap, 1 - best.bound / best.cost if best.cost else 0, prices.worth
        if best.plan is None:
            least_depth *= 2
        elif best.proven or progress.over or (earlier and (gap <= enough or gap > 0.8 * before)):
            break
        else:
            anchors = np.flatnonzero(best.plan.counts.any(axis=1))
        # Half by promise and half by chance, since the most promising are often all in one spot.
        rank = np.minimum(np.argsort(np.argsort(prices.opening[usable], kind="stable")), dice.permutation(len(usable)))
        ranked = usable[np.argsort(rank, kind="stable")]
    return highest
