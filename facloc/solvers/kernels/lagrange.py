"""The Lagrangian relaxation of the demand rows, climbed by the volume algorithm.

Each place offers its `worth` for a unit delivered. Each site then picks, on its own, the plants and
deliveries that pay best, and the sites together must only have enough capacity in total. Whatever
the worths, the result is a lower bound. *Side rows* on the plants alone (weights that must add up to a
need) are priced in the same way, and follow the places in every array by place.
 (Volume algorithm: Barahona and Anbil, 2000.)
"""

from typing import NamedTuple

import numpy as np

from facloc.model.problem import Floats, Ints
from facloc.solvers.kernels.capacity import sink_offer
from facloc.solvers.kernels.compiling import Records, inner, kernel
from facloc.solvers.kernels.network import Indices, record

CLIMB = record("bound step blend capacity_price", "rounds failures")


class Relaxation(NamedTuple):
    """The data of the relaxation and its answer for the latest worths."""

    demand: Floats
    nearest: Indices  # by place: the sites, cheapest first
    cost: Floats  # by place, in that order
    limit: Floats  # by site and place
    capacity: Floats  # by site and option, rising
    plant_cost: Floats  # by site and option; infinite after the last
    weight: Floats  # by site, option and side row
    need: Floats
    offers: Records  # by site: `taker` is a place that would pay `gain` above cost
    offer_count: Ints
    ranked: Ints  # how many offers, counted from the end, are in order
    value: Floats  # by site and option: plant cost less gains
    choice: Ints
    upgrades: Records
    unmet: Floats  # by place, as a share of its demand


class Climb(NamedTuple):
    """The best worths so far, and the direction in which to look next."""

    state: Records
    worth: Floats
    trial: Floats
    direction: Floats
    value: Floats


@inner
def _gather_offers(lp: Relaxation, worth: Floats) -> None:
    for site in range(len(lp.offer_count)):
        lp.offer_count[site] = 0
    for place in range(len(lp.cost)):
        for rank in range(lp.cost.shape[1]):
            if lp.cost[place, rank] >= worth[place]:
                break
            site = lp.nearest[place, rank]
            offer = lp.offers[site, lp.offer_count[site]]
            offer.gain, offer.taker = worth[place] - lp.cost[place, rank], place
            lp.offer_count[site] += 1


