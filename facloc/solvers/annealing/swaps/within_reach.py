"""Swaps that keep a share within reach.

A toll finds only the plans that are cheapest for their reach at some rate of exchange. The best plan that just
keeps the rule often lies between two of those. These swaps look there, as if no capacity bound.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from facloc.model.arrays import Bools, Floats, Ints, typical
from facloc.model.problem import Plan, Problem
from facloc.solvers.bounds.relaxation import Prices
from facloc.solvers.preparing.limits import cheapest_plant, site_limit
from facloc.solvers.preparing.reach import allowed_far
from facloc.solvers.progress import Progress

MOST_NUMBERS, WORK = 1_000_000, 250_000_000  # in the table of sites and places; and of those looked at in all
TENURE = 4  # steps for which a site that has changed stays as it is


class _Table(NamedTuple):
    """By site and place, for all of its demand. The last site stands for none."""

    cost: Floats
    far: Floats
    opening: Floats  # by site
    forced: Bools


def swap_within_reach(problem: Problem, seen: list[Plan], prices: Prices, progress: Progress) -> Iterator[Ints]:
    """From each plan seen, the cheapest plants found that keep the rule."""
    used, plants = np.sum([plan.counts for plan in seen], axis=0).any(axis=1), cheapest_plant(problem)
    room = MOST_NUMBERS // len(problem.demand)
    sites = np.lexsort((prices.opening, ~used))[: min(max(room, used.sum()), 300)]
    sites = np.sort(sites[plants[sites].any(axis=1)])
    if not len(sites) or len(sites) > 4 * room or (used.sum() > 300):
        return
    table = _table(problem, sites, plants, prices)
    starts = {(is_open := plan.counts[sites].any(axis=1)).tobytes(): is_open for plan in seen}
    for start in starts.values():
        steps = min(WORK // (len(starts) * table.cost.size), 40)
        if (found := _walk(problem, table, np.r_[start, True], steps, progress)) is not None:
            counts = np.zeros_like(plants)
            counts[sites[found[:-1]]] = plants[sites[found[:-1]]]
            yield counts


def _table(problem: Problem, sites: Ints, plants: Ints, prices: Prices) -> _Table:
    assert problem.cover is not None
    arcs, demand = problem.arcs.leaving(sites), problem.demand
    cost = arcs.table(arcs.cost + (0 if prices.surcharge is None else prices.surcharge[sites][arcs.origin]), np.inf)
    unserved = 1e3 * (typical(cost.ravel()) or 1.0) if problem.lost_sale is None else problem.lost_sale
    far = (arcs.table(problem.cover.is_far(arcs).astype(float), 1) > 0) | (cost > unserved)
    opening = (problem.site_cost(plants) - problem.site_cost(0 * plants))[sites]
    return _Table(
        np.vstack([np.minimum(cost, unserved), np.full(len(demand), unserved)]) * demand,
        np.vstack([far, np.ones(len(demand))]) * demand,
        np.r_[opening, 0],
        np.r_[problem.forced[sites], True],
    )


def _walk(problem: Problem, table: _Table, is_open: Bools, steps: int, progress: Progress) -> Bools | None:
    """A tabu search, under a fine for breaking the rule that rises while it is broken and falls while it is not."""
    best, lowest, allowed = None, np.inf, allowed_far(problem) + 1e-10 * problem.total_demand
    free_from, fine = np.zeros(len(is_open) + 1), 0.0
    for step in range(steps):
        slots = np.flatnonzero(is_open)
        cost, far = _after_each_swap(table, slots)
        fine = fine or cost[-1, -1] / problem.total_demand
        may_come = np.r_[~is_open, True] & (free_from <= step)
        may_go = np.r_[~table.forced[slots] & (free_from[slots] <= step), True]
        may = may_come[:, None] & may_go
        may[:-1, -1] &= len(slots) - 1 < site_limit(problem)
        may[-1, :-1] &= len(slots) - 1 > problem.min_sites
        may[-1, -1] = step == 0
        if not may.any() or progress.over:
            break
        keeping = np.where(may & (far <= allowed), cost, np.inf)
        score = keeping if keeping.min() < lowest else np.where(may, cost + fine * np.maximum(far - allowed, 0), np.inf)
        coming, going = np.unravel_index(score.argmin(), score.shape)
        is_open = is_open.copy()
        for site in ([coming] if coming < len(is_open) else []) + ([slots[going]] if going < len(slots) else []):
            is_open[site], free_from[site] = not is_open[site], step + 1 + min(TENURE, len(slots) // 3)
        if keeping.min() < lowest:
            best, lowest = is_open, keeping.min()
        fine *= 0.7 if far[coming, going] <= allowed else 1.6
    return best


def _after_each_swap(table: _Table, slots: Ints) -> tuple[Floats, Floats]:
    """The cost and the far demand, by the site that opens and the slot that closes. The last of each is none."""
    places = np.arange(table.cost.shape[1])
    ranked = np.argsort(table.cost[slots], axis=0, kind="stable")[:2]
    first, second = slots[ranked[0]], slots[ranked[-1]]
    served = csr_array((np.ones(len(places)), (ranked[0], places)), shape=(len(slots) + 1, len(places)))
    beats_first, beats_second = (table.cost < table.cost[site, places] for site in (first, second))
    totals = []
    for values in (table.cost, table.far):
        kept, lost = values[first, places], values[second, places]
        with_first = np.vstack([np.where(beats_first, values, kept), kept])
        without = np.vstack([np.where(beats_second, values, lost), lost])
        totals.append(with_first.sum(axis=1)[:, None] + (served @ (without - with_first).T).T)
    opening = table.opening[slots].sum() + np.r_[table.opening, 0][:, None] - np.r_[table.opening[slots], 0]
    return totals[0] + opening, totals[1]
