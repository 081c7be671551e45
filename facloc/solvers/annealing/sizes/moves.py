"""Relocating plants, and exchanging some for others."""

import numpy as np

from facloc.compiling import inner, kernel
from facloc.model.arrays import Ints
from facloc.solvers.annealing.chance import allowance, below, near_rank, uniform
from facloc.solvers.annealing.sizes.state import (
    LONGEST_MOVE,
    Chain,
    Sites,
    count_plant,
    decide,
    extend,
    fit_intakes,
    note_plan,
)
from facloc.solvers.flows.network import Network, keep, shortage
from facloc.solvers.flows.repair import repair
from facloc.solvers.flows.resizing import resize

ADD, REMOVE, NOWHERE = 1, -1, -1
NEARBY = 12  # sites


@inner
def _suits(sites: Sites, chain: Chain, site: int, kind: int, sign: int) -> bool:
    """Whether to make this step: it must be allowed, not undo another, and appeal."""
    if not sites.least[site, kind] <= chain.counts[site, kind] + sign <= sites.most[site, kind]:
        return False
    for step in chain.move[: chain.state[0].steps]:
        if step.site == site and step.kind == kind and step.sign != sign:
            return False
    now, last = chain.counts[site, kind] - sites.least[site, kind], chain.appeal.shape[2] - 1
    before, after = chain.appeal[site, kind, min(now, last)], chain.appeal[site, kind, min(now + sign, last)]
    return bool(after >= before or uniform(chain.dice) * before < after)


@inner
def _step_near(sites: Sites, chain: Chain, anchor: int, kind: int, sign: int, room: float) -> int:
    """Add or remove a plant of at most `room` capacity near a site, and say where."""
    tier = sites.tiers[chain.state[0].tier]
    centre = (
        np.int64(sites.nearest[tier.first + below(chain.dice, tier.end - tier.first)]) if anchor == NOWHERE else anchor
    )
    near = sites.nearest[sites.around[centre, 0] : sites.around[centre, 1]]
    count = len(near)
    reach = count if uniform(chain.dice) < 0.3 else min(count, NEARBY)  # far steps take long to price, and seldom pay
    rank = below(chain.dice, count) if anchor == NOWHERE else near_rank(chain.dice, reach)
    for _ in range(count):
        site = near[rank]
        if sites.capacity[site, kind] <= room and _suits(sites, chain, site, kind, sign):
            extend(sites, chain, site, kind, sign)
            return int(site)
        rank = rank + 1 if rank + 1 < count else 0
    return NOWHERE


@inner
def _any_kind(sites: Sites, chain: Chain) -> int:
    tier = sites.tiers[chain.state[0].tier]
    return int(tier.first_kind + below(chain.dice, tier.kinds))


@inner
def _relocate(sites: Sites, chain: Chain) -> None:
    """Move a plant. At times another then moves too, near the first or to take its place."""
    source = target = NOWHERE
    for _ in range(3):
        kind = _any_kind(sites, chain)
        vacated, source = source, _step_near(sites, chain, target, kind, REMOVE, np.inf)
        if source == NOWHERE:
            return
        anchor = vacated if vacated != NOWHERE and uniform(chain.dice) < 0.5 else source
        target = _step_near(sites, chain, anchor, kind, ADD, np.inf)
        if target == NOWHERE or uniform(chain.dice) < 0.88:
            return


@inner
def _trade(sites: Sites, chain: Chain) -> None:
    """Two plants of different sizes change neighbourhoods, however far apart those are."""
    kinds, one = sites.tiers[0].kinds, _any_kind(sites, chain)
    other = (one + 1 + below(chain.dice, kinds - 1)) % kinds
    for leaving, coming in ((one, other), (other, one)):
        source = _step_near(sites, chain, NOWHERE, leaving, REMOVE, np.inf)
        if source == NOWHERE:
            return
        _step_near(sites, chain, source, coming, ADD, np.inf)


@inner
def _move_site(sites: Sites, chain: Chain) -> None:
    """Where the number of sites is at a limit, plants can only go elsewhere all together."""
    source = _step_near(sites, chain, NOWHERE, _any_kind(sites, chain), REMOVE, np.inf)
    target = NOWHERE if source == NOWHERE else _step_near(sites, chain, source, chain.move[0].kind, ADD, np.inf)
    for kind in range(chain.counts.shape[1] if target != NOWHERE else 0):
        while chain.counts[source, kind] > sites.least[source, kind] and chain.state[0].steps < LONGEST_MOVE - 1:
            extend(sites, chain, source, kind, REMOVE)
            if chain.counts[target, kind] < sites.most[target, kind]:
                extend(sites, chain, target, kind, ADD)


