"""Opening, closing and swapping sites, where each place simply takes its cheapest open one."""

from typing import NamedTuple

import numpy as np

from facloc.compiling import Records, inner, kernel, record
from facloc.model.arrays import Bools, Floats, Ints
from facloc.solvers.annealing.chance import Dice, allowance, below, happens
from facloc.solvers.annealing.swaps.tuning import SWAPS
from facloc.solvers.flows.two_cheapest import (
    TwoCheapest,
    add_up,
    close_slot,
    open_only,
    open_site,
    price_opening,
)

NOBODY = -1
# `overflow` is the load beyond capacities. `best` is the lowest cost of a plan with none, and `loosest` that of any.
STATE = record("cost short overflow best loosest", "sites turn tried accepted")


class Rules(NamedTuple):
    """What a chain reads and never changes."""

    capacity: Floats
    forced: Bools
    min_sites: int
    max_sites: int


class ChainArrays(NamedTuple):
    """A plan, and the best one so far."""

    state: Records
    plan: TwoCheapest
    best_open: Bools
    turns: Ints  # the sites that may change, in the order in which they are tried
    appeal: Floats  # by site: the chance that it takes its turn
    dice: Dice


@inner
def _note_plan(rules: Rules, chain: ChainArrays) -> None:
    """Take in the plan that was just added up, and keep it if it is the best."""
    state, plan = chain.state[0], chain.plan
    totals = plan.totals[0]
    state.cost, state.short, state.sites = totals.cost, totals.short, totals.sites
    state.overflow = 0.0
    for slot in plan.slots[: state.sites]:
        state.overflow += max(slot.load - rules.capacity[slot.site], 0.0)
        if rules.forced[slot.site]:
            slot.loss = np.inf
    if state.short == 0 and state.sites >= rules.min_sites:
        state.loosest = min(state.loosest, state.cost)
        if state.overflow == 0 and state.cost < state.best:
            state.best = state.cost
            for site in range(len(plan.is_open)):
                chain.best_open[site] = plan.is_open[site]


@inner
def _next_site(chain: ChainArrays) -> int:
    state = chain.state[0]
    while True:
        state.turn = state.turn + 1 if state.turn + 1 < len(chain.turns) else 0
        site = chain.turns[state.turn]
        if chain.plan.is_open[site] or chain.appeal[site] >= 1 or happens(chain.dice, chain.appeal[site]):
            return int(site)


@inner
def _best_to_close(plan: TwoCheapest) -> tuple[int, float]:
    """The slot that is cheapest to close once the site last priced is open, and what that costs."""
    leaving = NOBODY
    lowest = np.inf
    for index in range(plan.totals[0].sites):
        loss = plan.slots[index].loss - plan.slots[index].saved
        if loss < lowest:
            leaving, lowest = index, loss
    return leaving, lowest


@inner
def _try_site(rules: Rules, plan: TwoCheapest, site: int, allowed_rise: float, may_swap: bool) -> bool:
    """Close it, or else open it: alone if that is cheaper or swaps are off, or in another's place."""
    sites = plan.totals[0].sites
    if plan.is_open[site]:
        leaving = plan.slot_of[site]
        if sites <= rules.min_sites or plan.slots[leaving].loss >= allowed_rise:
            return False
    else:
        alone = price_opening(plan, site)
        leaving, loss = _best_to_close(plan)
        swapped = alone + loss if may_swap else np.inf
        if sites < rules.min_sites:
            alone = -np.inf
        elif sites >= rules.max_sites:
            alone = np.inf
        if min(alone, swapped) >= allowed_rise:
            return False
        open_site(plan, site)
        if alone <= swapped:
            return True
    close_slot(plan, leaving)
    return True


@kernel
def try_moves(
    rules: Rules,
    chain: ChainArrays,
    others: Ints,
    temperature: float,
    swap: float,
    borrow: float,
    moves: int,
    work: int,
) -> int:
    """Try this many moves, or fewer if they take more than this much work. Returns how many.

    A borrowed move opens one of `others`, the sites of other good plans.
    """
    if len(chain.turns) == 0:
        return moves
    state, totals, dice = chain.state[0], chain.plan.totals[0], chain.dice
    stop = totals.work + work
    for tried in range(moves):
        is_borrowed = len(others) > 0 and happens(dice, borrow)
        site = others[below(dice, len(others))] if is_borrowed else _next_site(chain)
        may_swap = state.sites >= rules.max_sites or happens(dice, swap)
        allowed_rise = allowance(dice, temperature) - 1e-13 * state.cost  # rounding alone is no gain
        state.tried += 1
        totals.work += SWAPS.work_to_draw
        if _try_site(rules, chain.plan, site, allowed_rise, may_swap):
            add_up(chain.plan)
            _note_plan(rules, chain)
            state.accepted += 1
        if totals.work >= stop:
            return tried + 1
    return moves


@kernel
def go_to(rules: Rules, chain: ChainArrays, is_open: Bools) -> None:
    """Make these sites the chain's plan."""
    open_only(chain.plan, is_open)
    _note_plan(rules, chain)
