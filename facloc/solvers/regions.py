"""Annealing a problem one region at a time.

On a large map one move disturbs the flows everywhere, so a chain makes few moves. On a map that a distance
rule splits, a chain is seldom right in every part at once. But some sites, with exactly the deliveries
that they make now, are a small problem of their own. Any cheaper plan for it is a cheaper plan for
the whole, and regions that share no site do not interfere.

Problems here are the chains' relaxation, and their amounts are `Transport`'s whole numbers.
"""

from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

import numpy as np

from facloc.model.problem import Floats, Ints, Plan, Problem
from facloc.model.result import PROOF_GAP
from facloc.model.scenario import Scenario
from facloc.solvers.bound import Relaxed
from facloc.solvers.flows import Transport
from facloc.solvers.search import ROUND_LENGTHS, Candidate, Search
from facloc.solvers.terrain import Terrain, survey
from facloc.solvers.watch import Watch

LARGE = 200  # open sites; with fewer, the same work does as well or better on the whole map
FEW = 6  # open sites that can deliver to a place, on average
PASSES = 12


class Division(NamedTuple):
    """How the work is shared between the whole map and its regions."""

    opening_rounds: tuple[float, ...]
    open_sites: int  # in a region
    rounds: tuple[float, ...]


def division_for(terrain: Terrain) -> Division | None:
    """None where the chains do as well on their own."""
    large = terrain.open_sites >= LARGE
    opening = (0.15,) if large else ROUND_LENGTHS
    if terrain.open_sites >= 3 * FEW and (terrain.transport.limit > 0).mean() * terrain.open_sites <= FEW:
        return Division(opening, 2 * FEW, (0.15,))
    return Division(opening, 55, (0.08,)) if large else None


def anneal_regions(
    terrain: Terrain, division: Division, best: Candidate, scenario: Scenario, watch: Watch, pool: Executor
) -> Candidate:
    """Each pass lets the flows cross the old borders, draws new ones, and anneals every region."""
    transport, dice = terrain.transport, np.random.default_rng(scenario.seed)
    arcs, left = terrain.arcs, 1 - watch.progress
    for number in range(PASSES):
        if watch.over or best.cost <= terrain.bound * (1 + PROOF_GAP / 2):
            break
        plan = Plan(best.counts, np.rint(transport.best_plan(best.counts, arcs).flows * transport.scale))
        counts, flows = plan.counts.copy(), np.zeros(plan.flows.shape)
        regions = _divide(terrain, round(terrain.open_sites / division.open_sites), dice)
        parts = pool.map(partial(_rework, terrain, division, plan, scenario, watch, number), regions)
        for sites, part in zip(regions, parts, strict=True):
            counts[sites], flows[sites] = part.counts, part.flows
        best, arcs = _priced(terrain.problem.plant_cost, transport.cost, counts, flows), terrain.arcs | (flows > 0)
        watch.progress += left / PASSES
        if not terrain.problem.has_whole_deliveries:
            watch.note(best.cost, terrain.bound)
    return best


def _priced(plant_cost: Floats, unit_cost: Floats, counts: Ints, flows: Floats) -> Candidate:
    used = flows > 0
    return Candidate(float((plant_cost * counts).sum() + (unit_cost[used] * flows[used]).sum()), counts)


def _divide(terrain: Terrain, parts: int, dice: np.random.Generator) -> list[Ints]:
    """Each site joins the nearest of some centres, which are drawn to lie apart as in k-means++."""
    neighbours = terrain.sites.neighbours
    ranks, apart = [], np.full(len(neighbours), len(neighbours))
    for _ in range(parts):
        chances = np.cumsum(apart**2)
        centre = np.searchsorted(chances, dice.random() * chances[-1], side="right")
        ranks.append(np.argsort(neighbours[centre]))
        apart = np.minimum(apart, ranks[-1])
    nearest = np.argmin(ranks, axis=0)
    regions = [np.flatnonzero(nearest == region) for region in range(len(ranks))]
    return sorted(regions, key=len, reverse=True)  # so that the threads end at about the same time


def _rework(
    terrain: Terrain, division: Division, plan: Plan, scenario: Scenario, watch: Watch, number: int, sites: Ints
) -> Plan:
    """These sites' rows of the plan, annealed on their own."""
    counts, flows = plan.counts[sites], plan.flows[sites]
    places = np.flatnonzero(flows.any(axis=0))
    if watch.over or not len(places):
        return Plan(counts, flows)
    problem = _part_of(terrain, plan, sites, places)
    transport, aside = Transport.of(problem), watch.within(watch.seconds_left)
    region = survey(problem, transport, Relaxed(problem, transport), aside)
    search = Search(region, scenario, aside, number, region.bound)
    search.remember(_priced(problem.plant_cost, problem.unit_cost, counts, flows[:, places]))
    search.run(division.rounds)
    better = transport.best_plan(search.pool[0].counts)
    flows[:, places] = better.flows
    return Plan(better.counts, flows)


def _part_of(terrain: Terrain, plan: Plan, sites: Ints, places: Ints) -> Problem:
    """The problem of making these sites' deliveries. It gets its share of the plants that a limit still allows."""
    whole, pairs, max_plants = terrain.problem, np.ix_(sites, places), None
    if whole.max_plants is not None:
        unused = whole.max_plants - plan.counts.sum()
        max_plants = int(plan.counts[sites].sum() + unused * len(sites) // len(plan.counts))
    return Problem(
        demand=plan.flows[pairs].sum(axis=0),
        capacity=terrain.transport.capacity[sites],
        plant_cost=whole.plant_cost[sites],
        least=whole.least[sites],
        most=whole.most[sites],
        must_open=whole.must_open[sites],
        unit_cost=terrain.transport.cost[pairs],
        route_capacity=terrain.transport.limit[pairs],
        route_cost=np.zeros((len(sites), len(places))),
        max_plants=max_plants,
    )
