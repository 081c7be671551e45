"""The state of a chain, and how a move is tried on it."""

from typing import NamedTuple

import numpy as np

from facloc.compiling import Records, inner, record
from facloc.model.arrays import Bools, Floats, Indices, Ints
from facloc.solvers.annealing.chance import Dice, scramble
from facloc.solvers.flows.network import Network, keep, shortage, undo
from facloc.solvers.flows.repair import repair
from facloc.solvers.flows.resizing import resize, set_demand

LONGEST_MOVE = 32
FEASIBLE_SHARE = 0.75  # the share of its time that a chain should spend on plans that meet all demand

# A move changes the real sites (`tier` 0) or those outside (1).
# `plant_cost`, `regret`, `plants`, `sites` and `key` follow the move being built; the rest belong to
# the accepted plan. A plan that leaves demand `short` is charged a `fine`, which rises for as long as
# the chain stays on such plans: they are stepping stones between plans that have little to spare.
# `trust` is the share of the cost that the relaxation leaves `unexplained` in the accepted plan which is
# assumed to be in the next one too. That guess rejects most moves early; with no trust, none wrongly.
STATE = record(
    "plant_cost kept_plant_cost regret cost short unexplained best fine fine_step short_price trust",
    "plants sites tier key steps tried accepted feasible",
)
# `demand` is more than any site can use, and the share `outside` of the moves is for tier 1.
RULES = record("demand bound outside", "max_plants max_sites min_sites")
# Moves aim at a supply of `aim`, and one below `need` is sure to be short. Its plants are of the `kinds` from
# `first_kind` on, and its sites are listed in `nearest` from `first` to `end`.
TIER = record("aim need spare_price", "first_kind kinds first end")
STEP = record("supply", "sign", "site kind")
MEMO = record("bound", "key")


class Sites(NamedTuple):
    """What a chain reads and never changes. Two-dimensional tables are by site and plant type."""

    capacity: Floats
    plant_cost: Floats
    least: Ints
    most: Ints
    standing: Ints
    closing_cost: Floats
    intake: Ints  # as in `Tiers`; it has no columns if there are none
    must_open: Bools
    nearest: Indices  # for one place after another, its sites from the cheapest on
    around: Ints  # by site: where that list starts and ends for the place that it is cheapest for
    regret: Floats  # by site: how much higher the relaxation's bound is with it open than closed
    rules: Records
    tiers: Records


class Chain(NamedTuple):
    """A plan, the best feasible one so far, and the move being tried."""

    state: Records
    supply: Floats  # by tier, with the move being built
    counts: Ints
    plants_at: Ints
    best_counts: Ints
    appeal: Floats  # by site, type and count above `least`: steps to less appealing counts are rarely tried
    move: Records
    memo: Records  # lower bounds on the flow cost of plans seen before; a power of two long
    dice: Dice


@inner
def count_plant(sites: Sites, chain: Chain, site: int, kind: int, sign: int) -> None:
    """Add (`sign` 1) or remove (-1) one plant."""
    state = chain.state[0]
    chain.counts[site, kind] += sign
    if chain.counts[site, kind] + (sign < 0) <= sites.standing[site, kind]:
        state.plant_cost -= sign * sites.closing_cost[site, kind]
    is_real = kind < sites.tiers[0].kinds
    if chain.plants_at[site] == 0 or chain.plants_at[site] + sign == 0:
        state.sites += sign * is_real
        state.regret += sign * sites.regret[site]
    chain.plants_at[site] += sign
    state.plants += sign * is_real
    state.plant_cost += sign * sites.plant_cost[site, kind]
    chain.supply[0 if is_real else 1] += sign * sites.capacity[site, kind]
    # A sum of random numbers, one for each plant, identifies the plan.
    state.key += sign * np.int64(scramble(np.uint64(1 + site * sites.capacity.shape[1] + kind)))


@inner
def extend(sites: Sites, chain: Chain, site: int, kind: int, sign: int) -> None:
    """`count_plant`, as part of the move being built."""
    state = chain.state[0]
    step = chain.move[state.steps]
    step.site, step.kind, step.sign = site, kind, sign
    state.steps += 1
    count_plant(sites, chain, site, kind, sign)


@inner
def retract(sites: Sites, chain: Chain) -> None:
    """Drop the move being built."""
    state = chain.state[0]
    for step in chain.move[: state.steps]:
        count_plant(sites, chain, step.site, step.kind, -step.sign)
    state.steps, state.plant_cost = 0, state.kept_plant_cost  # or a prohibitive cost would wipe out its digits


