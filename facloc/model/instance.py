"""A problem together with what its rows and columns stand for."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from facloc.model.problem import Floats, Ints, Plan, Problem
from facloc.model.result import Flow, Plants


@dataclass(frozen=True, eq=False)
class Instance:
    """Translates between a solver's arrays and the names that people use."""

    problem: Problem
    sites: tuple[str, ...]
    places: tuple[str, ...]
    types: tuple[str, ...]
    item_costs: Mapping[str, Floats]  # by site and type; they add up to `problem.plant_cost`
    km: Floats | None = None  # by site and place
    standing: Ints | None = None  # the plants that already exist

    def named(self, plan: Plan) -> tuple[tuple[Plants, ...], tuple[Flow, ...]]:
        """The plan's plants and flows, by name."""
        plants = (
            Plants(self.sites[site], self.types[kind], int(plan.counts[site, kind]))
            for site, kind in np.argwhere(plan.counts)
        )
        flows = (
            Flow(self.sites[site], self.places[place], float(plan.flows[site, place]))
            for site, place in np.argwhere(plan.flows)
        )
        return tuple(plants), tuple(flows)

    def plan(self, plants: tuple[Plants, ...], flows: tuple[Flow, ...] = ()) -> Plan:
        """The reverse of `named`. Raises `KeyError` for a name that the instance lacks."""
        sites, places, types = (
            {name: index for index, name in enumerate(names)} for names in (self.sites, self.places, self.types)
        )
        plan = Plan(np.zeros_like(self.problem.least), np.zeros(self.problem.unit_cost.shape))
        for site, kind, number in plants:
            plan.counts[sites[site], types[kind]] = number
        for site, place, amount in flows:
            plan.flows[sites[site], places[place]] = amount
        return plan
