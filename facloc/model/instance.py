"""A problem together with what its rows and columns stand for."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from facloc.model.arrays import Floats
from facloc.model.problem import Flows, Plan, Problem
from facloc.model.result import Flow, Plants


@dataclass(frozen=True, eq=False)
class Instance:
    """Translates between a solver's arrays and the names that people use."""

    problem: Problem
    sites: tuple[str, ...]
    places: tuple[str, ...]
    types: tuple[str, ...]
    item_costs: Mapping[str, Floats]  # by site and type; they add up to `problem.plant_cost`

    @classmethod
    def numbered(cls, problem: Problem) -> "Instance":
        """With the names "1", "2" and so on."""
        sites, places, types = (
            tuple(map(str, range(1, count + 1))) for count in (*problem.arcs.shape, problem.capacity.shape[1])
        )
        return cls(problem, sites, places, types if len(types) > 1 else ("plant",), {"fixed": problem.plant_cost})

    def named(self, plan: Plan) -> tuple[tuple[Plants, ...], tuple[Flow, ...]]:
        """The plan's plants and flows by name, in order of site."""
        plants = (
            Plants(self.sites[site], self.types[kind], int(plan.counts[site, kind]))
            for site, kind in np.argwhere(plan.counts)
        )
        flows = sorted(zip(*(column.tolist() for column in plan.flows), strict=True))
        return tuple(plants), tuple(Flow(self.sites[site], self.places[place], amount) for site, place, amount in flows)

    def plan(self, plants: tuple[Plants, ...], flows: tuple[Flow, ...] = ()) -> Plan:
        """The reverse of `named`. Raises `KeyError` for a name that the instance lacks."""
        sites, places, types = (
            {name: index for index, name in enumerate(names)} for names in (self.sites, self.places, self.types)
        )
        counts = np.zeros_like(self.problem.least)
        for site, kind, number in plants:
            counts[sites[site], types[kind]] = number
        origin = np.array([sites[flow.site] for flow in flows], np.int64)
        target = np.array([places[flow.place] for flow in flows], np.int64)
        return Plan(counts, Flows(origin, target, np.array([flow.amount for flow in flows], np.float64)))
