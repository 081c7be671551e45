"""The quick lower bound, which also tells a search where to look."""

import numpy as np

from facloc.model.problem import Bools, Floats, Ints, Problem
from facloc.solvers.flows import Transport
from facloc.solvers.kernels import lagrange
from facloc.solvers.kernels.network import OFFER
from facloc.solvers.options import Options, lists_every_choice, site_options
from facloc.solvers.watch import Watch


class Relaxed:
    """The Lagrangian relaxation of a problem. `tighten` raises its bound."""

    def __init__(self, problem: Problem, transport: Transport) -> None:
        self.options = options = site_options(problem, transport.capacity)
        weight, need = _side_rows(problem, transport, options)
        sites, places = transport.cost.shape
        by_place = np.ascontiguousarray(transport.cost.T)
        self.nearest = np.argsort(by_place, axis=1, kind="stable").astype(np.uint32)
        cost = np.take_along_axis(by_place, self.nearest, axis=1)
        self._lp = lagrange.Relaxation(
            demand=np.r_[transport.demand, np.full(len(need), transport.capacity.max())],
            nearest=self.nearest,
            cost=cost,
            limit=np.ascontiguousarray(transport.limit),
            capacity=np.ascontiguousarray(options.capacity),
            plant_cost=np.ascontiguousarray(options.cost),
            weight=weight,
            need=need,
            offers=np.empty((sites, places), OFFER),
            offer_count=np.zeros(sites, np.int64),
            ranked=np.zeros(sites, np.int64),
            value=np.zeros(options.cost.shape),
            choice=np.zeros(sites, np.int64),
            upgrades=np.zeros(sites, OFFER),
            unmet=np.zeros(places + len(need)),
        )
        second = cost[:, min(1, sites - 1)]
        worth = np.where(np.isfinite(second), second, cost[:, 0])
        state = np.zeros(1, lagrange.CLIMB)
        state["bound"], state["blend"] = -np.inf, 0.1
        state["step"] = 0.2 * (np.mean(worth) or problem.plant_cost.mean() / transport.demand.sum())
        worth = np.r_[worth, np.zeros(len(need))]
        self._best = lagrange.Climb(
            state, worth, np.zeros_like(worth), np.zeros_like(worth), np.zeros(options.cost.shape)
        )

    def tighten(self, rounds: int) -> None:
        """Search on for a higher bound."""
        lagrange.climb(self._lp, self._best, rounds)

    def polish(self, watch: Watch) -> None:
        """Climb on until there is little more to gain."""
        while self._best.state["rounds"][0] < 600 and not watch.over:
            self.tighten(10)

    @property
    def bound(self) -> float:
        """No plan costs less."""
        return max(float(self._best.state["bound"][0]), 0.0)

    @property
    def capacity_price(self) -> float:
        """What a scaled unit of capacity beyond the total demand adds to the bound."""
        return float(self._best.state["capacity_price"][0])

    @property
    def worth(self) -> Floats:
        """By place: about what one more scaled unit of demand would cost."""
        return self._best.worth[: len(self.nearest)] + self.capacity_price

    def latest_counts(self) -> Ints:
        """The plants chosen at the last worths tried: one rounding of the relaxation's solution."""
        return self.options.counts[np.arange(len(self._lp.choice)), self._lp.choice]

    def regret(self, chosen: Bools) -> Floats:
        """By site: how far the bound rises if it must take one of the `chosen` options."""
        value = self._best.value - self.capacity_price * self.options.capacity
        regret: Floats = value.min(axis=1, where=chosen, initial=np.inf) - value.min(axis=1)
        return regret


def _side_rows(problem: Problem, transport: Transport, options: Options) -> tuple[Floats, Floats]:
    """Inequalities on the plants alone, in units of capacity: weights by site, option and row, and needs.

    Plants come whole, so the last one must be paid for however little of it is needed. Mixed-integer
    rounding of "total capacity covers demand" by each of the largest sizes says so.
    """
    capacity, demand = transport.capacity, transport.demand.sum() - transport.tolerance
    rows: list[tuple[Floats, float]] = []
    if lists_every_choice(problem):
        for size in np.unique(capacity[capacity > 0])[::-1][: capacity.shape[1]]:
            if rest := demand % size:
                weight = size * (capacity // size + np.minimum(capacity % size / rest, 1))
                rows.append((weight, size * (demand // size + 1)))
        if problem.max_plants is not None:
            rows.append((np.full(capacity.shape, -capacity.max()), -capacity.max() * problem.max_plants))
    weights = np.array([weight for weight, _ in rows]).reshape(len(rows), *capacity.shape)
    return np.ascontiguousarray(np.einsum("sot,rst->sor", options.counts, weights)), np.array(
        [need for _, need in rows]
    )
