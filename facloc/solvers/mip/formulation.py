"""The problem as a mixed-integer model: the textbook one, or one with clusters that proves faster."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from facloc.model.arrays import Bools, Floats, Ints
from facloc.model.problem import NO_FLOWS, Plan, Problem, Roads
from facloc.solvers.flows.cheapest import cheapest_flows
from facloc.solvers.mip.clusters import LARGEST, Movement, add_clusters
from facloc.solvers.mip.highs import Start
from facloc.solvers.mip.legs import Leg
from facloc.solvers.mip.model import Model, Term
from facloc.solvers.mip.plants import Plants
from facloc.solvers.mip.supply import Supply
from facloc.solvers.mip.units import Units
from facloc.solvers.preparing.linear import is_one_tier


def suits_roads(problem: Problem) -> bool:
    """Flows on the links make a small model, but a weak one unless a plant supplies only a few places."""
    demand = problem.demand
    return (
        problem.roads is not None
        and is_one_tier(problem)
        and not problem.has_whole_deliveries
        and problem.capacity.max(where=problem.most > 0, initial=0) <= 6 * demand.mean()
        and demand.max() <= 1e5 * demand.min()
    )


class Formulation:
    """A model, and the way between its variables and plans. It holds every plan that costs up to `ceiling`."""

    def __init__(
        self, problem: Problem, ceiling: float = np.inf, clustered: bool = True, by_road: bool = True, tied: bool = True
    ) -> None:
        """`by_road` puts flows on the links where that suits, and not on site-to-place pairs.

        Without `tied`, the rows that tie each delivery to its site's plants are left out, as in the paper.
        """
        self.problem, self.model, self.units = problem, Model(), Units(problem, ceiling)
        self.plants = Plants(self.model, problem, self.units)
        self._deliveries: Leg | None = None
        self._supply: Supply | None = None
        self._clusters: list[tuple[Ints, Bools]] = []
        if by_road and problem.roads and suits_roads(problem):
            movement = self._add_roads(problem.roads)
        else:
            self._deliveries = self._add_deliveries(tied)
            # With one plant to a site, the rows that tie deliveries to plants are already tight.
            several = self.plants.most.sum(axis=1).max() > 1 and (self.plants.capacity < len(problem.demand)).any()
            movement = self._movement(self._deliveries) if clustered and several and is_one_tier(problem) else None
        if clustered and movement:
            self._clusters = add_clusters(self.model, problem, self.plants, movement)

    @property
    def options(self) -> dict[str, object]:
        """For HiGHS. Presolve would take the clusters out again."""
        return {"mip_rel_gap": 5e-7, "mip_abs_gap": 0.0, "presolve": "off" if self._clusters else "on"}

    def cost(self, objective: float) -> float:
        """A value of the objective, in the problem's own money."""
        return objective * self.units.money + self.plants.offset

    def _add_roads(self, roads: Roads) -> Movement | None:
        flows = self.model.variables(self.units.costs(roads.cost * self.units.amount), 0, np.inf)
        demand = np.bincount(roads.place_node, self.problem.demand / self.units.amount, roads.nodes).astype(float)
        made = (roads.site_node[:, None], self.plants.counts, self.plants.capacity)
        self.model.rows(roads.nodes, made, (roads.head, flows, 1), (roads.tail, flows, -1), at_least=demand)
        if roads.nodes < 2 or roads.nodes * len(flows) > LARGEST:
            return None
        distance = dijkstra(csr_array((roads.cost, (roads.tail, roads.head)), shape=(roads.nodes,) * 2))
        return Movement(flows, np.ones(len(flows)), roads.tail, roads.head, roads.site_node, demand, distance)

    def _add_deliveries(self, tied: bool) -> Leg:
        problem, model, plants = self.problem, self.model, self.plants
        arcs, supply = problem.arcs.leaving(np.arange(len(plants.counts))), problem.site_capacity(plants.most)
        leg = Leg(model, self.units, arcs, supply, problem.demand, problem.single_source)
        if problem.sources is not None:
            self._supply = Supply(model, self.units, problem, problem.sources, leg)
        self._meet_demand([leg, self._supply.direct] if self._supply else [leg])
        self._keep_capacity(leg)
        each = np.arange(len(leg.shares))
        if tied:
            per_plant = np.minimum(leg.most[:, None], plants.capacity[leg.origin] / leg.amount[:, None])
            model.rows(
                len(each), (each, leg.shares, 1), (each[:, None], plants.counts[leg.origin], -per_plant), at_most=0
            )
        if tied and len(plants.used):
            model.rows(len(each), (each, leg.shares, 1), (each, plants.used[leg.origin], -leg.most), at_most=0)
        return leg

    def _meet_demand(self, legs: list[Leg]) -> None:
        problem, model = self.problem, self.model
        terms: list[Term] = [(leg.target, leg.shares, 1) for leg in legs]
        if problem.lost_sale is not None:
            lost = model.variables(self.units.costs(problem.lost_sale * problem.demand), 0, 1)
            terms.append((np.arange(len(lost)), lost, 1))
        model.rows(len(problem.demand), *terms, at_least=1, at_most=1)
        if (cover := problem.cover) is not None:
            near = ((0, leg.shares, leg.amount * ~cover.is_far(leg.arcs)) for leg in legs)
            model.rows(1, *near, at_least=cover.share * len(problem.demand))

    def _keep_capacity(self, leg: Leg) -> None:
        problem, model, plants = self.problem, self.model, self.plants
        sites, sent = np.arange(len(plants.counts))[:, None], (leg.origin, leg.shares, leg.amount)
        if not problem.unit_cost.any():
            model.rows(len(sites), sent, (sites, plants.counts, -plants.capacity), at_most=0)
            return
        made = model.variables(self.units.costs(problem.unit_cost * self.units.amount), 0, np.inf)
        cells = np.arange(made.size).reshape(made.shape)
        model.rows(len(sites), sent, (sites, made, -1), at_most=0)
        model.rows(made.size, (cells, made, 1), (cells, plants.counts, -plants.capacity), at_most=0)

    def _movement(self, leg: Leg) -> Movement | None:
        demand = self.problem.demand / self.units.amount
        if len(demand) < 2 or len(demand) * max(len(leg.shares), len(demand), len(self.plants.counts)) > LARGEST:
            return None
        cost = leg.arcs.table(leg.arcs.cost, np.inf)
        home = cost.argmin(axis=1)
        return Movement(leg.shares, leg.amount, home[leg.origin], leg.target, home, demand, cost[cost.argmin(axis=0)])

    def start(self, plan: Plan) -> Start:
        """A plan, for HiGHS to start from."""
        parts = [
            (self.plants.counts, plan.counts),
            (self.plants.used, plan.counts.sum(axis=1)[: len(self.plants.used)] > 0),
        ]
        parts += [(totals, plan.counts[sites].sum(axis=0)) for totals, sites in self._clusters]
        parts += [self._deliveries.start(plan.flows)] if self._deliveries else []
        parts += self._supply.start(plan) if self._supply else []
        columns, values = (np.concatenate([part.ravel() for part in side]) for side in zip(*parts, strict=True))
        return columns, values

    def plan(self, values: Floats) -> Plan:
        """The plan with these values. Where they can be, flows are worked out again, free of HiGHS's tolerances."""
        problem, leg = self.problem, self._deliveries
        counts = np.rint(values[self.plants.counts]).astype(np.int64)
        if leg is None or (is_one_tier(problem) and not problem.single_source):
            settled = problem if leg is None else replace(problem, arcs=leg.arcs[leg.allowed(values)])
            return cheapest_flows(settled, counts).plan
        flows = leg.flows(values, counts.sum(axis=1) > 0)
        inbound, direct = self._supply.flows(values) if self._supply else (NO_FLOWS, NO_FLOWS)
        received = flows.received(len(problem.demand)) + direct.received(len(problem.demand))
        times = np.where(
            received > problem.demand * (1 - 1e-6), problem.demand / np.maximum(received, problem.demand / 2), 1
        )
        flows, direct = (part._replace(amount=part.amount * times[part.target]) for part in (flows, direct))
        return Plan(counts, flows, inbound.scaled_to(flows.sent(len(counts))), direct)
