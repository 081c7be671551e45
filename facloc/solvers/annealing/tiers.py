"""Searching a problem with sources, unit costs or lost sales, by way of flattened ones."""

from dataclasses import replace

import numpy as np

from facloc.model.arcs import listed
from facloc.model.arrays import Floats, Ints
from facloc.model.problem import Plan, Problem
from facloc.model.scenario import Scenario
from facloc.solvers.annealing.guide import ENOUGH_SITES
from facloc.solvers.annealing.one_tier import GOOD_ENOUGH, search_one_tier
from facloc.solvers.bounds.relaxation import Prices
from facloc.solvers.flows.cheapest import cheapest_flows
from facloc.solvers.incumbent import Incumbent
from facloc.solvers.preparing.flat import Flattened
from facloc.solvers.preparing.linear import is_one_tier, linear
from facloc.solvers.preparing.options import Options
from facloc.solvers.preparing.shortlist import usable_sites
from facloc.solvers.progress import Progress

TOLLED_SEARCHES, PROMISING = 3, 60  # the second is a number of sites


def search_tiers(best: Incumbent, scenario: Scenario, progress: Progress) -> Prices | None:
    """As `search_one_tier`, for any problem without a share within reach."""
    return (search_one_tier if is_one_tier(best.problem) else _TierSearch.run)(best, scenario, progress)


