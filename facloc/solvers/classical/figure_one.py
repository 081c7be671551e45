"""Step 6 of the paper's Figure 1: moves on binary options at one temperature."""

from typing import NamedTuple

import numpy as np

from facloc.compiling import inner, kernel
from facloc.model.arrays import Ints
from facloc.solvers.annealing.chance import allowance, below, happens
from facloc.solvers.annealing.sizes.state import ChainArrays, Sites, allowed, extend, flow_cost, note_plan, retract
from facloc.solvers.flows.network import Network, keep, shortage, undo
from facloc.solvers.flows.two_cheapest import TwoCheapest, close_slot, open_only, open_site, price_swap

NONE = -1


class Switches(NamedTuple):
    """One option for each plant that could be built. The first `built[0]` in the list are."""

    site: Ints
    kind: Ints
    built: Ints


@inner
def _draw(sites: Sites, chain: ChainArrays, options: Switches, swap: float) -> tuple[int, int]:
    """Build a move: one option to switch, and the one to swap it with, or NONE."""
    dice = chain.dice
    count = len(options.site)
    built = options.built[0]
    option = below(dice, count)
    partner = NONE
    sign = -1 if option < built else 1
    extend(sites, chain, options.site[option], options.kind[option], sign)
    if happens(dice, swap) and 0 < built < count:
        partner = built + below(dice, count - built) if option < built else below(dice, built)
        extend(sites, chain, options.site[partner], options.kind[partner], -sign)
    return option, partner


@inner
def _accept(
    sites: Sites, chain: ChainArrays, options: Switches, drawn: tuple[int, int], freight: float, short: float
) -> int:
    """Make the move, and keep the options that are built first in the list. Returns 1 if the cost has changed."""
    state, (option, partner) = chain.state[0], drawn
    before, built = state.cost, options.built[0]
    note_plan(sites, chain, freight, short)
    state.accepted += 1
    if partner == NONE:
        partner = built - 1 if option < built else built
        options.built[0] += -1 if option < built else 1
    options.site[option], options.site[partner] = options.site[partner], options.site[option]
    options.kind[option], options.kind[partner] = options.kind[partner], options.kind[option]
    return int(abs(state.cost - before) > 1e-9 * before)


@kernel
def repeat_moves(
    sites: Sites, chain: ChainArrays, net: Network, options: Switches, temperature: float, swap: float, moves: int
) -> int:
    """Try this many moves at one temperature. Returns how many of them changed the cost."""
    state = chain.state[0]
    changes = 0
    for _ in range(moves):
        drawn = _draw(sites, chain, options, swap)
        was_short = state.short > 0
        ceiling = state.cost + allowance(chain.dice, temperature) - state.plant_cost
        enough = was_short or chain.supply[0] >= sites.rules[0].demand
        cost = flow_cost(sites, chain, net, ceiling) if enough else np.inf
        falls_short = cost <= ceiling and not was_short and shortage(net) > 0
        if cost < np.inf and not falls_short:  # only moves between feasible plans count towards the acceptance rate
            state.tried += 1
        if cost > ceiling or falls_short:
            undo(net)
            retract(sites, chain)
        else:
            keep(net)
            changes += _accept(sites, chain, options, drawn, net.totals[0].cost, shortage(net))
    return changes


@inner
def _changed_sites(chain: ChainArrays, plan: TwoCheapest) -> tuple[int, int]:
    """The site that the move being built opens, and the slot of the one that it closes; each may be NONE."""
    opened = closed = NONE
    for step in chain.move[: chain.state[0].steps]:
        has_plants = chain.plants_at[step.site] > 0
        if has_plants and not plan.is_open[step.site]:
            opened = int(step.site)
        elif plan.is_open[step.site] and not has_plants:
            closed = plan.slot_of[step.site]
    return opened, closed


@inner
def _freight_after(plan: TwoCheapest, opened: int, closed: int) -> float:
    if opened == NONE:
        if closed != NONE and plan.totals[0].sites == 1:
            return np.inf
        opened = plan.slots[1 if closed == 0 else 0].site  # one that is open anyway changes nothing
    return price_swap(plan, opened, closed)


@kernel
def repeat_uncapacitated_moves(
    sites: Sites, chain: ChainArrays, plan: TwoCheapest, options: Switches, temperature: float, swap: float, moves: int
) -> int:
    """The very same moves where no capacity can bind, which needs no network and is many times faster."""
    state = chain.state[0]
    changes = 0
    open_only(plan, chain.plants_at)
    for _ in range(moves):
        drawn = _draw(sites, chain, options, swap)
        ceiling = state.cost + allowance(chain.dice, temperature) - state.plant_cost
        opened, closed = _changed_sites(chain, plan)
        freight = _freight_after(plan, opened, closed) if allowed(sites, chain) else np.inf
        if freight < np.inf:
            state.tried += 1
        if freight > ceiling:
            retract(sites, chain)
            continue
        if opened != NONE:
            open_site(plan, opened)
        if closed != NONE:
            close_slot(plan, closed)
        changes += _accept(sites, chain, options, drawn, freight, 0.0)
    return changes
