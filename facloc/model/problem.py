"""A location problem and a plan for it, as plain arrays."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


class Roads(NamedTuple):
    """One-way arcs whose cheapest paths cost exactly `Problem.unit_cost`."""

    nodes: int
    tail: Ints
    head: Ints
    cost: Floats
    site_node: Ints
    place_node: Ints


@dataclass(frozen=True, eq=False)
class Problem:
    """What a solver is given. Amounts are per day and costs per year."""

    demand: Floats  # by place; all positive
    capacity: Floats  # by site and plant type, like the next three
    plant_cost: Floats
    least: Ints
    most: Ints
    must_open: Bools  # by site
    unit_cost: Floats  # by site and place, like the next two; infinite where no delivery is allowed
    route_capacity: Floats
    route_cost: Floats
    max_plants: int | None = None
    single_source: bool = False
    roads: Roads | None = None

    @classmethod
    def plain(cls, demand: Floats, capacity: Floats, plant_cost: Floats, unit_cost: Floats) -> "Problem":
        """The textbook problem: at most one plant at each site, and no further rules."""
        sites = len(capacity)
        return cls(
            demand=demand,
            capacity=capacity.reshape(sites, 1),
            plant_cost=plant_cost.reshape(sites, 1),
            least=np.zeros((sites, 1), np.int64),
            most=np.ones((sites, 1), np.int64),
            must_open=np.zeros(sites, np.bool_),
            unit_cost=unit_cost,
            route_capacity=np.full(unit_cost.shape, np.inf),
            route_cost=np.zeros(unit_cost.shape),
        )

    @property
    def has_whole_deliveries(self) -> bool:
        """Whether using a route at all is a decision, so that flows are not a linear programme."""
        return self.single_source or bool(self.route_cost.any())

    def supply(self, counts: Ints) -> Floats:
        """What each site can make with these plants."""
        supply: Floats = (self.capacity * counts).sum(axis=1)
        return supply

    def delivery_limit(self) -> Floats:
        """The most that each site can ever send to each place."""
        limit = np.minimum(np.minimum(self.route_capacity, self.demand), self.supply(self.most)[:, None])
        if self.single_source:
            limit = np.where(limit >= self.demand * (1 - 1e-12), self.demand, 0)
        return np.where(np.isfinite(self.unit_cost), limit, 0)


@dataclass(frozen=True, eq=False)
class Plan:
    """Plants by site and type, and daily flows by site and place."""

    counts: Ints
    flows: Floats
