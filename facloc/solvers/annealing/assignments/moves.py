"""Shifts, swaps and ejection chains, under overload prices that adapt (Yagiura, Ibaraki and Glover, 2004)."""

import numpy as np

from facloc.compiling import inner, kernel
from facloc.model.arrays import Floats
from facloc.solvers.annealing.assignments.state import (
    LONGEST_MOVE,
    Deliveries,
    add_flow,
    add_load,
    beyond_limits,
    drop_move,
    fit,
    freight_change,
    keep_move,
    note_if_best,
    shift,
)
from facloc.solvers.annealing.chance import allowance, below, uniform

NOWHERE = -1
LONGEST_CHAIN, MOST_LOOKS = 6, 30  # steps, and the deliveries that each one chooses among
PATIENCE = 0.7  # temperatures of regret that a chain may run up beyond what is allowed, in the hope of winning it back


@inner
def _amount(plan: Deliveries, giver: int, taker: int, wanted: float) -> float:
    """As much of what is wanted as may move between two arcs."""
    held, room = plan.arcs[giver].flow, plan.arcs[taker].limit - plan.arcs[taker].flow
    return float(0.0 if giver == taker else held if plan.tally[0].whole else min(held, room, wanted))


@inner
def _is_in_move(plan: Deliveries, place: int) -> bool:
    found = False
    for step in plan.move[: plan.tally[0].steps]:
        found |= plan.arcs[step.giver].place == place
    return found


@inner
def _regret(plan: Deliveries, giver: int, taker: int, amount: float) -> float:
    """The change in freight, and in the rent of the capacity that is used."""
    rent = plan.sites[plan.arcs[taker].site].rent - plan.sites[plan.arcs[giver].site].rent
    return float(freight_change(plan.arcs[giver], plan.arcs[taker], amount) + rent * amount)


@inner
def _eject(plan: Deliveries, index: int, wanted: float, patience: float) -> bool:
    """Move on whichever of a few of this site's deliveries adds least to the energy, if any can."""
    site, lowest, best_giver, best_taker, best_amount = plan.sites[index], np.inf, 0, 0, 0.0
    position = below(plan.dice, site.used)
    for _ in range(min(site.used, MOST_LOOKS)):
        position = position + 1 if position + 1 < site.used else 0
        giver = plan.by_site[site.first + position]
        place = plan.arcs[giver].place
        if _is_in_move(plan, place):
            continue
        for taker in range(plan.first[place], plan.first[place + 1]):
            plan.tally[0].work += 2
            amount, other = _amount(plan, giver, taker, wanted), plan.arcs[taker].site
            if amount > 0:
                if _regret(plan, giver, taker, amount) > patience:
                    break
                energy = fit(plan, index, site.load - amount)[0] + freight_change(
                    plan.arcs[giver], plan.arcs[taker], amount
                )
                energy += fit(plan, other, plan.sites[other].load + amount)[0] - plan.sites[other].energy
                if energy < lowest:
                    lowest, best_giver, best_taker, best_amount = energy, giver, taker, amount
    if lowest < np.inf:
        shift(plan, best_giver, best_taker, best_amount)
    return bool(lowest < np.inf)


@inner
def _energy(plan: Deliveries) -> float:
    return float(plan.tally[0].energy + plan.tally[0].fine * beyond_limits(plan))


@inner
def _chain(plan: Deliveries, giver: int, taker: int, allowed: float, patience: float) -> None:
    """Shift a delivery, then eject others from wherever that hurts, until the move is good enough."""
    tally, dice = plan.tally[0], plan.dice
    source, target = plan.sites[plan.arcs[giver].site], plan.sites[plan.arcs[taker].site]
    room, luck = plan.capacity[plan.arcs[taker].site, target.option] - target.load, uniform(dice)
    wanted = np.inf if luck < 0.6 else room if luck < 0.8 else source.overload
    amount = _amount(plan, giver, taker, wanted if wanted > 0 else np.inf)
    patience += (source.price - source.rent) * source.overload - _regret(plan, giver, taker, amount)
    if amount == 0 or patience < 0:
        return
    shift(plan, giver, taker, amount)
    while tally.steps < LONGEST_CHAIN and _energy(plan) > allowed:
        step = plan.move[tally.steps - 1]
        one, other = plan.arcs[step.taker].site, plan.arcs[step.giver].site
        index = one if plan.sites[one].overload >= plan.sites[other].overload else other
        overload = plan.sites[index].overload
        if overload == 0 and (tally.steps > 1 or plan.sites[index].option == 0):
            return
        if not _eject(plan, index, overload if overload > 0 and uniform(dice) < 0.5 else step.amount, patience):
            return
        step = plan.move[tally.steps - 1]
        patience -= _regret(plan, step.giver, step.taker, step.amount)


