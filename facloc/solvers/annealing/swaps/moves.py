"""Opening, closing and swapping sites where each place simply takes its cheapest open one.

Each place remembers its two cheapest open sites. One pass over a closed site's arcs then prices its
swap with every open site at once (Whitaker, 1983; Resende and Werneck, 2007).
"""

from typing import NamedTuple

import numpy as np

from facloc.compiling import Records, inner, kernel, record, span
from facloc.model.arrays import Bools, Floats, Indices, Ints
from facloc.solvers.annealing.chance import Dice, allowance, below, uniform

NOBODY = -1
# `best` is the lowest cost of a plan that keeps within its capacities, and `loosest` that of any plan.
STATE = record("cost short overflow best loosest", "sites turn tried accepted work")
# `first` and `second` are costs per unit, from the sites in the slots `nearest` and `runner_up`. A slot
# past the last stands for no site at all, which costs `unserved`.
PLACE = record("second first demand unserved", indices="nearest runner_up stale")
# `loss` is what closing the site would cost, and `saved` how much less that is with a candidate open.
SLOT = record("loss saved load", "site")


class Sites(NamedTuple):
    """What a chain reads and never changes."""

    first: Ints  # where each site's arcs start
    place: Indices
    cost: Floats
    opening_cost: Floats
    capacity: Floats
    forced: Bools
    closed_cost: float  # with no site open
    min_sites: int
    max_sites: int


class Chain(NamedTuple):
    """A plan, and the best one so far."""

    state: Records
    places: Records
    slots: Records  # the open sites come first
    is_open: Bools
    best_open: Bools
    stale: Indices  # places that have lost one of their two sites
    turns: Ints  # the sites that may change, in the order in which they are tried
    appeal: Floats  # by site: the chance that it takes its turn
    dice: Dice


@inner
def _offer(place: Records, slot: int, cost: float) -> None:
    if cost < place.first:
        place.second, place.runner_up = place.first, place.nearest
        place.first, place.nearest = cost, slot
    elif cost < place.second:
        place.second, place.runner_up = cost, slot


@inner
def _open(sites: Sites, chain: Chain, site: int) -> None:
    state = chain.state[0]
    slot = state.sites
    chain.slots[slot].site, chain.is_open[site] = site, True
    state.sites += 1
    for arc in span(sites.first, site):
        _offer(chain.places[sites.place[arc]], slot, sites.cost[arc])


@inner
def _close(sites: Sites, chain: Chain, slot: int) -> None:
    """The last slot takes this one's number, and the places that had it look through the open sites again."""
    state, none, count = chain.state[0], len(chain.slots) - 1, 0
    state.sites -= 1
    chain.is_open[chain.slots[slot].site] = False
    chain.slots[slot].site = chain.slots[state.sites].site
    for index in range(len(chain.places)):
        place = chain.places[index]
        place.stale = place.nearest == slot or place.runner_up == slot
        if place.stale:
            place.first, place.second, place.nearest, place.runner_up = place.unserved, place.unserved, none, none
            chain.stale[count] = index
            count += 1
        place.nearest = slot if place.nearest == state.sites else place.nearest
        place.runner_up = slot if place.runner_up == state.sites else place.runner_up
    for other in range(state.sites):
        first, end = sites.first[chain.slots[other].site], sites.first[chain.slots[other].site + 1]
        if end - first == len(chain.places):
            for index in chain.stale[:count]:
                _offer(chain.places[index], other, sites.cost[np.uint64(first + index)])
            state.work += 2 * count
        else:
            for arc in span(sites.first, chain.slots[other].site):
                if chain.places[sites.place[arc]].stale:
                    _offer(chain.places[sites.place[arc]], other, sites.cost[arc])
            state.work += end - first


