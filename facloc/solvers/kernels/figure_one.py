"""Step 6 of the paper's Figure 1: moves on binary options at one temperature."""

from typing import NamedTuple

import numpy as np

from facloc.model.problem import Ints
from facloc.solvers.kernels.chain import Chain, Sites, extend, flow_cost, note_plan, retract
from facloc.solvers.kernels.chance import allowance, below, uniform
from facloc.solvers.kernels.compiling import inner, kernel
from facloc.solvers.kernels.network import Network, keep, shortage, undo


class Switches(NamedTuple):
    """One option for each plant that could be built. The first `built[0]` in the list are."""

    site: Ints
    kind: Ints
    built: Ints


@inner
def _exchange(options: Switches, one: int, other: int) -> None:
    options.site[one], options.site[other] = options.site[other], options.site[one]
    options.kind[one], options.kind[other] = options.kind[other], options.kind[one]


@kernel
def repeat_moves(
    sites: Sites, chain: Chain, net: Network, options: Switches, temperature: float, swap: float, moves: int
) -> int:
    """Returns how many of the moves changed the cost."""
    state, dice, count = chain.state[0], chain.dice, len(options.site)
    tolerance, changes = sites.rules[0].tolerance, 0
    for _ in range(moves):
        option, built, partner = below(dice, count), options.built[0], -1
        sign = -1 if option < built else 1
        extend(sites, chain, options.site[option], options.kind[option], sign)
        if uniform(dice) < swap and 0 < built < count:
            partner = built + below(dice, count - built) if option < built else below(dice, built)
            extend(sites, chain, options.site[partner], options.kind[partner], -sign)
        before, was_short = state.cost, state.short > tolerance
        ceiling = before + allowance(dice, temperature) - state.plant_cost
        enough = was_short or state.supply >= sites.rules[0].demand - tolerance
        cost = flow_cost(sites, chain, net, ceiling) if enough else np.inf
        state.tried += cost < np.inf
        if cost > ceiling or (not was_short and shortage(net) > tolerance):
            state.tried -= cost <= ceiling  # only moves between feasible plans count towards the acceptance rate
            undo(net)
            retract(sites, chain)
            continue
        keep(net)
        note_plan(sites, chain, net)
        state.accepted += 1
        changes += abs(state.cost - before) > 1e-9 * before
        if partner < 0:
            partner = built - 1 if sign < 0 else built
            options.built[0] += sign
        _exchange(options, option, partner)
    return changes
