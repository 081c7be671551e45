"""Annealing the deliveries themselves, for rules that make them all-or-nothing.

Every place always gets its whole demand, within the limits of its routes. A site has whichever of its
options is cheapest for its load. Overloading it, or having too many plants in all, is charged for at
prices that rise while the plan is infeasible and fall while it is not.
"""

from typing import NamedTuple

import numpy as np

from facloc.model.problem import Floats, Ints
from facloc.solvers.annealing.chance import Dice, allowance, below, near_rank, uniform
from facloc.solvers.compiling import Records, inner, kernel
from facloc.solvers.flows.network import Indices, record

TALLY = record("energy overload overload_price plant_price plant_scale best", "plants max_plants whole shifts kept")
LOAD = record("load energy overload", "option")
SHIFT = record("amount", "place giver taker")


class Lists(NamedTuple):
    """A changing list of numbers for each row, with constant-time removal."""

    items: Indices
    position: Indices
    length: Ints


class Deliveries(NamedTuple):
    """A problem, a plan for it, and the best feasible plan so far."""

    unit_cost: Floats  # by site and place, like the next three
    toll: Floats
    limit: Floats
    flow: Floats
    nearest: Indices  # by place
    capacity: Floats  # by site and option, like the next two
    plant_cost: Floats
    plants: Ints
    sites: Records
    customers: Lists
    suppliers: Lists
    tally: Records
    move: Records
    kept: Records  # the best plan's deliveries
    kept_options: Ints
    dice: Dice


@inner
def _enlist(lists: Lists, row: int, item: int) -> None:
    lists.items[row, lists.length[row]], lists.position[row, item] = item, lists.length[row]
    lists.length[row] += 1


@inner
def _delist(lists: Lists, row: int, item: int) -> None:
    lists.length[row] -= 1
    last, hole = lists.items[row, lists.length[row]], lists.position[row, item]
    lists.items[row, hole], lists.position[row, last] = last, hole


@inner
def _equip(plan: Deliveries, index: int) -> None:
    """Give a site the cheapest option for its load."""
    site, tally = plan.sites[index], plan.tally[0]
    chosen, lowest = 0, np.inf
    for option in range(plan.capacity.shape[1]):
        energy = plan.plant_cost[index, option] + tally.plant_price * plan.plants[index, option]
        energy += tally.overload_price * max(site.load - plan.capacity[index, option], 0.0)
        if energy < lowest and (plan.capacity[index, option] > 0 or site.load == 0):
            chosen, lowest = option, energy
    overload = max(site.load - plan.capacity[index, chosen], 0.0)
    tally.energy += lowest - site.energy
    tally.overload += overload - site.overload
    tally.plants += plan.plants[index, chosen] - plan.plants[index, site.option]
    site.energy, site.overload, site.option = lowest, overload, chosen


@kernel
def deliver(plan: Deliveries, site: int, place: int, amount: float) -> None:
    """Add to a delivery, or take from it."""
    before = plan.flow[site, place]
    plan.flow[site, place] += amount
    plan.sites[site].load += amount
    plan.tally[0].energy += amount * plan.unit_cost[site, place]
    if before == 0:
        plan.tally[0].energy += plan.toll[site, place]
        _enlist(plan.customers, site, place)
        _enlist(plan.suppliers, place, site)
    elif plan.flow[site, place] == 0:
        plan.tally[0].energy -= plan.toll[site, place]
        _delist(plan.customers, site, place)
        _delist(plan.suppliers, place, site)
    _equip(plan, site)


@inner
def _shift(plan: Deliveries, place: int, giver: int, taker: int, wanted: float) -> float:
    """Move up to `wanted` of a delivery to another site, as part of the move. Returns how much."""
    tally, held = plan.tally[0], plan.flow[giver, place]
    amount = min(held if tally.whole else wanted, held, plan.limit[taker, place] - plan.flow[taker, place])
    if giver == taker or amount <= 0:
        return 0.0
    step = plan.move[tally.shifts]
    step.amount, step.place, step.giver, step.taker = amount, place, giver, taker
    tally.shifts += 1
    deliver(plan, giver, place, -amount)
    deliver(plan, taker, place, amount)
    return float(amount)