@inner
def _add_up(sites: Sites, chain: Chain) -> None:
    """Work out the cost and the losses afresh, so that no error builds up, and keep the plan if it is the best."""
    state, none = chain.state[0], chain.slots[-1]
    cost, none.load, state.overflow = sites.closed_cost, 0.0, 0.0
    for slot in chain.slots[: state.sites]:
        slot.loss, slot.load = np.inf if sites.forced[slot.site] else -sites.opening_cost[slot.site], 0.0
        cost += sites.opening_cost[slot.site]
    for place in chain.places:
        cost += place.demand * place.first
        chain.slots[place.nearest].loss += place.demand * (place.second - place.first)
        chain.slots[place.nearest].load += place.demand
    for slot in chain.slots[: state.sites]:
        state.overflow += max(slot.load - sites.capacity[slot.site], 0.0)
    state.cost, state.short = cost, none.load
    state.work += 8 * len(chain.places)
    if state.short == 0 and state.sites >= sites.min_sites:
        state.loosest = min(state.loosest, cost)
        if state.overflow == 0 and cost < state.best:
            state.best = cost
            for site in range(len(chain.is_open)):
                chain.best_open[site] = chain.is_open[site]


@inner
def _price(sites: Sites, chain: Chain, site: int) -> tuple[float, float, int]:
    """What opening this site would add to the cost; what the best swap for it would, and with which slot."""
    state, added = chain.state[0], sites.opening_cost[site]
    for slot in chain.slots[: state.sites]:
        slot.saved = 0.0
    for arc in span(sites.first, site):
        place, cost = chain.places[sites.place[arc]], sites.cost[arc]
        if cost < place.second:
            added -= place.demand * max(place.first - cost, 0.0)
            chain.slots[place.nearest].saved += place.demand * (place.second - max(place.first, cost))
    lowest, leaving = np.inf, NOBODY
    for index in range(state.sites):
        if chain.slots[index].loss - chain.slots[index].saved < lowest:
            lowest, leaving = chain.slots[index].loss - chain.slots[index].saved, index
    state.work += sites.first[site + 1] - sites.first[site] + 2 * state.sites
    return added, added + lowest, leaving


@inner
def _next_site(chain: Chain) -> int:
    state = chain.state[0]
    while True:
        state.turn = state.turn + 1 if state.turn + 1 < len(chain.turns) else 0
        site = chain.turns[state.turn]
        if chain.is_open[site] or chain.appeal[site] >= 1 or uniform(chain.dice) < chain.appeal[site]:
            return int(site)


@inner
def _try_site(sites: Sites, chain: Chain, site: int, allowed_rise: float, may_swap: bool) -> bool:
    """Close it, or else open it: alone if that is cheaper or swaps are off, or in another's place."""
    state = chain.state[0]
    if chain.is_open[site]:
        slot = 0
        while chain.slots[slot].site != site:
            slot += 1
        if state.sites <= sites.min_sites or chain.slots[slot].loss >= allowed_rise:
            return False
        _close(sites, chain, slot)
        return True
    alone, swapped, slot = _price(sites, chain, site)
    alone = -np.inf if state.sites < sites.min_sites else alone if state.sites < sites.max_sites else np.inf
    swapped = swapped if may_swap else np.inf
    if min(alone, swapped) >= allowed_rise:
        return False
    _open(sites, chain, site)
    if swapped < alone:
        _close(sites, chain, slot)
    return True


@kernel
def try_moves(
    sites: Sites, chain: Chain, others: Ints, temperature: float, swap: float, borrow: float, moves: int, work: int
) -> int:
    """Try this many moves, or fewer if they take more than this much work. Returns how many.

    A borrowed move opens one of `others`, the sites of other good plans.
    """
    state, dice = chain.state[0], chain.dice
    stop = state.work + work
    for tried in range(moves if len(chain.turns) else 0):
        site = others[below(dice, len(others))] if len(others) and uniform(dice) < borrow else _next_site(chain)
        may_swap = state.sites >= sites.max_sites or uniform(dice) < swap
        state.tried += 1
        state.work += 40
        if _try_site(sites, chain, site, allowance(dice, temperature) - 1e-13 * state.cost, may_swap):
            _add_up(sites, chain)
            state.accepted += 1
        if state.work >= stop:
            return tried + 1
    return moves


@kernel
def go_to(sites: Sites, chain: Chain, is_open: Bools) -> None:
    """Make these sites the chain's plan."""
    chain.state[0].sites, none = 0, len(chain.slots) - 1
    for place in chain.places:
        place.first, place.second, place.nearest, place.runner_up = place.unserved, place.unserved, none, none
    for site in range(len(is_open)):
        chain.is_open[site] = False
        if is_open[site]:
            _open(sites, chain, site)
    _add_up(sites, chain)
