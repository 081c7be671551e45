"""Flows where no capacity binds, so that each place simply takes its cheapest open site.

Each place remembers its two cheapest open sites. Closing a site then costs its places the difference between the two,
and one pass over a closed site's arcs prices its swap with every open site at once:

    swap(in, out) = opening(in) + loss(out) - saved(in, out)

(Whitaker, 1983; Resende and Werneck, 2007). Open sites are kept in numbered *slots*.
"""

from typing import NamedTuple

import numpy as np

from facloc.compiling import Records, inner, kernel, record, span
from facloc.model.arcs import ArcList
from facloc.model.arrays import Bools, Floats, Indices, Ints, writable
from facloc.solvers.flows.tuning import FLOWS

# `short` is the demand that no open site reaches, and `work` counts the arcs looked at.
TOTALS = record("cost short", "sites work")
# `first` and `second` are costs per unit, from the sites in the slots `nearest` and `runner_up`. The very last slot
# stands for no site at all, which costs `unserved`.
PLACE = record("second first demand unserved", indices="nearest runner_up stale")
# `loss` is what closing the site would cost, and `saved` how much less that is with the site last priced open.
SLOT = record("loss saved load", "site first_arc reaches_all")


class TwoCheapest(NamedTuple):
    """Some open sites, and each place's two cheapest among them."""

    first: Ints  # where each site's arcs start
    place: Indices
    cost: Floats
    opening_cost: Floats  # by site
    base_cost: float  # paid whatever is open
    totals: Records
    places: Records
    slots: Records  # the open sites come first
    is_open: Bools
    slot_of: Ints  # by site, while it is open
    stale: Indices  # room for the places that have lost one of their two sites

    @classmethod
    def over(
        cls, arcs: ArcList, demand: Floats, unserved: Floats | float, opening_cost: Floats, base_cost: float = 0.0
    ) -> "TwoCheapest":
        """The arrays for these arcs. `open_only` must be called first."""
        sites = arcs.shape[0]
        places = np.zeros(len(demand), PLACE)
        places["demand"] = demand
        places["unserved"] = unserved
        return cls(
            first=arcs.first,
            place=arcs.target,
            cost=writable(arcs.cost),
            opening_cost=writable(opening_cost),
            base_cost=base_cost,
            totals=np.zeros(1, TOTALS),
            places=places,
            slots=np.zeros(sites + 1, SLOT),
            is_open=np.zeros(sites, np.bool_),
            slot_of=np.zeros(sites, np.int64),
            stale=np.zeros(len(demand), np.uint32),
        )


@inner
def _offer(place: Records, slot: int, cost: float) -> None:
    if cost < place.first:
        place.second, place.runner_up = place.first, place.nearest
        place.first, place.nearest = cost, slot
    elif cost < place.second:
        place.second, place.runner_up = cost, slot


@inner
def _forget(plan: TwoCheapest, place: Records) -> None:
    place.first = place.second = place.unserved
    place.nearest = place.runner_up = len(plan.slots) - 1


@inner
def open_site(plan: TwoCheapest, site: int) -> None:
    """Open a site in the next slot. The totals and losses are out of date until `add_up`."""
    slot = plan.totals[0].sites
    plan.totals[0].sites += 1
    plan.slots[slot].site = site
    plan.slots[slot].first_arc = plan.first[site]
    plan.slots[slot].reaches_all = plan.first[site + 1] - plan.first[site] == len(plan.places)
    plan.is_open[site] = True
    plan.slot_of[site] = slot
    for arc in span(plan.first, site):
        _offer(plan.places[plan.place[arc]], slot, plan.cost[arc])


@inner
def close_slot(plan: TwoCheapest, slot: int) -> None:
    """Close a site; the last open one takes its slot. The totals and losses are out of date until `add_up`."""
    totals = plan.totals[0]
    totals.sites -= 1
    last = totals.sites
    plan.is_open[plan.slots[slot].site] = False
    plan.slots[slot] = plan.slots[last]
    plan.slot_of[plan.slots[slot].site] = slot
    count = 0
    for index in range(len(plan.places)):  # with no branch, since none could be foreseen
        place = plan.places[index]
        nearest, runner_up = np.int64(place.nearest), np.int64(place.runner_up)
        place.stale = (nearest == slot) | (runner_up == slot)
        plan.stale[count] = index
        count += place.stale
        place.nearest = slot if nearest == last else nearest
        place.runner_up = slot if runner_up == last else runner_up
    for index in plan.stale[:count]:
        _look_up_again(plan, index)
    for other in range(totals.sites):
        if plan.slots[other].reaches_all:
            totals.work += 2 * count
        else:
            _offer_to_stale(plan, other)