@inner
def _value_options(lp: Relaxation, worth: Floats, site: int) -> None:
    """Fill each option with the best offers. A heap sort leaves them at the end, best last."""
    offers, count = lp.offers[site], lp.offer_count[site]
    for parent in range(count // 2 - 1, -1, -1):
        sink_offer(offers, parent, count)
    filled = gained = left = gain = 0.0
    for option in range(lp.capacity.shape[1]):
        while filled < lp.capacity[site, option] and (left > 0 or count > 0):
            if left == 0:
                gain, place = offers[0].gain, offers[0].taker
                left = lp.limit[site, place]
                count -= 1
                offers[0] = offers[count]
                sink_offer(offers, 0, count)
                offers[count].gain, offers[count].taker = gain, place
            amount = min(left, lp.capacity[site, option] - filled)
            filled, gained, left = filled + amount, gained + amount * gain, left - amount
        value = lp.plant_cost[site, option] - gained
        for row in range(len(lp.need)):
            value -= worth[len(lp.cost) + row] * lp.weight[site, option, row]
        lp.value[site, option] = value
    lp.ranked[site] = lp.offer_count[site] - count


@inner
def _next_upgrade(lp: Relaxation, site: int, upgrade: Records) -> None:
    """The larger option that adds capacity at the least cost per unit; `gain` is minus that."""
    now = lp.choice[site]
    upgrade.gain, upgrade.giver = -np.inf, site
    for option in range(now + 1, lp.capacity.shape[1]):
        added = lp.capacity[site, option] - lp.capacity[site, now]
        gain = (lp.value[site, now] - lp.value[site, option]) / added
        if added > 0 and gain > upgrade.gain:
            upgrade.gain, upgrade.taker = gain, option


@inner
def _deliver(lp: Relaxation, site: int, option: int, share: float) -> None:
    for row in range(len(lp.need)):
        lp.unmet[len(lp.cost) + row] -= share * lp.weight[site, option, row] / lp.demand[len(lp.cost) + row]
    room = lp.capacity[site, option]
    for rank in range(lp.ranked[site]):
        place = lp.offers[site, lp.offer_count[site] - 1 - rank].taker
        amount = min(room, lp.limit[site, place])
        lp.unmet[place] -= share * amount / lp.demand[place]
        room -= amount
        if room <= 0:
            break


@inner
def _evaluate(lp: Relaxation, worth: Floats) -> tuple[float, float]:
    """The bound for these worths, and the price that makes total capacity enough."""
    bound = missing = price = 0.0
    for place in range(len(lp.cost)):
        bound += worth[place] * lp.demand[place]
        missing += lp.demand[place]
        lp.unmet[place] = 1.0
    for row in range(len(lp.need)):
        bound += worth[len(lp.cost) + row] * lp.need[row]
        lp.unmet[len(lp.cost) + row] = lp.need[row] / lp.demand[len(lp.cost) + row]
    _gather_offers(lp, worth)
    sites = len(lp.choice)
    for site in range(sites):
        _value_options(lp, worth, site)
        lp.choice[site] = 0
        for option in range(lp.value.shape[1]):
            if lp.value[site, option] < lp.value[site, lp.choice[site]]:
                lp.choice[site] = option
        bound += lp.value[site, lp.choice[site]]
        missing -= lp.capacity[site, lp.choice[site]]
        _next_upgrade(lp, site, lp.upgrades[site])
    for parent in range(sites // 2 - 1, -1, -1):
        sink_offer(lp.upgrades, parent, sites)
    while missing > 0 and lp.upgrades[0].gain > -np.inf:
        price, site, option = -lp.upgrades[0].gain, lp.upgrades[0].giver, lp.upgrades[0].taker
        added = lp.capacity[site, option] - lp.capacity[site, lp.choice[site]]
        bound += price * min(added, missing)
        if added > missing:  # only part of this upgrade is needed
            _deliver(lp, site, lp.choice[site], 1 - missing / added)
            _deliver(lp, site, option, missing / added - 1)
        missing -= added
        lp.choice[site] = option
        _next_upgrade(lp, site, lp.upgrades[0])
        sink_offer(lp.upgrades, 0, sites)
    for site in range(sites):
        _deliver(lp, site, lp.choice[site], 1.0)
    return bound, price


@inner
def _remember(lp: Relaxation, best: Climb) -> None:
    for place in range(len(best.worth)):
        best.worth[place] = best.trial[place]
    for site in range(lp.value.shape[0]):
        for option in range(lp.value.shape[1]):
            best.value[site, option] = lp.value[site, option]


@kernel
def climb(lp: Relaxation, best: Climb, rounds: int) -> None:
    """Try this many more sets of worths, keeping the one with the highest bound."""
    state = best.state[0]
    for _ in range(rounds):
        for place in range(len(best.worth)):
            best.trial[place] = max(best.worth[place] + state.step * best.direction[place], 0.0)
        bound, price = _evaluate(lp, best.trial)
        old = mixed = new = 0.0
        for place in range(len(best.worth)):
            if best.trial[place] == 0:
                lp.unmet[place] = max(lp.unmet[place], 0.0)
            old += lp.demand[place] * best.direction[place] ** 2
            mixed += lp.demand[place] * best.direction[place] * lp.unmet[place]
            new += lp.demand[place] * lp.unmet[place] ** 2
        # The blend that makes the direction shortest, within limits.
        blend = (old - mixed) / max(old - 2 * mixed + new, 1e-300)
        blend = min(max(blend, state.blend / 10), state.blend) if state.rounds else 1.0
        for place in range(len(best.worth)):
            best.direction[place] += blend * (lp.unmet[place] - best.direction[place])
        state.rounds += 1
        if bound > state.bound:
            state.bound, state.capacity_price, state.failures = bound, price, 0
            state.step *= 1.2 if mixed >= 0 else 1.0
            _remember(lp, best)
        else:
            state.failures += 1
            state.step *= 0.7 if state.failures % 8 == 0 else 1.0