@inner
def _empty_site(plan: Deliveries, index: int, target: int) -> None:
    """Hand all of a site's deliveries to the target, or else each to its first other site with plants."""
    site = plan.sites[index]
    for giver in plan.by_site[site.first : site.first + min(site.used, LONGEST_MOVE)]:
        chosen = NOWHERE
        for taker in range(plan.first[plan.arcs[giver].place], plan.first[plan.arcs[giver].place + 1]):
            other = plan.arcs[taker].site
            if other != index and (other == target or (chosen == NOWHERE and plan.sites[other].plants > 0)):
                chosen = taker
        if chosen != NOWHERE and _amount(plan, giver, chosen, np.inf) > 0:
            shift(plan, giver, chosen, _amount(plan, giver, chosen, np.inf))


@inner
def _try_move(plan: Deliveries, temperature: float) -> bool:
    tally, dice = plan.tally[0], plan.dice
    tally.work += 6
    index = plan.arcs[below(dice, len(plan.arcs))].site
    site = plan.sites[index]
    if site.used == 0:
        return False
    giver = plan.by_site[site.first + below(dice, site.used)]
    first, end = plan.first[plan.arcs[giver].place], plan.first[plan.arcs[giver].place + 1]
    taker = first + int(uniform(dice) ** 2 * (end - first - 1))
    taker += taker >= giver
    rise = allowance(dice, temperature)
    before, allowed = tally.energy, _energy(plan) + rise
    if site.last_option > 0 and uniform(dice) < 0.03:
        _empty_site(plan, index, plan.arcs[taker].site if uniform(dice) < 0.6 else NOWHERE)
    else:
        _chain(plan, giver, taker, allowed, rise + PATIENCE * temperature)
    if tally.steps > 0 and _energy(plan) <= allowed:
        keep_move(plan)
        return True
    drop_move(plan, before)
    return False


@inner
def _adapt(plan: Deliveries, was_feasible: bool) -> None:
    """Overloaded sites charge more until some plan keeps every rule; then all charge less."""
    tally = plan.tally[0]
    tally.work += 3 * len(plan.sites)
    for index in range(len(plan.sites)):
        site = plan.sites[index]
        markup = site.price - site.rent
        if was_feasible:
            markup = max(markup / 1.055, 1e-9 * tally.fine / max(site.load, 1.0))
        elif 0 < markup * site.overload < tally.fine:
            markup *= 1.08
        site.price = site.rent + markup
        add_load(plan, index, 0.0)


@kernel
def cool(plan: Deliveries, temperature: float, coldest: float, work: int) -> None:
    """Try moves for this much work, while the temperature falls evenly from the one to the other."""
    tally, moves = plan.tally[0], min(max(work // 8000, 40), 100 + 4 * len(plan.sites))
    start = tally.work
    while len(plan.arcs) and tally.work < start + work:
        now = temperature * (coldest / temperature) ** ((tally.work - start) / work)
        feasible = note_if_best(plan)
        for _ in range(moves):
            if _try_move(plan, now):
                feasible |= note_if_best(plan)
        _adapt(plan, feasible)


@kernel
def load(plan: Deliveries, flows: Floats) -> None:
    """Start from these flows, beside the loads that the sites already have."""
    for index in range(len(flows)):
        if flows[index] > 0:
            arc = plan.arcs[index]
            plan.tally[0].energy += flows[index] * arc.cost + arc.toll
            plan.sites[arc.site].load += flows[index]
            add_flow(plan, index, flows[index])
    for index in range(len(plan.sites)):
        add_load(plan, index, 0.0)
    note_if_best(plan)
