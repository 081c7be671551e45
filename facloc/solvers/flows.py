"""Setting up flow networks, and the cheapest flows for plants that are already chosen."""

import math
from dataclasses import dataclass, replace

import numpy as np

from facloc.model.problem import Bools, Floats, Ints, Plan, Problem
from facloc.solvers.kernels import network
from facloc.solvers.kernels.capacity import refill


@dataclass(frozen=True, eq=False)
class Transport:
    """The flow side of a problem, in the whole-number amounts that the kernels use.

    A route's fixed cost is spread over the most that it can carry. That is exact for a route used
    in full and too little for any other, so costs here never exceed the true ones.
    """

    scale: float
    demand: Floats
    capacity: Floats  # of one plant, by site and type
    cost: Floats  # of one scaled unit
    limit: Floats

    @classmethod
    def of(cls, problem: Problem) -> "Transport":
        """Scales by a power of ten, so that amounts written in decimals stay exact."""
        total = problem.demand.sum()
        scale = 10.0 ** (11 - math.floor(math.log10(total)))
        limit = problem.delivery_limit()
        spread = np.divide(problem.route_cost, limit, out=np.full(limit.shape, np.inf), where=limit > 0)
        demand = np.maximum(np.rint(problem.demand * scale), 1)
        capacity = np.minimum(np.rint(problem.capacity * scale), demand.sum())
        limit = np.where(limit >= problem.demand, demand, np.rint(limit * scale))
        return cls(scale, demand, capacity, (problem.unit_cost + spread) / scale, limit)

    @classmethod
    def over(cls, problem: Problem, routes: Bools) -> "Transport":
        """With only these routes, and their fixed costs taken as paid."""
        settled = replace(
            problem, route_capacity=np.where(routes, problem.route_capacity, 0), route_cost=np.zeros(routes.shape)
        )
        return cls.of(settled)

    @property
    def tolerance(self) -> float:
        """A shortage this small is only the rounding of amounts."""
        return float(len(self.demand))

    def supply(self, counts: Ints) -> Floats:
        """What each site can make with these plants; more than all demand is of no use."""
        supply: Floats = np.minimum((self.capacity * counts).sum(axis=1), self.demand.sum())
        return supply

    def prohibitive(self) -> float:
        """A price for unmet demand that is above the cost of any way to meet it."""
        dearest = self.cost.max(where=self.limit > 0, initial=0)
        return float(dearest * (min(self.cost.shape) + 1)) or 1.0

    def wire(self, arcs: Bools) -> network.Network:
        """An empty network over these site-to-place pairs, with unmet demand priced out."""
        sites, places = self.cost.shape
        # Arcs are stored by place, with the hub's last, because a search reads them by place.
        place, site = np.nonzero(np.vstack([arcs & (self.limit > 0), np.ones(places, np.bool_)]).T)
        real = site < sites
        net = network.Network(
            sites=np.zeros(sites + 1, network.SITE),
            places=np.zeros(places, network.PLACE),
            arcs=np.zeros(len(site), network.ARC),
            exits=np.zeros((sites + 1, sites + 1), network.EXIT),
            exit_slot=np.zeros((sites + 1, sites + 1), np.uint32),
            arc_of=np.full((sites + 1, places), network.NONE, np.uint32),
            by_site=np.argsort(site.astype(np.uint16 if sites < 2**16 else np.int64), kind="stable").astype(np.uint32),
            by_place=np.arange(len(site), dtype=np.uint32),
            totals=np.zeros(1, network.TOTALS),
            saved_sites=np.empty(sites + 1, network.SAVED_SITE),
            saved_arcs=np.empty(len(site), network.SAVED_ARC),
            offers=np.empty(len(site), network.OFFER),
            queue=np.empty(sites + 1, np.uint32),
            settled=np.empty(sites + 1, np.uint32),
        )
        net.arcs["site"], net.arcs["place"], net.arcs["at_place"] = site, place, net.by_place
        net.arc_of[site, place] = net.by_place
        net.arcs["at_site"][net.by_site] = net.by_place
        net.arcs["cost"], net.arcs["limit"] = self.prohibitive(), np.inf
        net.arcs["cost"][real] = self.cost[site[real], place[real]]
        limit = self.limit[site[real], place[real]]
        net.arcs["limit"][real] = limit
        degree = np.bincount(site, minlength=sites + 1)
        net.sites["end"] = np.cumsum(degree)
        net.sites["first"] = net.sites["end"] - degree
        net.places["demand"], net.places["first"] = self.demand, np.searchsorted(place, np.arange(places))
        return net

    def flows(self, net: network.Network) -> Floats:
        """The network's flows by site and place, in the problem's own unit."""
        flows = np.zeros((len(net.sites), len(net.places)))
        flows[net.arcs["site"], net.arcs["place"]] = net.arcs["flow"]
        flows = flows[:-1]
        flows[(flows <= self.tolerance) & (flows < self.demand / 2)] = 0
        return flows / self.scale

    def best_plan(self, counts: Ints, arcs: Bools | None = None) -> Plan:
        """These plants with the cheapest flows that meet as much demand as they can, over these arcs or all."""
        supply = self.supply(counts)
        net = self.wire((supply[:, None] > 0) & (self.limit > 0 if arcs is None else arcs))
        # Many flows tie on a road network. A faint discount for distance settles ties the way people
        # expect: a site supplies its own place first.
        net.arcs["cost"] += 1e-9 * np.sqrt(net.arcs["cost"] * self.prohibitive() / len(supply))
        refill(net, supply)
        return Plan(counts, self.flows(net))
