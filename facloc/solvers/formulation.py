"""The problem as a mixed-integer model: the textbook one, or the regional one that proves faster."""

from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from facloc.model.problem import Bools, Floats, Ints, Plan, Problem, Roads
from facloc.solvers.flows import Transport
from facloc.solvers.mip import Model

LARGEST_REGIONAL = 30_000_000  # nodes × flow variables; beyond it the regions' rows take seconds to build


class Movement(NamedTuple):
    """The flow variables, seen as moving goods between nodes that can be grouped into regions."""

    columns: Ints
    amount: Floats  # what a value of 1 stands for
    tail: Ints
    head: Ints
    site_node: Ints
    demand: Floats  # by node
    distance: Floats


def add_plants(model: Model, problem: Problem, money: float) -> Ints:
    """Variables for the plants by site and type, with the rules that concern them alone."""
    plants = model.variables(problem.plant_cost / money, problem.least, problem.most, whole=True)
    forced = plants[problem.must_open]
    model.rows(len(forced), (np.arange(len(forced))[:, None], forced, 1), at_least=1)
    total = problem.demand.sum()
    model.rows(
        1,
        (0, plants, np.minimum(problem.capacity, total) / problem.demand.mean()),
        at_least=total / problem.demand.mean(),
    )
    if problem.max_plants is not None:
        model.rows(1, (0, plants, 1), at_most=problem.max_plants)
    return plants


def money_unit(problem: Problem) -> float:
    """A cost that HiGHS can count in without trouble from its fixed tolerances."""
    freight = problem.unit_cost.min(axis=0) @ problem.demand
    return float(problem.plant_cost.mean() + freight / len(problem.demand)) / 1000 or 1.0