@inner
def _look_up_again(plan: TwoCheapest, index: int) -> None:
    """Give a place its two cheapest of the open sites that reach every place, whose arcs to it need no search.

    This is `_offer` on local values, which the compiler can choose between with no branch.
    """
    place = plan.places[index]
    first = second = place.unserved
    nearest = runner_up = len(plan.slots) - 1
    for slot in range(plan.totals[0].sites):
        if plan.slots[slot].reaches_all:
            cost = plan.cost[np.uint64(plan.slots[slot].first_arc + index)]
            runner_up = slot if cost < second else runner_up
            runner_up = nearest if cost < first else runner_up
            nearest = slot if cost < first else nearest
            second = min(second, max(first, cost))
            first = min(first, cost)
    place.first, place.nearest = first, nearest
    place.second, place.runner_up = second, runner_up


@inner
def _offer_to_stale(plan: TwoCheapest, slot: int) -> None:
    site = plan.slots[slot].site
    for arc in span(plan.first, site):
        if plan.places[plan.place[arc]].stale:
            _offer(plan.places[plan.place[arc]], slot, plan.cost[arc])
    plan.totals[0].work += plan.first[site + 1] - plan.first[site]


@inner
def add_up(plan: TwoCheapest) -> None:
    """Work out the cost, the loads and the losses afresh, so that no error builds up."""
    totals, nobody = plan.totals[0], plan.slots[-1]
    cost = plan.base_cost
    nobody.load = 0.0
    for slot in plan.slots[: totals.sites]:
        slot.loss = -plan.opening_cost[slot.site]
        slot.load = 0.0
        cost += plan.opening_cost[slot.site]
    for place in plan.places:
        cost += place.demand * place.first
        plan.slots[place.nearest].loss += place.demand * (place.second - place.first)
        plan.slots[place.nearest].load += place.demand
    totals.cost = cost
    totals.short = nobody.load
    totals.work += FLOWS.work_to_add_up_a_place * len(plan.places)


@inner
def price_opening(plan: TwoCheapest, site: int) -> float:
    """What opening this site would add to the cost. It also sets each open site's `saved`."""
    totals = plan.totals[0]
    added = plan.opening_cost[site]
    for slot in plan.slots[: totals.sites]:
        slot.saved = 0.0
    for arc in span(plan.first, site):
        place, cost = plan.places[plan.place[arc]], plan.cost[arc]
        if cost < place.second:
            added -= place.demand * max(place.first - cost, 0.0)
            plan.slots[place.nearest].saved += place.demand * (place.second - max(place.first, cost))
    totals.work += plan.first[site + 1] - plan.first[site] + 2 * totals.sites
    return float(added)


@inner
def price_swap(plan: TwoCheapest, site: int, slot: int) -> float:
    """What the places would pay with this site open and that slot closed. The site must reach every place.

    For a single swap this is quicker than `price_opening`, since it writes nothing and needs no `add_up`.
    """
    places = plan.places
    first = plan.first[site]
    paid = 0.0
    for index in range(len(places)):
        place = places[index]
        cheapest, second = place.first, place.second  # both are read, so that the choice needs no branch
        without = second if place.nearest == slot else cheapest
        paid += place.demand * min(without, plan.cost[np.uint64(first + index)])
    return paid


@inner
def open_only(plan: TwoCheapest, is_open: Bools | Ints) -> None:
    """Make these the open sites, in slots in their order."""
    plan.totals[0].sites = 0
    for place in plan.places:
        _forget(plan, place)
    for site in range(len(is_open)):
        plan.is_open[site] = False
        if is_open[site]:
            open_site(plan, site)
    add_up(plan)


@kernel
def price_every_swap(plan: TwoCheapest, is_open: Bools, cost: Floats) -> None:
    """Open these sites, and fill in the `cost` after each swap: by the site that opens and the slot that closes.

    The last row and the last column stand for none.
    """
    open_only(plan, is_open)
    sites, now = plan.totals[0].sites, plan.totals[0].cost
    for site in range(len(is_open) + 1):
        is_real = site < len(is_open)
        opened = now + price_opening(plan, site) if is_real else now
        for slot in range(sites):
            saved = plan.slots[slot].saved if is_real else 0.0
            cost[site, slot] = opened + plan.slots[slot].loss - saved
        cost[site, sites] = opened
