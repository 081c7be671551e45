"""The Lagrangian relaxation of the demand rows, climbed by the volume algorithm (Barahona and Anbil, 2000).

Each place offers its `worth` for a unit delivered. Each site then picks, on its own, the plants and
deliveries that pay best. Whatever the worths, the result is a lower bound.

*Rows* on the plants alone say that their weights must add up to a need. The last row is kept exactly,
which for a limit on sites means taking the best N. The others have worths too, which follow the
places' in every array by place. An intake wants only what the plants that are chosen can make.
"""

from typing import NamedTuple

import numpy as np

from facloc.compiling import Records, inner, kernel, record, span
from facloc.model.arrays import Floats, Indices, Ints
from facloc.solvers.flows.offers import heap_up, sink_offer

CLIMB = record("bound step blend price", "rounds failures trimmed")


class SiteArcs(NamedTuple):
    """In order of site. With no limits at all, each arc can carry its place's demand."""

    first: Ints
    place: Indices
    cost: Floats
    limit: Floats


class Choices(NamedTuple):
    """What the sites may choose from, and what they chose at the latest worths."""

    demand: Floats  # the most that a place can take
    wanted: Floats  # what it needs whatever is built
    intake: Ints  # as in `Tiers`; it has no columns if there are none
    made: Floats  # by site, option and column of `intake`
    capacity: Floats  # by site and option, rising
    plant_cost: Floats  # by site and option; infinite where there is none
    weight: Floats  # by site, option and row
    need: Floats
    value: Floats  # by site and option: plant cost less gains
    cutoff: Floats  # by site and option: the lowest gain that it has room for
    choice: Ints
    offers: Records  # `giver` is an arc to a place that would pay `gain` above cost
    upgrades: Records
    unmet: Floats  # by place, as a share of its demand


class Climb(NamedTuple):
    """The best worths so far, and the direction in which to look next."""

    state: Records
    worth: Floats
    trial: Floats
    direction: Floats
    ceiling: Floats  # arcs that are not listed cost more, so no worth goes higher
    horizon: Floats  # the same for the `near` arcs, which are drawn again when worths reach it
    near: SiteArcs
    value: Floats


@inner
def _limit(lp: Choices, arcs: SiteArcs, arc: int) -> float:
    return float(min(arcs.limit[arc], lp.demand[arcs.place[arc]]) if len(arcs.limit) else lp.demand[arcs.place[arc]])


@inner
def _fill_options(lp: Choices, arcs: SiteArcs, worth: Floats, site: int) -> None:
    """Give each option the best offers that it has room for."""
    offers, count = lp.offers, 0
    for arc in span(arcs.first, site):
        offers[count].gain, offers[count].giver = worth[arcs.place[arc]] - arcs.cost[arc], arc
        count += offers[count].gain > 0
    heap_up(offers, count)
    filled = gained = left = 0.0
    gain = np.inf
    for option in range(lp.capacity.shape[1]):
        while filled < lp.capacity[site, option] and (left > 0 or count > 0):
            if left == 0:
                gain, left = offers[0].gain, _limit(lp, arcs, offers[0].giver)
                count -= 1
                offers[0] = offers[count]
                sink_offer(offers, 0, count)
            amount = min(left, lp.capacity[site, option] - filled)
            filled, gained, left = filled + amount, gained + amount * gain, left - amount
        lp.value[site, option], lp.cutoff[site, option] = -gained, gain


@kernel
def value_options(lp: Choices, arcs: SiteArcs, worth: Floats) -> None:
    """Work out `value` and `cutoff`."""
    places, options = len(worth) - len(lp.need) + 1, lp.capacity.shape[1]
    for site in range(len(lp.choice)):
        gained = offered = 0.0
        for arc in span(arcs.first, site):
            gain, limit = max(worth[arcs.place[arc]] - arcs.cost[arc], 0.0), _limit(lp, arcs, arc)
            gained, offered = gained + gain * limit, offered + limit * (gain > 0)
        for option in range(options):
            if 0 < lp.capacity[site, option] < offered:
                _fill_options(lp, arcs, worth, site)
                break
            lp.value[site, option], lp.cutoff[site, option] = -gained * (lp.capacity[site, option] > 0), 0.0
        for option in range(options):
            lp.value[site, option] += lp.plant_cost[site, option]
            for row in range(len(lp.need) - 1):
                lp.value[site, option] -= worth[places + row] * lp.weight[site, option, row]
            for kind in range(lp.intake.shape[1]):
                lp.value[site, option] += worth[lp.intake[site, kind]] * lp.made[site, option, kind]


@inner
def _next_upgrade(lp: Choices, site: int, upgrade: Records) -> None:
    """The option that adds weight in the last row at the least cost per unit; `gain` is minus that."""
    now = lp.choice[site]
    upgrade.gain, upgrade.giver = -np.inf, site
    for option in range(lp.capacity.shape[1]):
        added = lp.weight[site, option, -1] - lp.weight[site, now, -1]
        gain = (lp.value[site, now] - lp.value[site, option]) / added
        if added > 0 and gain > upgrade.gain:
            upgrade.gain, upgrade.taker = gain, option