@inner
def _exchange(sites: Sites, chain: Chain) -> None:
    """Add or remove a plant or two, then mostly make up for it with about the same capacity."""
    state, dice = chain.state[0], chain.dice
    before, demand = chain.supply[state.tier], sites.tiers[state.tier].aim
    sign = ADD if uniform(dice) < 0.5 else REMOVE
    kind = _any_kind(sites, chain)
    anchor = _step_near(sites, chain, NOWHERE, kind, sign, np.inf)
    if anchor == NOWHERE:
        return
    while state.steps < 3 and uniform(dice) < 0.3:
        if _step_near(sites, chain, anchor, _any_kind(sites, chain), sign, np.inf) == NOWHERE:
            break
    if uniform(dice) < 0.15:
        return
    other = _any_kind(sites, chain)
    for _ in range(12):
        if other == kind or uniform(dice) < 0.3:
            other = _any_kind(sites, chain)
        if sign == REMOVE:
            if chain.supply[state.tier] >= demand and (chain.supply[state.tier] >= before or uniform(dice) < 0.5):
                return
            _step_near(sites, chain, anchor, other, ADD, np.inf)
        else:
            if chain.supply[state.tier] <= before and uniform(dice) < 0.7:
                return
            _step_near(sites, chain, anchor, other, REMOVE, chain.supply[state.tier] - min(demand, before))


@inner
def _borrow(sites: Sites, chain: Chain, other: Ints) -> None:
    """Copy another plan's plants in the region around a site where the two differ."""
    state, dice = chain.state[0], chain.dice
    anchor, seen = NOWHERE, 0
    for site in range(other.shape[0]):
        for kind in range(other.shape[1]):
            if other[site, kind] != chain.counts[site, kind]:
                seen += 1
                anchor = site if below(dice, seen) == 0 else anchor
    if anchor == NOWHERE:
        return
    state.tier = chain.counts[anchor, -1] + other[anchor, -1] > 0 and sites.tiers[1].kinds > 0
    enough, picky = 1 + near_rank(dice, min(seen, LONGEST_MOVE)), 0.4 * uniform(dice) ** 2
    before = chain.supply[state.tier]
    for site in sites.nearest[sites.around[anchor, 0] : sites.around[anchor, 1]]:
        for kind in range(other.shape[1]):
            wanted = other[site, kind] - chain.counts[site, kind]
            # Once the region is large enough, only what restores the balance of capacity is taken.
            if wanted and (
                uniform(dice) >= picky if state.steps < enough else (wanted > 0) == (chain.supply[state.tier] < before)
            ):
                for _ in range(min(abs(wanted), LONGEST_MOVE - state.steps)):
                    extend(sites, chain, site, kind, ADD if wanted > 0 else REMOVE)
                fits = chain.supply[state.tier] >= sites.tiers[state.tier].aim and (
                    chain.supply[state.tier] <= before or uniform(dice) < 0.3
                )
                if state.steps >= enough and fits:
                    return


@kernel
def try_moves(
    sites: Sites,
    chain: Chain,
    net: Network,
    others: Ints,
    temperature: float,
    swap: float,
    borrow: float,
    moves: int,
    work: int,
) -> int:
    """Try this many moves, or fewer if they take more than this much work. Returns how many."""
    state, stop = chain.state[0], net.totals[0].work + work
    for tried in range(moves):
        state.tier = sites.rules[0].outside > 0 and uniform(chain.dice) < sites.rules[0].outside
        if uniform(chain.dice) < borrow:
            _borrow(sites, chain, others[below(chain.dice, len(others))])
        elif uniform(chain.dice) < swap:
            if state.plants > state.sites == sites.rules[0].max_sites and uniform(chain.dice) < 0.4:
                _move_site(sites, chain)
            elif sites.tiers[state.tier].kinds > 1 and uniform(chain.dice) < 0.15:
                _trade(sites, chain)
            else:
                _relocate(sites, chain)
        else:
            _exchange(sites, chain)
        decide(sites, chain, net, allowance(chain.dice, temperature))
        net.totals[0].work += 40
        if net.totals[0].work >= stop:
            return tried + 1
    return moves


@kernel
def go_to(sites: Sites, chain: Chain, net: Network, counts: Ints) -> None:
    """Make these plants the chain's plan."""
    plant_cost = 0.0
    for site in range(counts.shape[0]):
        supply, changed = 0.0, False
        for kind in range(counts.shape[1]):
            supply += counts[site, kind] * sites.capacity[site, kind]
            plant_cost += counts[site, kind] * sites.plant_cost[site, kind]
            plant_cost += max(sites.standing[site, kind] - counts[site, kind], 0) * sites.closing_cost[site, kind]
            while chain.counts[site, kind] != counts[site, kind]:
                changed = True
                count_plant(sites, chain, site, kind, 1 if counts[site, kind] > chain.counts[site, kind] else -1)
        if changed:
            fit_intakes(sites, chain, net, site)
            resize(net, site, min(supply, sites.rules[0].demand))
    chain.state[0].plant_cost = plant_cost
    repair(net, np.inf)
    keep(net)
    note_plan(sites, chain, net.totals[0].cost, shortage(net))