@inner
def _other_site(plan: Deliveries, place: int, busy: bool) -> int:
    """A site near the place; with `busy`, one that has customers if there is any."""
    count = plan.nearest.shape[1]
    rank = near_rank(plan.dice, count)
    for _ in range(count if busy else 0):
        if plan.customers.length[plan.nearest[place, rank]] > 0:
            break
        rank = (rank + 1) % count
    return int(plan.nearest[place, rank])


@inner
def _propose(plan: Deliveries) -> None:
    """Shift a delivery, and at times make room with another. Rarely, move all of a site's."""
    dice = plan.dice
    place = below(dice, plan.flow.shape[1])
    giver = int(plan.suppliers.items[place, below(dice, plan.suppliers.length[place])])
    taker, luck = _other_site(plan, place, uniform(dice) < 0.8), uniform(dice)
    if luck < 0.01:
        for position in range(plan.customers.length[giver] - 1, -1, -1):
            place = int(plan.customers.items[giver, position])
            _shift(plan, place, giver, taker if luck < 0.005 else _other_site(plan, place, True), np.inf)
        return
    room = plan.capacity[taker, plan.sites[taker].option] - plan.sites[taker].load
    wanted = np.inf if luck < 0.6 else room if luck < 0.8 and room > 0 else plan.sites[giver].overload
    first = giver
    for _ in range(3):
        amount = _shift(plan, place, giver, taker, wanted if wanted > 0 else np.inf)
        if amount == 0 or uniform(dice) > (0.8 if plan.sites[taker].overload > 0 else 0.2):
            return
        place = int(plan.customers.items[taker, below(dice, plan.customers.length[taker])])
        giver, taker = taker, first if uniform(dice) < 0.6 else _other_site(plan, place, True)
        wanted = amount if uniform(dice) < 0.5 else plan.sites[giver].overload


@inner
def _keep_if_best(plan: Deliveries) -> bool:
    """Returns whether the plan is feasible."""
    tally = plan.tally[0]
    if tally.overload > 0 or tally.plants > tally.max_plants:
        return False
    cost = tally.energy - tally.plant_price * tally.plants
    if cost < tally.best * (1 - 1e-12):
        tally.best, tally.kept = cost, 0
        for site in range(len(plan.sites)):
            plan.kept_options[site] = plan.sites[site].option
            for place in plan.customers.items[site, : plan.customers.length[site]]:
                copy = plan.kept[tally.kept]
                copy.taker, copy.place, copy.amount = site, place, plan.flow[site, place]
                tally.kept += 1
    return True


@kernel
def anneal_deliveries(plan: Deliveries, temperature: float, cooling: float, stages: int, moves: int) -> None:
    """Try `moves` moves at each of `stages` falling temperatures."""
    tally = plan.tally[0]
    for _ in range(stages):
        for site in range(len(plan.sites)):
            _equip(plan, site)
        _keep_if_best(plan)
        overloaded = crowded = 0
        for _ in range(moves):
            before, tally.shifts = tally.energy, 0
            _propose(plan)
            if tally.energy <= before + allowance(plan.dice, temperature):
                _keep_if_best(plan)
            else:
                for number in range(tally.shifts - 1, -1, -1):
                    step = plan.move[number]
                    deliver(plan, step.taker, step.place, -step.amount)
                    deliver(plan, step.giver, step.place, step.amount)
                tally.energy = before
            overloaded += tally.overload > 0
            crowded += tally.plants > tally.max_plants
        tally.overload_price *= 1.25 if overloaded > 0.8 * moves else 0.9
        tally.plant_price = (
            tally.plant_price * 1.3 + tally.plant_scale if crowded > 0.6 * moves else tally.plant_price * 0.85
        )
        temperature *= cooling
