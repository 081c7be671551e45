"""Setting up flow networks over a list of arcs."""

import math
from functools import cached_property

import numpy as np

from facloc.model.arcs import ArcList
from facloc.model.arrays import Bools, Floats, Ints
from facloc.model.problem import Flows, Problem
from facloc.solvers.flows import network
from facloc.solvers.flows.offers import OFFER
from facloc.solvers.flows.resizing import refill

MOST_HINTS = 2**21


class Transport:
    """The flow side of a problem, in the whole-number amounts that the kernels use.

    Demands are rounded down and capacities up, so what fits still does. Arcs are in order of place,
    and each place's in order of cost.
    """

    def __init__(self, problem: Problem, arcs: ArcList) -> None:
        self.problem = problem
        self.scale = 10.0 ** (11 - math.floor(math.log10(problem.total_demand)))  # decimals stay exact
        self.demand = np.maximum(np.floor(problem.demand * self.scale + 0.01), 1)
        self.places = places = problem.tiers.places if problem.tiers else len(self.demand)
        self.demand[places:] *= (
            2  # for an intake it is only a ceiling, which capacities that are rounded up must not pass
        )
        self.unit = problem.demand / self.demand  # by place: what one scaled unit is
        self.unit[places:] = 1 / self.scale
        self.capacity = self._scaled(problem.capacity, self.demand.sum())  # of one plant, by site and type
        order = np.argsort(arcs.cost, kind="stable")
        order = order[np.argsort(arcs.target[order].astype(np.min_scalar_type(len(self.demand))), kind="stable")]
        self.site, self.place = arcs.origin[order], arcs.target[order]
        self.cost = arcs.cost[order] * self.unit[self.place]
        self.limit = self._scaled(arcs.capacity[order], self.demand[self.place])
        self.first: Ints = np.searchsorted(self.place, np.arange(len(self.demand) + 1, dtype=np.uint32))

    def _scaled(self, capacity: Floats, most: Floats | float) -> Floats:
        return np.minimum(np.ceil(capacity * self.scale - 0.01), most)

    def supply(self, counts: Ints) -> Floats:
        """What each site can make with these plants; more than all demand is of no use."""
        supply: Floats = np.minimum((self.capacity * counts).sum(axis=1), self.demand.sum())
        return supply

    def fill(self, net: network.Network, counts: Ints) -> None:
        """Work out a network's flows afresh for these plants."""
        if (tiers := self.problem.tiers) is not None:
            taking = tiers.intake >= 0
            wanted = np.bincount(tiers.intake[taking], (self.capacity * counts)[taking], len(self.demand))
            net.places["demand"][self.places :] = wanted[self.places :]
        refill(net, self.supply(counts))

    @cached_property
    def prohibitive(self) -> float:
        """A price for unmet demand that is over twice the cost of any way to meet it."""
        return float(self.cost.max(initial=0) * 2 * (min(len(self.capacity), len(self.demand)) + 1)) or 1.0

    def wire(self, kept: Bools | None = None) -> network.Network:
        """An empty network over these arcs or all, with unmet demand priced out."""
        sites, places = len(self.capacity), len(self.demand)
        kept = self.limit > 0 if kept is None else kept & (self.limit > 0)
        degree = np.bincount(self.place[kept], minlength=places) + 1
        # Arcs are stored by place, with the hub's last, because a search reads them by place.
        arcs, real = np.zeros(degree.sum(), network.ARC), np.ones(degree.sum(), np.bool_)
        real[np.cumsum(degree) - 1] = False
        arcs["place"], arcs["site"] = np.repeat(np.arange(places), degree), sites
        arcs["cost"], arcs["limit"] = self.prohibitive, np.inf
        arcs["cost"][arcs["place"] >= self.places] *= 2  # rather leave a place short than send it what never came in
        for field, values in (("site", self.site), ("cost", self.cost), ("limit", self.limit)):
            arcs[field][real] = values[kept]
        net = _allocate(arcs, sites + 1, degree)
        net.places["demand"] = self.demand
        return net

    def solved(self, counts: Ints, kept: Bools | None = None) -> network.Network:
        """With the cheapest flows from these plants that meet as much demand as they can."""
        supply = self.supply(counts)
        net = self.wire((supply > 0)[self.site] & (True if kept is None else kept))
        # Many flows tie on a road network. A faint discount for distance settles ties the way people
        # expect: a site supplies its own place first.
        cost = net.arcs["cost"]
        cost += 1e-9 * np.sqrt(cost) * math.sqrt(np.median(cost[:: len(cost) // 1000 + 1]))
        self.fill(net, counts)
        return net

    def prices(self, net: network.Network) -> tuple[Floats, Floats]:
        """By site, what one more scaled unit of capacity would save; by place, what one more of demand would cost."""
        price, used = net.sites["price"] - net.sites["price"][-1], net.arcs[net.arcs["flow"] > 0]
        worth = np.zeros(len(self.demand))
        np.maximum.at(worth, used["place"], used["cost"] + price[used["site"]])
        return price[:-1], worth

    def flows(self, net: network.Network) -> Flows:
        """In the problem's own unit, and without the slivers that rounding leaves."""
        used = net.arcs[net.arcs["flow"] > 0]
        used = used[used["flow"] > np.minimum(len(self.demand), 1e-3 * self.demand[used["place"]])]
        site, place = used["site"].astype(np.int64), used["place"].astype(np.int64)
        total = np.bincount(place, used["flow"])[place]
        amount, demand = used["flow"] / self.scale, self.problem.demand[place]
        as_it_is = (total / self.scale == demand) | (place >= self.places)  # which keeps round numbers round
        amount = np.where(as_it_is, amount, used["flow"] / total * demand)
        real = site < len(self.capacity)
        return Flows(site[real], place[real], amount[real])


def _allocate(arcs: np.ndarray, sites: int, degree: Ints) -> network.Network:
    """Everything else that a network needs for these arcs, of which each place has `degree`."""
    site, place, places = arcs["site"], arcs["place"], len(degree)
    exits = np.minimum(np.bincount(site, degree[place], sites), sites).astype(np.int64)
    net = network.Network(
        sites=np.zeros(sites, network.SITE),
        places=np.zeros(places, network.PLACE),
        arcs=arcs,
        exits=np.zeros(exits.sum() + 1, network.EXIT),
        exit_hints=np.zeros((sites, hint_columns(sites, sites)), np.uint32),
        arc_hints=np.full((places, hint_columns(places, sites)), network.NONE, np.uint32),
        by_site=np.argsort(site.astype(np.min_scalar_type(sites)), kind="stable").astype(np.uint32),
        by_place=np.arange(len(arcs), dtype=np.uint32),
        totals=np.zeros(1, network.TOTALS),
        saved_sites=np.empty(sites, network.SAVED_SITE),
        saved_arcs=np.empty(len(arcs), network.SAVED_ARC),
        offers=np.empty(len(arcs), OFFER),
        queue=np.empty(sites, np.uint32),
        settled=np.empty(sites, np.uint32),
    )
    arcs["at_place"] = arcs["at_site"][net.by_site] = net.by_place
    net.arc_hints[place, site % net.arc_hints.shape[1]] = net.by_place
    leaving = np.bincount(site, minlength=sites)
    net.sites["end"], net.sites["exits"] = np.cumsum(leaving), np.cumsum(exits) - exits
    net.sites["first"], net.places["first"] = net.sites["end"] - leaving, np.cumsum(degree) - degree
    return net


def hint_columns(rows: int, sites: int) -> int:
    """A power of two: enough for every site, if the table then stays small."""
    return 1 << (min(sites, max(MOST_HINTS // rows, 16)) - 1).bit_length()
