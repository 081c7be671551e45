"""What every chain of a search shares: the bound, the arcs worth keeping, and where to start."""

from dataclasses import dataclass

import numpy as np

from facloc.model.problem import Bools, Floats, Ints, Problem
from facloc.solvers.bound import Relaxed
from facloc.solvers.flows import Transport
from facloc.solvers.kernels.chain import RULES, Sites
from facloc.solvers.kernels.network import Indices
from facloc.solvers.options import lists_every_choice, useful_most
from facloc.solvers.watch import Watch

STARTS = 16
COUNTS_RANKED = 6


@dataclass(frozen=True, eq=False)
class Terrain:
    """Read by all chains at once, and changed by none."""

    problem: Problem
    transport: Transport
    sites: Sites
    arcs: Bools
    starts: list[Ints]
    bound: float
    worth: Floats  # by place
    count_regret: Floats  # by site, type and count above `least`
    open_sites: int  # about how many a good plan has


def survey(problem: Problem, transport: Transport, relaxed: Relaxed, watch: Watch) -> Terrain:
    """Climb the relaxation far enough for it to guide a search."""
    starts: list[Ints] = []
    for _ in range(30):
        relaxed.tighten(5)
        starts = [relaxed.latest_counts(), *starts[: STARTS - 1]]
        if watch.over:
            break
    open_sites = max(int(starts[0].any(axis=1).sum()), 1)
    return Terrain(
        problem,
        transport,
        _sites(problem, transport, relaxed),
        _arcs(transport, relaxed.nearest, open_sites),
        [within_plant_limit(problem, counts) for counts in starts],
        relaxed.bound,
        relaxed.worth,
        _count_regret(problem, relaxed),
        open_sites,
    )


def _sites(problem: Problem, transport: Transport, relaxed: Relaxed) -> Sites:
    empty = relaxed.options.counts.sum(axis=2) == 0
    if_open, if_closed = (np.minimum(relaxed.regret(chosen), relaxed.bound) for chosen in (~empty, empty))
    rules = np.zeros(1, RULES)
    rules["demand"], rules["tolerance"] = transport.demand.sum(), transport.tolerance
    rules["bound"], rules["spare_price"] = relaxed.bound, relaxed.capacity_price
    rules["max_plants"] = problem.most.sum() if problem.max_plants is None else problem.max_plants
    # The chain counts regret from "every site closed".
    regret = np.where(empty.any(axis=1) & ~problem.must_open, if_open - if_closed, 0)
    rules["bound"] += np.maximum(-regret, 0).sum()
    tables = (transport.capacity, problem.plant_cost, problem.least, useful_most(problem), problem.must_open)
    return Sites._make([*(np.array(table, order="C") for table in tables), _neighbours(transport), regret, rules])


def _neighbours(transport: Transport) -> Indices:
    """Two sites are alike if one is cheap for the places that the other is cheapest for."""
    cost = np.minimum(transport.cost, transport.prohibitive())
    home = np.argsort(cost, axis=1, kind="stable")[:, :3]
    distance = cost[:, home].sum(axis=2).T
    np.fill_diagonal(distance, -np.inf)
    return np.ascontiguousarray(np.argsort(distance, axis=1, kind="stable"), np.uint32)


def _arcs(transport: Transport, nearest: Indices, open_sites: int) -> Bools:
    """Each place's nearest sites, and a few far ones to join clusters of places to each other.

    Leaving out the rest can only overstate a plan's cost; the final plan gets every arc.
    """
    places, sites = nearest.shape
    per_delivery = np.minimum(transport.limit, transport.capacity.max(axis=1)[:, None]).mean(axis=0)
    suppliers = np.minimum(transport.demand / np.maximum(per_delivery, 1), open_sites)  # that a place may need
    # Enough arcs for about seven open sites beyond those.
    near = np.clip((suppliers + 7) * sites / open_sites, min(16, sites), sites).astype(np.int64)[:, None]
    spread = (np.arange(4) + (np.arange(places)[:, None] * 0.618) % 1) / 4
    far = np.minimum(near * (sites / near) ** spread, sites - 1).astype(np.int64)
    kept = np.arange(sites) < near
    np.put_along_axis(kept, far, True, axis=1)
    arcs = np.zeros((places, sites), np.bool_)
    np.put_along_axis(arcs, nearest.astype(np.int64), kept, axis=1)
    return arcs.T


def _count_regret(problem: Problem, relaxed: Relaxed) -> Floats:
    if not lists_every_choice(problem):
        return np.zeros((*problem.least.shape, 1))
    above = np.minimum(relaxed.options.counts - problem.least[:, None], COUNTS_RANKED - 1)
    by_type = [
        [relaxed.regret(above[:, :, kind] == count) for count in range(above.max() + 1)]
        for kind in range(above.shape[2])
    ]
    return np.ascontiguousarray(np.transpose(by_type, (2, 0, 1)))


def within_plant_limit(problem: Problem, counts: Ints) -> Ints:
    """Drop the smallest plants that may go until there are no more than allowed."""
    counts = counts.copy()
    while problem.max_plants is not None and counts.sum() > problem.max_plants:
        spare = (counts > problem.least) & (counts.sum(axis=1) > problem.must_open)[:, None]
        counts.flat[np.where(spare, problem.capacity, np.inf).argmin()] -= 1
    return counts