class Formulation:
    """A model, and the way between its variables and plans. Amounts are in mean demands."""

    def __init__(self, problem: Problem, regional: bool = True, by_road: bool = True, tied: bool = True) -> None:
        """`by_road` puts flows on the road arcs where the rules allow it, and not on site-to-place pairs.

        Without `tied`, the rows that tie each delivery to its site's plants are left out, as in the paper.
        """
        self.problem, self.model, self.money = problem, Model(), money_unit(problem)
        self._unit = problem.demand.mean()
        self._demand = problem.demand / self._unit
        self._capacity = np.minimum(problem.capacity / self._unit, self._demand.sum())
        self.plants = add_plants(self.model, problem, self.money)
        self._switches, self._switched = np.zeros(0, np.int64), np.zeros((2, 0), np.int64)
        self._regions: list[tuple[Ints, Bools]] = []
        on_roads = by_road and problem.roads is not None and not problem.single_source
        movement = self._road_flows(problem.roads) if on_roads and problem.roads else self._deliveries(tied)
        # With one plant to a site, the rows that tie deliveries to plants are already tight.
        if regional and (on_roads or problem.most.sum(axis=1).max() > 1):
            self._add_regions(movement)

    @property
    def is_regional(self) -> bool:
        """If so, presolve must be off, or it takes the regions out again."""
        return bool(self._regions)

    def _road_flows(self, roads: Roads) -> Movement:
        flows = self.model.variables(roads.cost * self._unit / self.money, 0, np.inf)
        demand = np.bincount(roads.place_node, self._demand, roads.nodes).astype(float)
        made = (roads.site_node[:, None], self.plants, self._capacity)
        self.model.rows(roads.nodes, made, (roads.head, flows, 1), (roads.tail, flows, -1), at_least=demand)
        distance = dijkstra(csr_array((roads.cost, (roads.tail, roads.head)), shape=(roads.nodes,) * 2))
        return Movement(flows, np.ones(len(flows)), roads.tail, roads.head, roads.site_node, demand, distance)

    def _deliveries(self, tied: bool) -> Movement:
        problem, model = self.problem, self.model
        limit = problem.delivery_limit()
        site, place = pairs = np.nonzero(limit)
        most, each = limit[pairs] / problem.demand[place], np.arange(len(site))
        tolls = problem.route_cost[pairs] / self.money
        cost = problem.unit_cost[pairs] * problem.demand[place] / self.money
        shares = model.variables(cost + tolls * problem.single_source, 0, most, whole=problem.single_source)
        model.rows(len(self._demand), (place, shares, 1), at_least=1, at_most=1)
        made = (np.arange(len(self.plants))[:, None], self.plants, -self._capacity)
        model.rows(len(self.plants), (site, shares, self._demand[place]), made, at_most=0)
        per_plant = np.minimum(most[:, None], self._capacity[site] / self._demand[place, None])
        if tied:
            model.rows(len(site), (each, shares, 1), (each[:, None], self.plants[site], -per_plant), at_most=0)
        if problem.single_source:
            self._switches, self._switched = shares, np.array(pairs)
        elif (tolled := tolls > 0).any():
            self._switches, self._switched = (
                model.variables(tolls[tolled], 0, 1, whole=True),
                np.array(pairs)[:, tolled],
            )
            rows = np.arange(tolled.sum())
            model.rows(len(rows), (rows, shares[tolled], 1), (rows, self._switches, -most[tolled]), at_most=0)
        home = problem.unit_cost.argmin(axis=1)
        distance = problem.unit_cost[problem.unit_cost.argmin(axis=0)]
        return Movement(shares, self._demand[place], home[site], place, home, self._demand, distance)

    def _add_regions(self, movement: Movement) -> None:
        """For each region of a tree of clusters: capacity inside + inflow ≥ demand inside.

        The rows are implied. What helps is that each region's plant counts are whole variables, on
        which HiGHS can branch and round.
        """
        nodes = len(movement.demand)
        if nodes < 2 or nodes * len(movement.columns) > LARGEST_REGIONAL:
            return
        distance = np.minimum(movement.distance, movement.distance.T)
        distance = np.minimum(distance, 2 * distance.max(where=np.isfinite(distance), initial=1))
        inside = list(np.eye(nodes, dtype=np.bool_))
        kinds = np.arange(self.plants.shape[1])
        for one, other in linkage(distance[np.triu_indices(nodes, 1)], "average")[:, :2].astype(int):
            inside.append(region := inside[one] | inside[other])
            sites, entering = region[movement.site_node], region[movement.head] & ~region[movement.tail]
            if not sites.any():
                continue
            totals = self.model.variables(
                0, self.problem.least[sites].sum(0), self.problem.most[sites].sum(0), whole=True
            )
            self.model.rows(len(kinds), (kinds, totals, -1), (kinds, self.plants[sites], 1), at_least=0, at_most=0)
            inflow = (0, movement.columns[entering], movement.amount[entering])
            self.model.rows(
                1, (0, totals, self._capacity[sites].max(axis=0)), inflow, at_least=movement.demand[region].sum()
            )
            self._regions.append((totals, sites))

    def start(self, plan: Plan) -> tuple[Ints, Floats]:
        """The columns and values of a plan's whole variables; HiGHS works out the rest."""
        parts = [(self.plants, plan.counts), (self._switches, plan.flows[tuple(self._switched)] > 0)]
        parts += [(totals, plan.counts[sites].sum(axis=0)) for totals, sites in self._regions]
        columns, values = (np.concatenate([part.ravel() for part in side]) for side in zip(*parts, strict=True))
        return columns, values

    def plan(self, values: Floats) -> Plan:
        """The plan with these whole variables. Flows are worked out again, free of HiGHS's tolerances."""
        problem = self.problem
        counts = np.rint(values[self.plants]).astype(np.int64)
        allowed = np.full(problem.unit_cost.shape, not problem.single_source)
        allowed[tuple(self._switched)] = values[self._switches] > 0.5
        if problem.single_source:
            return Plan(counts, allowed * problem.demand)
        return Transport.over(problem, allowed).best_plan(counts)