class _TierSearch:
    """Intakes make a search exact but slow, and deliveries cannot be made whole beside them.

    So with many sites, tolls stand in for them until it is clear which sites matter. And whole deliveries are
    annealed last, under the tolls that the split ones show.
    """

    def __init__(self, best: Incumbent, scenario: Scenario) -> None:
        self._best, self._problem, self._scenario = best, best.problem, scenario
        self._prices: Prices | None = None
        self._split: Plan | None = None  # the latest plan, in which deliveries may still be split

    @classmethod
    def run(cls, best: Incumbent, scenario: Scenario, progress: Progress) -> Prices | None:
        search, flat = cls(best, scenario), Flattened(best.problem)
        if len(flat.problem.demand) == len(best.problem.demand):
            search._search(flat, progress)
        else:
            search._with_intakes(flat, progress)
        return search._prices

    def _with_intakes(self, flat: Flattened, progress: Progress) -> None:
        problem, best = self._problem, self._best
        unlimited = (problem.capacity >= problem.total_demand)[problem.most > 0].all()  # so that swaps are quick
        is_all = len(usable_sites(problem)) <= (PROMISING if unlimited else ENOUGH_SITES)
        whole = linear(flat.problem) is not flat.problem
        if not is_all:
            self._by_tolls(flat, progress.part(0.6))
            if best.bound >= best.cost * (1 - GOOD_ENOUGH / 10):
                return
            flat = Flattened(self._promising())
        self._search(flat, progress.part(0.5 if whole else 1), bounds=is_all, split=True)
        if whole and self._split is not None and not best.proven:
            self._make_whole(self._split, progress)

    def _search(self, flat: Flattened, progress: Progress, bounds: bool = True, split: bool = False) -> bool:
        """Returns whether its plan could be supplied. Its bound holds only if it `bounds` the real problem."""
        best, problem = self._best, linear(flat.problem) if split else flat.problem
        progress = progress.part(1, flat.is_exact and bounds and problem is flat.problem)
        inner = Incumbent(problem, progress)
        if best.plan is not None and not problem.has_whole_deliveries:
            inner.offer(cheapest_flows(problem, flat.counts(best.plan)).plan)
        prices = search_one_tier(inner, self._scenario, progress)
        if bounds and prices and prices.bound + flat.offset >= best.bound:
            self._prices = _real_prices(flat, prices)
        best.offer(None, (inner.bound + flat.offset) * bounds)
        if inner.plan is None:
            return False
        self._split = plan = flat.plan(inner.plan)
        cost = best.offer(plan)
        if not flat.is_exact:
            cost = min(cost, best.offer(self._resupplied(plan, progress)))
            best.offer(cheapest_flows(self._problem, plan.counts).plan)
        return cost < np.inf

    def _resupplied(self, plan: Plan, progress: Progress) -> Plan | None:
        """The same deliveries. Supplying them is a problem of one tier, with sources as its sites."""
        sources, sent = self._problem.sources, plan.flows.sent(len(plan.counts))
        if sources is None or not len(sites := np.flatnonzero(sent)):
            return None
        used, arcs = plan.direct.sent(len(sources.capacity)), listed(sources.inbound).reaching(sites)
        arcs = arcs.but(cost=arcs.cost + sources.unit_cost[arcs.origin])
        supply = Problem.plain(
            sent[sites], np.maximum(sources.capacity - used, 0), sources.fixed_cost * (used == 0), arcs
        )
        supply = replace(supply, least=(supply.plant_cost == 0).astype(np.int64))
        aside = progress.within(progress.seconds_left)
        search_one_tier(found := Incumbent(supply, aside), Scenario(seed=self._scenario.seed), aside)
        return found.plan and replace(plan, inbound=found.plan.flows._replace(target=sites[found.plan.flows.target]))

    def _by_tolls(self, flat: Flattened, progress: Progress) -> None:
        """Each search is under the mean of the prices that the plans before it put on the sources."""
        sources, best = self._problem.sources, self._best
        capacity = np.minimum(sources.capacity, self._problem.total_demand) if sources else np.ones(1)
        spread = np.divide(
            sources.fixed_cost if sources else 0, capacity, out=np.zeros(len(capacity)), where=capacity > 0
        )
        prices: list[Floats] = []
        for done in range(TOLLED_SEARCHES):
            tolls = spread + (np.mean(prices, axis=0) if prices else 0)
            self._search(Flattened(self._problem, tolls), progress.part(1 / (TOLLED_SEARCHES - done)))
            if best.plan is None or best.proven or progress.over:
                break
            prices.append(np.nan_to_num(self._source_prices(flat, best.plan), posinf=0))
            if not prices[-1].any():
                break

    def _source_prices(self, flat: Flattened, plan: Plan) -> Floats:
        """What one more unit of each source's capacity would save this plan; infinite for one that it leaves closed."""
        shipping = cheapest_flows(flat.problem, flat.counts(plan))
        return flat.by_source(np.where(shipping.tight.any() & np.isfinite(shipping.price), 0, shipping.price))

    def _promising(self) -> Problem:
        """The problem without the sites that the bound regrets most."""
        problem, plan = self._problem, self._best.plan or self._split
        kept = problem.forced | problem.standing.any(axis=1)
        if plan is None or self._prices is None:
            return problem
        kept |= plan.counts.any(axis=1)
        kept[np.argsort(self._prices.opening, kind="stable")[: PROMISING + 2 * kept.sum()]] = True
        return replace(problem, most=problem.most * kept[:, None])

    def _make_whole(self, split: Plan, progress: Progress) -> None:
        """If the sources cannot supply what that gives, each site is held to about its split load."""
        problem, loads = self._problem, split.flows.sent(len(split.counts))
        tolls = self._source_prices(Flattened(problem), split)
        least = problem.unit_cost.min(axis=1, where=problem.most > 0, initial=problem.unit_cost.max(), keepdims=True)
        usual_load = np.minimum(problem.capacity, loads.sum() / max(split.counts.sum(), 1))
        as_if_loaded = replace(
            problem, plant_cost=problem.plant_cost + np.maximum(problem.unit_cost - least, 0) * usual_load
        )
        supplied = self._search(Flattened(as_if_loaded, tolls), progress.part(0.5), bounds=False)
        if problem.sources is None or supplied:
            return
        shipped = split.inbound.sent(len(tolls)) + split.direct.sent(len(tolls))
        room = np.minimum(problem.sources.capacity, 2 * problem.total_demand)[np.isfinite(tolls)].sum() / (
            shipped.sum() or 1
        )
        built = problem.site_capacity(split.counts)
        share = np.minimum(np.divide(loads * room, built, out=np.ones(len(built)), where=built > 0), 1)[:, None]
        sources = problem.sources._replace(
            capacity=np.minimum(split.direct.sent(len(tolls)) * room + 1e-300, problem.sources.capacity)
        )
        held = replace(problem, capacity=np.minimum(problem.capacity, problem.total_demand) * share, sources=sources)
        self._search(Flattened(_with_plants(held, split.counts), tolls), progress, bounds=False)


def _with_plants(problem: Problem, counts: Ints) -> Problem:
    return replace(problem, least=counts, most=counts)


def _real_prices(flat: Flattened, prices: Prices) -> Prices:
    (sites, kinds), options = flat.real.most.shape, prices.options
    return replace(
        prices,
        bound=prices.bound + flat.offset,
        worth=prices.worth[: len(flat.real.demand)],
        options=Options(options.capacity[:sites], options.cost[:sites], options.counts[:sites, :, :kinds]),
        value=prices.value[:sites],
        surcharge=flat.surcharge,
    )
