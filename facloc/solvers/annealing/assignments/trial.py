"""One annealing of the deliveries, from a set of plants and its split flows."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from facloc.model.arrays import Bools, Floats, Ints
from facloc.model.problem import Problem
from facloc.solvers.annealing.assignments import moves, state
from facloc.solvers.annealing.chance import Dice
from facloc.solvers.annealing.sizes.search_arrays import SizeArrays
from facloc.solvers.flows.network import Network
from facloc.solvers.preparing.options import buildable_options
from facloc.solvers.progress import Progress

MOST_SUPPLIERS = 12  # that a place chooses among
COOLED = 0.1  # of its first temperature, where a trial ends
DEAREST = 1e4  # times a whole plan. A cost that stands for "never" would swamp the running sum with rounding.
SLICE = 20_000_000  # work between two looks at the clock


class Draft(NamedTuple):
    """Plants, and flows on some of a `Transport`'s arcs. The cost is infinite if they break a rule."""

    cost: float
    counts: Ints
    arcs: Ints
    amount: Floats


class Start(NamedTuple):
    """What the split flows from some plants show."""

    floor: float  # their cost
    counts: Ints
    price: Floats  # by site
    worth: Floats  # by place
    draft: Draft
    trials: int = 0


class Trials:
    """What all trials share. Amounts and costs are in the transport's scaled units."""

    def __init__(self, problem: Problem, arrays: SizeArrays) -> None:
        self.arrays, self.whole = arrays, problem.single_source
        self.transport = transport = arrays.transport
        real = problem.arcs.between(arrays.shortlist.sites[transport.site], transport.place.astype(np.int64))
        self._cost = real.cost * transport.unit[transport.place]
        self._toll = real.fixed_cost
        options = buildable_options(arrays.problem)
        self._options = options._replace(capacity=(options.counts * transport.capacity[:, None]).sum(axis=2))
        self.has_sizes = bool(((self._options.capacity > 0) & np.isfinite(options.cost)).sum(axis=1).max() > 1)
        self._pairs = transport.place.astype(np.int64) * len(transport.capacity) + transport.site
        self._by_pair = np.argsort(self._pairs)

    def start(self, net: Network, counts: Ints, cost: float) -> Start:
        """From a chain's network. With one supplier per place, each keeps its largest."""
        used = net.arcs[net.arcs["flow"] > 0]
        used = used[used["site"] < len(counts)]
        amount = used["flow"]
        if self.whole:
            used = used[np.lexsort((-amount, used["place"]))]
            used = used[np.r_[True, used["place"][1:] != used["place"][:-1]]]
            amount = self.transport.demand[used["place"]]
        pairs = used["place"].astype(np.int64) * len(counts) + used["site"]
        arcs = self._by_pair[np.searchsorted(self._pairs, pairs, sorter=self._by_pair)]
        return Start(cost, counts, *self.transport.prices(net), Draft(math.inf, counts, arcs, amount))

    def run(
        self, start: Start, ceiling: float, free: bool, heat: float, work: int, dice: Dice, progress: Progress
    ) -> Draft:
        """Look for deliveries that cost less than `ceiling`. If `free`, the plants follow the loads."""
        transport, draft = self.transport, start.draft
        flow = np.zeros(len(transport.site))
        flow[draft.arcs] = draft.amount
        listed = self._promising(start, flow > 0, math.inf if free else ceiling - start.floor, free)
        movable = np.bincount(transport.place[listed], minlength=len(transport.demand)) > 1
        listed, fixed = listed[movable[transport.place[listed]]], draft.arcs[~movable[transport.place[draft.arcs]]]
        plan = self._allocate(listed, start.counts, free, dice)
        tally, dearest = plan.tally[0], DEAREST * (ceiling if ceiling < math.inf else start.floor or math.inf)
        plan.plant_cost[np.isfinite(plan.plant_cost) & (plan.plant_cost > dearest)] = dearest
        plan.arcs["cost"] = np.minimum(plan.arcs["cost"], dearest / transport.demand[plan.arcs["place"]])
        plan.arcs["toll"] = np.minimum(plan.arcs["toll"], dearest)
        plan.sites["load"] = np.bincount(transport.site[fixed], flow[fixed], len(plan.sites))
        tally["energy"], tally["fine"] = flow[fixed] @ self._cost[fixed] + self._toll[fixed].sum(), start.floor or heat
        plan.sites["rent"] = 0 if free else np.where(np.isfinite(start.price), start.price, 0)
        markup = start.floor / transport.demand.sum() if free else 25 * heat / transport.demand.mean()
        plan.sites["price"] = plan.sites["rent"] + markup
        moves.load(plan, flow[listed])
        work = min(work, 1000 * len(listed) ** 2)
        heats = np.geomspace(heat, heat * COOLED, work // SLICE + 2)
        for hotter, colder in pairwise(heats):
            moves.cool(plan, hotter, colder, work // (len(heats) - 1))
            if progress.over and tally["best"] < math.inf:
                break
        if tally["best"] == math.inf:
            return draft
        counts = self._options.counts[np.arange(len(plan.sites)), plan.best_option] if free else start.counts
        used = plan.best_flow > 0
        arcs, amount = np.r_[fixed, listed[used]], np.r_[flow[fixed], plan.best_flow[used]]
        cost = self.arrays.problem.site_cost(counts).sum() + amount @ self._cost[arcs] + self._toll[arcs].sum()
        return Draft(float(cost), counts, arcs, amount)

    def _promising(self, start: Start, used: Bools, gap: float, free: bool) -> Ints:
        """Each place's best few arcs, in order. One whose regret alone passes the gap is in no better plan."""
        transport = self.transport
        if free:
            rank = np.arange(len(used)) - transport.first[transport.place]
            busy = np.r_[0, np.cumsum(start.counts.sum(axis=1)[transport.site] > 0)]
            busy_rank = np.where(np.diff(busy) > 0, busy[:-1] - busy[transport.first[transport.place]], MOST_SUPPLIERS)
            return np.flatnonzero(used | (np.minimum(rank, 2 * busy_rank) < MOST_SUPPLIERS))
        listed = np.flatnonzero(np.isfinite(start.price)[transport.site])
        place = transport.place[listed]
        regret = transport.cost[listed] + start.price[transport.site[listed]] - start.worth[place]
        kept = used[listed] | (regret * transport.demand[place] <= (gap if self.whole else math.inf))
        listed = listed[kept][np.lexsort((regret[kept], place[kept]))]
        rank = np.arange(len(listed)) - np.searchsorted(place[kept], place[kept])
        return listed[used[listed] | (rank < MOST_SUPPLIERS)]

    def _allocate(self, listed: Ints, counts: Ints, free: bool, dice: Dice) -> state.Deliveries:
        transport, rules, sites = self.transport, self.arrays.sites.rules[0], np.zeros(len(counts), state.SITE)
        arcs = np.zeros(len(listed), state.ARC)
        arcs["site"], arcs["place"], arcs["limit"] = (
            transport.site[listed],
            transport.place[listed],
            transport.limit[listed],
        )
        arcs["cost"], arcs["toll"] = self._cost[listed], self._toll[listed]
        by_site = np.argsort(arcs["site"], kind="stable")
        arcs["at_site"][by_site] = np.arange(len(listed))
        sites["first"] = np.searchsorted(arcs["site"][by_site], np.arange(len(sites)))
        capacity, cost, plants = self._options
        if not free:
            capacity, cost = transport.supply(counts)[:, None], self.arrays.problem.site_cost(counts)[:, None]
            plants = counts[:, None]
        sites["last_option"] = np.isfinite(cost).sum(axis=1) - 1
        tally = np.zeros(1, state.TALLY)
        tally["best"], tally["whole"] = math.inf, self.whole
        for limit in ("max_plants", "max_sites", "min_sites"):
            tally[limit] = rules[limit]
        return state.Deliveries(
            tally=tally,
            sites=sites,
            arcs=arcs,
            first=np.searchsorted(arcs["place"], np.arange(len(transport.demand) + 1)),
            by_site=by_site,
            capacity=np.ascontiguousarray(capacity),
            plant_cost=np.array(cost, order="C"),
            plants=plants.sum(axis=2) * self.arrays.problem.counted[:, None],
            move=np.zeros(state.LONGEST_MOVE, state.STEP),
            best_flow=np.zeros(len(listed)),
            best_option=np.zeros(len(sites), np.int64),
            dice=dice,
        )
