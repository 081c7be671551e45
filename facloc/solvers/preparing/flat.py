"""Sources, unit costs and lost sales, written as sites and places of one tier.

- The least that a site can pay to get and make a unit is a *surcharge* on its deliveries.
- A source is a site *outside* the limits. So are lost sales: one site that delivers anywhere at their price.
- Where a site may have to pay more, it has an *intake*: a place whose demand is the capacity of its plants. The
  site fills it for nothing with what it leaves idle, and sources supply the rest at what they cost beyond the
  surcharge. Plants with different unit costs have different intakes.
"""

from dataclasses import replace

import numpy as np

from facloc.model.arcs import ArcList, Arcs, RepricedArcs, listed
from facloc.model.arrays import Bools, Floats, Ints, spans
from facloc.model.problem import Flows, Plan, Problem, Sources, Tiers
from facloc.solvers.preparing.flat_arcs import JoinedArcs
from facloc.solvers.preparing.limits import useful_most


class Flattened:
    """`problem` has one tier. None of its plans, with `offset` added, costs more than it really does.

    With `tolls`, a price for each source's capacity, there are no intakes: the tolls stand in for them.
    A share within reach is left out.
    """

    def __init__(self, real: Problem, tolls: Floats | None = None) -> None:
        self.real, self._total = real, real.total_demand
        self._most, self._capacity = useful_most(real), np.minimum(real.capacity, self._total)
        sources = real.sources or _free_supply(*real.arcs.shape)
        self._sources = sources = sources._replace(capacity=np.minimum(sources.capacity, self._total))
        self.offset = 0.0
        if tolls is not None:
            earned = np.multiply(tolls, sources.capacity, out=np.zeros(len(tolls)), where=np.isfinite(tolls))
            self.offset = float(np.minimum(sources.fixed_cost - earned, 0).sum())
            self._sources = sources._replace(unit_cost=sources.unit_cost + tolls, fixed_cost=np.zeros(len(tolls)))
        inbound, direct = self._inbound(), self._from_sources(sources.direct)
        self._supplier, cheapest, is_free = self._cheapest_supply(inbound)
        unit_cost = np.where(self._most > 0, real.unit_cost, np.inf)
        least_unit_cost = np.where(self._most.any(axis=1), unit_cost.min(axis=1), 0)[:, None]
        excess = np.where(
            (self._most > 0) & (unit_cost > least_unit_cost * (1 + 1e-12)), unit_cost - least_unit_cost, 0
        )
        self.surcharge = cheapest + least_unit_cost[:, 0]

        needs_intake = (self._most > 0) & np.isfinite(cheapest)[:, None] & ((excess > 0) | ~is_free[:, None])
        self._is_supplied = is_free | (tolls is not None)  # by its cheapest source alone
        intake, self._owner, kind = self._intakes(needs_intake & (tolls is None), excess)
        shared_lanes = inbound.has_capacities and len(np.unique(self._owner)) < len(kind)
        self.is_exact = not (sources.inbound.has_fixed_costs or shared_lanes or (tolls is not None))
        supply = self._supply_arcs(inbound.but(cost=inbound.cost - cheapest[inbound.target]), excess[self._owner, kind])
        self._listed = np.unique(np.r_[direct.origin, supply.origin]).astype(np.int64)
        self.problem = self._flat(intake, direct, supply)

    def _from_sources(self, arcs: Arcs) -> ArcList:
        """Those that can carry anything, with their source's unit cost."""
        every = listed(arcs)
        every = every.but(cost=every.cost + self._sources.unit_cost[every.origin])
        return every[np.isfinite(every.cost) & (np.minimum(every.capacity, self._sources.capacity[every.origin]) > 0)]

    def _inbound(self) -> ArcList:
        """With fixed costs spread over the most that each can carry, and without limits that cannot bind."""
        arcs = self._from_sources(self._sources.inbound)
        wanted = self.real.site_capacity(self._most)[arcs.target]
        limit = np.minimum(np.minimum(arcs.capacity, self._sources.capacity[arcs.origin]), wanted)
        spread = np.divide(arcs.fixed_cost, limit, out=np.zeros(len(arcs)), where=limit > 0)
        capacity = np.where(arcs.capacity < wanted, arcs.capacity, np.inf)
        return arcs.but(cost=arcs.cost + spread, capacity=capacity, fixed_cost=0)

    def _cheapest_supply(self, inbound: ArcList) -> tuple[Ints, Floats, Bools]:
        """By site: the cheapest source, what it costs, and whether it has no limit and no fixed cost."""
        sources, sites = self._sources, len(self._most)
        free = ((sources.capacity >= self._total) & (sources.fixed_cost == 0))[inbound.origin]
        free &= np.isinf(inbound.capacity)
        order = np.lexsort((~free, inbound.cost, inbound.target))
        supplied, first = np.unique(inbound.target[order], return_index=True)
        supplier, cheapest, is_free = np.zeros(sites, np.int64), np.full(sites, np.inf), np.zeros(sites, np.bool_)
        supplier[supplied], cheapest[supplied] = inbound.origin[order[first]], inbound.cost[order[first]]
        is_free[supplied] = free[order[first]]
        return supplier, cheapest, is_free

    def _intakes(self, needed: Bools, excess: Floats) -> tuple[Ints, Ints, Ints]:
        """The table of `Tiers.intake`; and for each intake its site and the first of its types."""
        kinds, places = np.arange(excess.shape[1]), len(self.real.demand)
        leader = np.column_stack([((excess == excess[:, [kind]]) & needed).argmax(axis=1) for kind in kinds])
        leads = needed & (leader == kinds)
        number = places + np.cumsum(leads).reshape(leads.shape) - 1
        site, kind = np.nonzero(leads)
        return np.where(needed, np.take_along_axis(number, leader, axis=1), -1), site, kind

    def _supply_arcs(self, inbound: ArcList, excess: Floats) -> ArcList:
        """From sources to intakes, which are numbered from 0 here."""
        inbound = inbound[~self._is_supplied[inbound.target] | (inbound.origin == self._supplier[inbound.target])]
        first, end = (np.searchsorted(self._owner, inbound.target, side) for side in ("left", "right"))
        arcs = inbound[np.repeat(np.arange(len(inbound)), end - first)]
        target = spans(first, end)
        terms = {"cost": arcs.cost + excess[target], "capacity": arcs.capacity}
        return ArcList.of((inbound.shape[0], len(excess)), arcs.origin, target, **terms)

    def _flat(self, intake: Ints, direct: ArcList, supply: ArcList) -> Problem:
        real, sources, chosen = self.real, self._sources, self._listed
        (sites, places), intakes = real.arcs.shape, len(self._owner)
        lost = int(real.lost_sale is not None)
        added = len(chosen) + lost
        shape = sites + added, places + intakes

        def moved(arcs: ArcList, first_target: int) -> ArcList:
            origin = sites + np.searchsorted(chosen, arcs.origin)
            return replace(arcs, origin=origin.astype(np.uint32), target=arcs.target + np.uint32(first_target))

        def widened(table: np.ndarray, outside: np.ndarray | float = 0) -> np.ndarray:
            table = np.pad(table, ((0, added), (0, min(added, 1))))
            table[sites:, -1] = outside
            return table

        idling = ArcList.of(shape, self._owner, places + np.arange(intakes), cost=0)
        losing = ArcList.of(
            shape, np.full(places * lost, shape[0] - 1), np.arange(places * lost), cost=real.lost_sale or 0
        )
        deliveries, surcharge = real.arcs, self.surcharge
        if surcharge.any():
            deliveries = RepricedArcs.dearer(
                deliveries, lambda _, site: surcharge[site], bool(np.isfinite(surcharge).all())
            )
        others = ArcList.in_order(shape, idling, moved(direct, 0), moved(supply, places), losing)
        fixed_cost = np.r_[sources.fixed_cost[chosen], [0] * lost]
        taken = np.bincount(intake[intake >= 0] - places, (self._capacity * self._most)[intake >= 0], intakes)
        direct_at_most = min(
            sources.capacity[np.unique(direct.origin)].sum(), real.demand[np.unique(direct.target)].sum()
        )
        all_take_in = intakes > 0 and ((intake >= 0) | (self._most == 0) | np.isinf(surcharge)[:, None]).all()
        need = (0.0, 0.0) if lost else (max(self._total - direct_at_most, 0.0), self._total * all_take_in)
        return replace(
            real,
            demand=np.r_[real.demand, taken],
            capacity=widened(self._capacity, np.r_[sources.capacity[chosen], [self._total] * lost]),
            plant_cost=widened(real.plant_cost, fixed_cost),
            unit_cost=widened(np.zeros(self._most.shape)),
            least=widened(real.least, fixed_cost == 0),
            most=widened(self._most, 1),
            standing=widened(real.standing),
            closing_cost=widened(real.closing_cost),
            must_open=np.pad(real.must_open, (0, added)),
            arcs=JoinedArcs(deliveries, others) if added else deliveries,
            sources=None,
            lost_sale=None,
            cover=None,
            roads=None,
            tiers=Tiers(np.arange(shape[0]) >= sites, widened(intake + 1) - 1, places, need) if added else None,
        )

    def counts(self, plan: Plan) -> Ints:
        """A real plan's plants, and the sources that it uses."""
        counts, (sites, kinds) = self.problem.least.copy(), plan.counts.shape
        counts[:sites, :kinds] = np.minimum(plan.counts, self._most)
        used = np.isin(self._listed, np.r_[plan.inbound.origin, plan.direct.origin])
        counts[sites + np.flatnonzero(used), -1] = 1
        return counts

    def by_source(self, values: Floats) -> Floats:
        """From values by site of the flat problem. A source that is not in it gets 0."""
        by_source = np.zeros(len(self._sources.capacity))
        by_source[self._listed] = values[len(self._most) :][: len(self._listed)]
        return by_source

    def plan(self, flat: Plan) -> Plan:
        """The real plan. Unless `is_exact`, its supply may break a limit or cost more than it has to."""
        (sites, kinds), places, every = self._most.shape, len(self.real.demand), flat.flows
        counts, flows = flat.counts[:sites, :kinds], every.where((every.origin < sites) & (every.target < places))
        if self.real.sources is None:
            return Plan(counts, flows)
        shipped = every.where((every.origin >= sites) & (every.origin < sites + len(self._listed)))
        shipped, sent = shipped._replace(origin=self._listed[shipped.origin - sites]), flows.sent(sites)
        taken = shipped.where(shipped.target >= places)
        taken = taken._replace(target=self._owner[taken.target - places])
        supplied = np.flatnonzero((sent > 0) & (self._is_supplied | (taken.received(sites) == 0)))
        inbound = Flows.summed(taken, Flows(self._supplier[supplied], supplied, sent[supplied]))
        return Plan(counts, flows, inbound.scaled_to(sent), shipped.where(shipped.target < places))