@inner
def allowed(sites: Sites, chain: Chain) -> bool:
    """Whether the move being built keeps the rules on plants."""
    for step in chain.move[: chain.state[0].steps]:
        if sites.must_open[step.site] and chain.plants_at[step.site] == 0:
            return False
    state, rules = chain.state[0], sites.rules[0]
    return bool(
        state.steps > 0 and state.plants <= rules.max_plants and rules.min_sites <= state.sites <= rules.max_sites
    )


@inner
def fit_intakes(sites: Sites, chain: Chain, net: Network, site: int) -> None:
    """Make a site's intakes want what its plants can make."""
    for kind in range(sites.intake.shape[1]):
        if sites.intake[site, kind] >= 0:
            wanted = 0.0
            for other in range(sites.intake.shape[1]):
                if sites.intake[site, other] == sites.intake[site, kind]:
                    wanted += chain.counts[site, other] * sites.capacity[site, other]
            set_demand(net, sites.intake[site, kind], wanted)


@inner
def _apply(sites: Sites, chain: Chain, net: Network) -> None:
    """Resize the move's sites. New ones come last, to be filled with what the others let go."""
    move = chain.move[: chain.state[0].steps]
    for step in move:
        step.supply = 0.0
        for kind in range(chain.counts.shape[1]):
            step.supply += chain.counts[step.site, kind] * sites.capacity[step.site, kind]
        step.supply = min(step.supply, sites.rules[0].demand)
        fit_intakes(sites, chain, net, step.site)
        if net.sites[step.site].capacity > 0:
            resize(net, step.site, step.supply)
    for step in move:
        if net.sites[step.site].capacity == 0 and step.supply > 0:
            resize(net, step.site, step.supply)


@inner
def flow_cost(sites: Sites, chain: Chain, net: Network, ceiling: float) -> float:
    """The flow cost after the move being built, or any number above `ceiling` if it is above that."""
    state = chain.state[0]
    memo = chain.memo[state.key & (len(chain.memo) - 1)]
    if not allowed(sites, chain):
        return np.inf
    if memo.key == state.key and memo.bound > ceiling:
        return float(memo.bound)
    if ceiling < 0:
        return np.inf
    net.totals[0].work += 60
    _apply(sites, chain, net)
    memo.key, memo.bound = state.key, repair(net, ceiling)
    return float(memo.bound)


@inner
def _estimate(sites: Sites, chain: Chain) -> float:
    """What the relaxation says that the plan being built must cost at least."""
    state = chain.state[0]
    estimate = sites.rules[0].bound + state.regret
    for tier in range(2):
        spare = chain.supply[tier] - sites.tiers[tier].need
        estimate += max(spare * sites.tiers[tier].spare_price, -spare * state.short_price)
    return float(estimate)


@inner
def note_plan(sites: Sites, chain: Chain, freight: float, short: float) -> None:
    """Take the plan being built as the chain's own, and as its best if it is."""
    state = chain.state[0]
    state.steps, state.kept_plant_cost = 0, state.plant_cost
    state.cost, state.short = state.plant_cost + freight, short
    state.unexplained = state.cost - _estimate(sites, chain)
    if state.short == 0 and state.cost < state.best:
        state.best = state.cost
        for site in range(chain.counts.shape[0]):
            for kind in range(chain.counts.shape[1]):
                chain.best_counts[site, kind] = chain.counts[site, kind]


@inner
def _passes(sites: Sites, chain: Chain, net: Network, allowed_cost: float) -> bool:
    """Whether the plan being built costs no more than this, fine included. Cheap tests come first."""
    state = chain.state[0]
    surely_short = chain.supply[0] < sites.tiers[0].need or chain.supply[1] < sites.tiers[1].need
    limit = allowed_cost - state.fine if surely_short else allowed_cost
    if _estimate(sites, chain) + min(state.trust * state.unexplained, state.unexplained) > limit:
        return False
    ceiling = limit - state.plant_cost
    cost = flow_cost(sites, chain, net, ceiling)
    return cost <= ceiling and (surely_short or cost <= ceiling - state.fine or shortage(net) == 0)


@inner
def decide(sites: Sites, chain: Chain, net: Network, allowed_rise: float) -> None:
    """Accept the move being built if it raises the cost by no more than this."""
    state = chain.state[0]
    before = state.cost
    state.tried += state.steps > 0
    if _passes(sites, chain, net, before + allowed_rise + (state.fine if state.short > 0 else 0.0)):
        keep(net)
        note_plan(sites, chain, net.totals[0].cost, shortage(net))
        state.accepted += 1
    else:
        undo(net)
        retract(sites, chain)
    feasible = state.short == 0
    state.feasible += 1 if feasible else -1
    state.fine = max(state.fine + state.fine_step * (FEASIBLE_SHARE - feasible), 0.0)
