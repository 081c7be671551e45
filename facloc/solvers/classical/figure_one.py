"""Step 6 of the paper's Figure 1: moves on binary options at one temperature."""

from typing import NamedTuple

import numpy as np

from facloc.compiling import inner, kernel
from facloc.model.arrays import Ints
from facloc.solvers.annealing.chance import allowance, below, uniform
from facloc.solvers.annealing.sizes.state import Chain, Sites, allowed, extend, flow_cost, note_plan, retract
from facloc.solvers.classical.nearest import Nearest, freight_after, rank_again
from facloc.solvers.flows.network import Network, keep, shortage, undo


class Switches(NamedTuple):
    """One option for each plant that could be built. The first `built[0]` in the list are."""

    site: Ints
    kind: Ints
    built: Ints


@inner
def _draw(sites: Sites, chain: Chain, options: Switches, swap: float) -> tuple[int, int]:
    """Build a move: one option to switch, and the one to swap it with, or -1."""
    dice, count, built = chain.dice, len(options.site), options.built[0]
    option, partner = below(dice, count), -1
    sign = -1 if option < built else 1
    extend(sites, chain, options.site[option], options.kind[option], sign)
    if uniform(dice) < swap and 0 < built < count:
        partner = built + below(dice, count - built) if option < built else below(dice, built)
        extend(sites, chain, options.site[partner], options.kind[partner], -sign)
    return option, partner


@inner
def _accept(sites: Sites, chain: Chain, options: Switches, drawn: tuple[int, int], freight: float, short: float) -> int:
    """Returns 1 if the cost has changed."""
    state, (option, partner) = chain.state[0], drawn
    before, built = state.cost, options.built[0]
    note_plan(sites, chain, freight, short)
    state.accepted += 1
    if partner < 0:
        partner = built - 1 if option < built else built
        options.built[0] += -1 if option < built else 1
    options.site[option], options.site[partner] = options.site[partner], options.site[option]
    options.kind[option], options.kind[partner] = options.kind[partner], options.kind[option]
    return int(abs(state.cost - before) > 1e-9 * before)


@kernel
def repeat_moves(
    sites: Sites, chain: Chain, net: Network, options: Switches, temperature: float, swap: float, moves: int
) -> int:
    """Returns how many of the moves changed the cost."""
    state, changes = chain.state[0], 0
    for _ in range(moves):
        drawn = _draw(sites, chain, options, swap)
        was_short = state.short > 0
        ceiling = state.cost + allowance(chain.dice, temperature) - state.plant_cost
        enough = was_short or chain.supply[0] >= sites.rules[0].demand
        cost = flow_cost(sites, chain, net, ceiling) if enough else np.inf
        state.tried += cost < np.inf
        if cost > ceiling or (not was_short and shortage(net) > 0):
            state.tried -= cost <= ceiling  # only moves between feasible plans count towards the acceptance rate
            undo(net)
            retract(sites, chain)
        else:
            keep(net)
            changes += _accept(sites, chain, options, drawn, net.totals[0].cost, shortage(net))
    return changes


@kernel
def repeat_uncapacitated_moves(
    sites: Sites, chain: Chain, nearest: Nearest, options: Switches, temperature: float, swap: float, moves: int
) -> int:
    """The very same moves where no capacity can bind, which needs no network and is many times faster."""
    state, changes = chain.state[0], 0
    for _ in range(moves):
        drawn = _draw(sites, chain, options, swap)
        ceiling = state.cost + allowance(chain.dice, temperature) - state.plant_cost
        cost = freight_after(nearest, chain) if allowed(sites, chain) else np.inf
        state.tried += cost < np.inf
        if cost > ceiling:
            retract(sites, chain)
        else:
            rank_again(nearest, chain)
            changes += _accept(sites, chain, options, drawn, cost, 0.0)
    return changes