@inner
def _deliver(lp: Choices, arcs: SiteArcs, worth: Floats, site: int, option: int, share: float) -> None:
    places = len(worth) - len(lp.need) + 1
    for row in range(len(lp.need) - 1):
        lp.unmet[places + row] -= share * lp.weight[site, option, row] / lp.demand[places + row]
    for kind in range(lp.intake.shape[1]):
        lp.unmet[lp.intake[site, kind]] += share * lp.made[site, option, kind] / lp.demand[lp.intake[site, kind]]
    room, cutoff, tied = lp.capacity[site, option], lp.cutoff[site, option], 0
    if room == 0:
        return
    for arc in span(arcs.first, site):
        place = arcs.place[arc]
        if worth[place] - arcs.cost[arc] > cutoff:
            lp.unmet[place] -= share * _limit(lp, arcs, arc) / lp.demand[place]
            room -= _limit(lp, arcs, arc)
        elif worth[place] - arcs.cost[arc] == cutoff > 0:
            lp.offers[tied].giver = arc
            tied += 1
    for offer in lp.offers[:tied]:
        amount = min(room, _limit(lp, arcs, offer.giver))
        lp.unmet[arcs.place[offer.giver]] -= share * amount / lp.demand[arcs.place[offer.giver]]
        room -= amount


@kernel
def choose(lp: Choices, arcs: SiteArcs, worth: Floats) -> tuple[float, float]:
    """From the options' values: the bound for these worths, and the price that makes the last row hold."""
    sites = len(lp.choice)
    offered, missing, price = 0.0, lp.need[-1], 0.0
    for place in range(len(worth)):
        offered += worth[place] * lp.wanted[place]
        lp.unmet[place] = lp.wanted[place] / lp.demand[place]
    for site in range(sites):
        lp.choice[site] = 0
        for option in range(lp.value.shape[1]):
            if lp.value[site, option] < lp.value[site, lp.choice[site]]:
                lp.choice[site] = option
        missing -= lp.weight[site, lp.choice[site], -1]
        _next_upgrade(lp, site, lp.upgrades[site])
    heap_up(lp.upgrades, sites)
    while missing > 0 and lp.upgrades[0].gain > -np.inf:
        price, site, option = -lp.upgrades[0].gain, lp.upgrades[0].giver, lp.upgrades[0].taker
        added = lp.weight[site, option, -1] - lp.weight[site, lp.choice[site], -1]
        if added > missing:  # only part of this upgrade is needed
            _deliver(lp, arcs, worth, site, lp.choice[site], 1 - missing / added)
            _deliver(lp, arcs, worth, site, option, missing / added - 1)
        missing -= added
        lp.choice[site] = option
        _next_upgrade(lp, site, lp.upgrades[0])
        sink_offer(lp.upgrades, 0, sites)
    bound, size = offered + price * missing, abs(offered) + price * abs(lp.need[-1])
    for site in range(sites):
        _deliver(lp, arcs, worth, site, lp.choice[site], 1.0)
        bound, size = bound + lp.value[site, lp.choice[site]], size + abs(lp.value[site, lp.choice[site]])
    return bound - 1e-13 * size, price  # less what rounding can have added


@inner
def _trim(lp: Choices, arcs: SiteArcs, best: Climb) -> None:
    """Copy the arcs that worths are likely to reach soon, so that a round need not look at the rest."""
    state, near, count = best.state[0], best.near, 0
    for place in range(len(best.worth) - len(lp.need) + 1):
        best.horizon[place] = min(1.1 * max(best.worth[place], best.trial[place]) + state.step, best.ceiling[place])
    for site in range(len(lp.choice)):
        for arc in span(arcs.first, site):
            if arcs.cost[arc] < best.horizon[arcs.place[arc]]:
                near.place[count], near.cost[count] = arcs.place[arc], arcs.cost[arc]
                if len(arcs.limit):
                    near.limit[count] = arcs.limit[arc]
                count += 1
        near.first[site + 1] = count
    state.trimmed = state.rounds


@inner
def _step(lp: Choices, arcs: SiteArcs, best: Climb) -> None:
    """Set the next worths to try."""
    state, hemmed_in = best.state[0], False
    for place in range(len(best.worth)):
        best.trial[place] = min(max(best.worth[place] + state.step * best.direction[place], 0.0), best.ceiling[place])
        hemmed_in |= best.trial[place] > best.horizon[place]
    if state.rounds == 0 or state.rounds - state.trimmed >= (4 if hemmed_in else 60):
        _trim(lp, arcs, best)
    for place in range(len(best.worth)):
        best.trial[place] = min(best.trial[place], best.horizon[place])


@inner
def _remember(lp: Choices, best: Climb) -> None:
    for place in range(len(best.worth)):
        best.worth[place] = best.trial[place]
    for site in range(lp.value.shape[0]):
        for option in range(lp.value.shape[1]):
            best.value[site, option] = lp.value[site, option]


@kernel
def climb(lp: Choices, arcs: SiteArcs, best: Climb, rounds: int) -> None:
    """Try this many more sets of worths, keeping the one with the highest bound."""
    state = best.state[0]
    for _ in range(rounds):
        _step(lp, arcs, best)
        value_options(lp, best.near, best.trial)
        bound, price = choose(lp, best.near, best.trial)
        old = mixed = new = 0.0
        for place in range(len(best.worth)):
            if best.trial[place] == (0 if lp.unmet[place] < 0 else best.ceiling[place]):
                lp.unmet[place] = 0.0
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
            state.bound, state.price, state.failures = bound, price, 0
            state.step *= 1.2 if mixed >= 0 else 1.0
            _remember(lp, best)
        else:
            state.failures += 1
            state.step *= 0.7 if state.failures % 8 == 0 else 1.0