def _free_supply(sites: int, places: int) -> Sources:
    inbound = ArcList.of((1, sites), np.zeros(sites), np.arange(sites), cost=0)
    return Sources(np.full(1, np.inf), np.zeros(1), np.zeros(1), inbound, ArcList.of((1, places), [], []))


def demand_with(problem: Problem, counts: Ints) -> Floats:
    """By place of a flat problem: what it wants if these plants are built."""
    if (tiers := problem.tiers) is None:
        return problem.demand
    taking = tiers.intake >= 0
    wanted = np.bincount(tiers.intake[taking], (problem.capacity * counts)[taking], len(problem.demand))
    return np.r_[problem.demand[: tiers.places], wanted[tiers.places :]]


def flat_cost(problem: Problem, plan: Plan) -> float:
    """Of a flat plan that keeps its capacities; infinite if it leaves a place short, or splits one that may not be."""
    assert problem.tiers is not None
    flows, wanted = plan.flows, demand_with(problem, plan.counts)
    short = flows.received(len(wanted)) < wanted * (1 - 1e-7) - 1e-10 * problem.total_demand
    suppliers = np.bincount(flows.target, minlength=len(wanted))[: problem.tiers.places]
    if short.any() or (problem.single_source and (suppliers > 1).any()):
        return np.inf
    arcs = problem.arcs.between(flows.origin, flows.target)
    return float(problem.site_cost(plan.counts).sum() + arcs.cost @ flows.amount + arcs.fixed_cost.sum())
