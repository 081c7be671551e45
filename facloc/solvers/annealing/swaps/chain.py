"""A chain of swaps, as Python drives it."""

import math

import numpy as np

from facloc.model.arrays import Floats, Ints, typical
from facloc.solvers.annealing.chain import MANY_SITES, Chain, Mix
from facloc.solvers.annealing.chance import new_dice
from facloc.solvers.annealing.swaps import moves
from facloc.solvers.preparing.limits import cheapest_plant, site_limit
from facloc.solvers.preparing.shortlist import Shortlist

LONG_SWEEP = 1_000_000  # above this, full work on a small gap would cost many seconds for next to nothing


class SwapArrays:
    """A shortlist in which an open site has its cheapest plant, and a place takes its cheapest open site."""

    def __init__(self, shortlist: Shortlist) -> None:
        self.problem, arcs = problem, _ = shortlist.problem, shortlist.arcs
        self.plants = cheapest_plant(problem)
        closed = problem.site_cost(0 * self.plants)
        opening = problem.site_cost(self.plants) - closed
        outside = int((~problem.counted).sum())  # all open, or swaps are not used
        self.sites = moves.Sites(
            first=arcs.first,
            place=arcs.target,
            cost=np.require(arcs.cost, requirements=("C", "W")),
            opening_cost=opening,
            capacity=problem.site_capacity(self.plants) * (1 + 1e-11),
            forced=problem.forced,
            closed_cost=float(closed.sum()),
            min_sites=problem.min_sites + outside,
            max_sites=site_limit(problem) + outside,
        )
        self.free = np.flatnonzero(self.plants.any(axis=1) & ~problem.forced)
        whole_plan = typical(arcs.cost) * problem.demand.sum() + typical(opening)
        self.unserved = 1e4 * (whole_plan or 1.0) / problem.demand


class SwapChain(Chain):
    """`opening` is the relaxation's regret for each site, once there is one."""

    def __init__(self, arrays: SwapArrays, seed: int, number: int, opening: Floats | None = None) -> None:
        self.arrays, self._opening = arrays, opening
        sites, places = arrays.problem.arcs.shape
        self._chain = moves.Chain(
            state=np.zeros(1, moves.STATE),
            places=np.zeros(places, moves.PLACE),
            slots=np.zeros(sites + 1, moves.SLOT),
            is_open=np.zeros(sites, np.bool_),
            best_open=np.zeros(sites, np.bool_),
            stale=np.zeros(places, np.uint32),
            turns=np.random.default_rng([seed, number]).permutation(arrays.free),
            appeal=np.ones(sites),
            dice=new_dice(seed, number),
        )
        self._chain.places["demand"], self._chain.places["unserved"] = arrays.problem.demand, arrays.unserved
        self.state = self._chain.state[0]
        self.state["best"] = self.state["loosest"] = math.inf
        self.sweep = len(arrays.sites.cost) + 40 * sites  # the work of trying every site once
        self.work = 300 * self.sweep
        self.least_effort = min(sites / MANY_SITES, LONG_SWEEP / self.sweep)

    @property
    def counts(self) -> Ints:
        """The plants of its plan."""
        return self.arrays.plants * self._chain.is_open[:, None]

    @property
    def worth(self) -> Floats:
        """By place: between what its nearest site costs it and what it would pay without that one."""
        places = self._chain.places
        first = np.where(places["first"] < places["unserved"], places["first"], 0)
        return first + 0.2 * (np.minimum(places["second"], 3 * first + np.median(first)) - first)

    def go_to(self, counts: Ints) -> None:
        """See `Chain`."""
        moves.go_to(self.arrays.sites, self._chain, counts.sum(axis=1) > 0)

    def focus(self, scale: float) -> None:
        """See `Chain`."""
        guided = self._opening is not None and scale < math.inf
        self._chain.appeal[:] = np.maximum(np.exp(-np.maximum(self._opening, 0) / scale), 0.01) if guided else 1  # type: ignore[arg-type]

    def _try_moves(self, temperature: float, mix: Mix, count: int, work: int) -> int:
        others = np.zeros(0, np.int64)
        if mix.borrow and mix.others:
            others = np.flatnonzero(sum(other.counts.sum(axis=1) for other in mix.others) * ~self.arrays.sites.forced)
        return moves.try_moves(self.arrays.sites, self._chain, others, temperature, mix.swap, mix.borrow, count, work)

    def _work_done(self) -> int:
        return int(self.state["work"])

    def best_counts(self) -> Ints:
        """See `Chain`."""
        return self.arrays.plants * self._chain.best_open[:, None]
