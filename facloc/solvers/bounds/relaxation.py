"""The quick lower bound, which also tells a search where to look."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from facloc.model.arcs import ArcList, in_blocks
from facloc.model.arrays import Bools, Floats, Ints
from facloc.model.problem import Problem
from facloc.solvers.bounds import volume
from facloc.solvers.bounds.rows import plant_rows
from facloc.solvers.flows.offers import OFFER
from facloc.solvers.preparing.flat import demand_with
from facloc.solvers.preparing.nearest import nearest_sites
from facloc.solvers.preparing.options import Options, lists_every_choice, site_options
from facloc.solvers.preparing.shortlist import Shortlist
from facloc.solvers.progress import Progress


@dataclass(frozen=True, eq=False)
class Prices:
    """A bound for some sites, and how far each choice would raise it."""

    bound: float
    worth: Floats  # by place: an arc that costs more raises the bound by the difference, for each unit
    capacity_price: Floats  # for the real sites and for those outside: what a unit beyond their need adds
    options: Options
    value: Floats  # by site and option
    lists_every_choice: bool
    surcharge: Floats | None = None  # by site: how much dearer than the problem's own the arcs were taken to be

    def regret(self, chosen: Bools) -> Floats:
        """By site: how far the bound rises if it must take one of the `chosen` options."""
        regret: Floats = self.value.min(axis=1, where=chosen, initial=np.inf) - self.value.min(axis=1)
        return regret

    def at_sites(self, sites: Ints) -> "Prices":
        """For these sites alone."""
        return replace(self, options=Options._make(table[sites] for table in self.options), value=self.value[sites])

    @cached_property
    def opening(self) -> Floats:
        """By site: how much higher the bound is with it open than closed."""
        is_open = self.options.counts.sum(axis=2) > 0
        return self.regret(is_open) - self.regret(~is_open)


class Relaxation:
    """The Lagrangian relaxation of a `linear` problem, over a shortlist. `tighten` raises its bound."""

    def __init__(self, problem: Problem, shortlist: Shortlist, worth: Floats | None = None) -> None:
        self._problem, self._shortlist = problem, shortlist
        self._options, self._complete = site_options(problem), lists_every_choice(problem)
        self._intake, self._made = self._intakes()
        self._rows = plant_rows(problem, self._options)
        self._lp, self._arcs = self._choices(shortlist.sites), _site_arcs(shortlist.arcs)
        worth = np.minimum(_first_worth(shortlist) if worth is None else worth, shortlist.radius)
        state, rows = np.zeros(1, volume.CLIMB), len(self._rows.need) - 1
        state["bound"], state["blend"], state["step"] = -np.inf, 0.1, 0.2 * _typical(worth, problem)
        worth, ceiling = np.r_[worth, np.zeros(rows)], np.r_[shortlist.radius, np.full(rows, np.inf)]
        near = volume.SiteArcs(np.zeros_like(self._arcs.first), *map(np.empty_like, self._arcs[1:]))
        self._best = volume.Climb(
            state, worth, worth.copy(), np.zeros_like(worth), ceiling, ceiling.copy(), near, self._lp.value.copy()
        )

    def _intakes(self) -> tuple[Ints, Floats]:
        """Merged options are no mix of plants that is known, so a site with several intakes then takes in nothing."""
        problem, options, tiers = self._problem, self._options, self._problem.tiers
        if tiers is None or tiers.places == len(problem.demand):
            return problem.most[:, :0], np.zeros((*options.cost.shape, 0))
        made = options.counts * problem.capacity[:, None] * (tiers.intake >= 0)[:, None]
        if not self._complete:
            each = np.where(problem.most > 0, tiers.intake, tiers.intake.max(axis=1, keepdims=True))
            made *= (each == each[:, :1]).all(axis=1)[:, None, None]
        return np.maximum(tiers.intake, 0), made

    def _choices(self, sites: Ints) -> volume.Choices:
        options, rows, demand = self._options, self._rows, self._problem.demand
        return volume.Choices(
            demand=np.r_[demand, rows.size[:-1]],
            wanted=np.r_[demand_with(self._problem, np.zeros_like(self._problem.most)), rows.need[:-1]],
            intake=np.ascontiguousarray(self._intake[sites]),
            made=np.ascontiguousarray(self._made[sites]),
            capacity=np.ascontiguousarray(options.capacity[sites] * (1 + 1e-11)),
            plant_cost=np.ascontiguousarray(options.cost[sites]),
            weight=np.ascontiguousarray(rows.weight[sites]),
            need=rows.need,
            value=np.zeros(options.cost[sites].shape),
            cutoff=np.zeros(options.cost[sites].shape),
            choice=np.zeros(len(sites), np.int64),
            offers=np.empty(len(demand) + 1, OFFER),
            upgrades=np.zeros(len(sites), OFFER),
            unmet=np.zeros(len(demand) + len(rows.need) - 1),
        )

    @property
    def bound(self) -> float:
        """No plan on the shortlist costs less."""
        return max(float(self._best.state["bound"][0]), 0.0)

    def tighten(self, rounds: int) -> None:
        """Search on for a higher bound."""
        volume.climb(self._lp, self._arcs, self._best, rounds)

    def polish(self, progress: Progress, cost: float = np.inf, rounds: int = 600) -> None:
        """Climb on, for so many rounds in all, unless the bound reaches this cost."""
        while self._best.state["rounds"][0] < rounds and not progress.over and self.bound < cost * (1 - 5e-7):
            self.tighten(10)
            progress.fraction = min(self._best.state["rounds"][0] / rounds, 1)

    def latest_counts(self) -> Ints:
        """The plants chosen at the last worths tried: one rounding of the relaxation's solution."""
        return self._options.counts[self._shortlist.sites, self._lp.choice]

    def listed_prices(self) -> Prices:
        """For the sites of the shortlist."""
        return self._prices(self._shortlist.sites, self.bound, float(self._best.state["price"][0]), self._best.value)

    def all_prices(self, progress: Progress) -> Prices | None:
        """For the whole problem, which takes a look at every arc. None if the time for that runs out."""
        sites, worth = np.arange(len(self._options.cost)), self._best.worth
        lp, listed = self._choices(sites), self._shortlist.sites
        lp.value[listed] = self._best.value
        others = np.setdiff1d(sites, listed)
        for some, arcs in in_blocks(self._problem.arcs, others, worth[: len(self._problem.demand)]):
            if progress.over and not self._shortlist.is_whole:
                return None
            part = self._choices(some)
            volume.value_options(part, _site_arcs(arcs), worth)
            lp.value[some] = part.value
        bound, price = volume.choose(lp, _site_arcs(ArcList.of(self._problem.arcs.shape, [], [])), worth)
        return self._prices(sites, bound, price, lp.value)

    def _prices(self, sites: Ints, bound: float, price: float, value: Floats) -> Prices:
        worth, by_row = np.split(np.r_[self._best.worth, price], [len(self._problem.demand)])
        options = Options._make(table[sites] for table in self._options)
        value = value - price * self._rows.weight[sites, :, -1]
        return Prices(bound, worth, np.r_[by_row, 0][self._rows.of_capacity], options, value, self._complete)


def _site_arcs(arcs: ArcList) -> volume.SiteArcs:
    cost, limit = (
        np.require(term, requirements=("C", "W"))
        for term in (arcs.cost, arcs.capacity if arcs.has_capacities else np.zeros(0))
    )
    return volume.SiteArcs(arcs.first, arcs.target, cost, limit)


def _first_worth(shortlist: Shortlist) -> Floats:
    """What each place's second cheapest site costs it, unless that is prohibitive."""
    first, second = nearest_sites(shortlist.arcs, np.arange(len(shortlist.sites)), 2).cost.T
    first = np.where(np.isfinite(first), first, 0)
    second = np.where(np.isfinite(second), second, first)
    return np.minimum(second, first + 100 * np.median(second))


def _typical(worth: Floats, problem: Problem) -> float:
    """The scale of worths, whatever a few prohibitive costs are."""
    if typical := np.minimum(worth, 10 * np.median(worth[worth > 0]) if worth.any() else 0).mean():
        return float(typical)
    costs = problem.plant_cost[(problem.most > 0) & (problem.plant_cost > 0)]
    return float(np.median(costs) / problem.total_demand) if len(costs) else 1.0
