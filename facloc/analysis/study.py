"""A result with the case and scenario that it answers, and its two basic tables."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from facloc.case.case import Case
from facloc.model.build import build, place_numbers
from facloc.model.distances import Distances, distances_of
from facloc.model.fitting import fitted
from facloc.model.instance import Instance
from facloc.model.problem import Plan
from facloc.model.result import Result
from facloc.model.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Study:
    """One solved scenario. Amounts are per day and costs per year."""

    case: Case
    scenario: Scenario
    result: Result

    @property
    def cost(self) -> float:
        """The annual cost."""
        assert self.result.cost is not None, "only a result with a plan can be studied"
        return self.result.cost

    @property
    def cost_per_unit(self) -> float:
        """The annual cost over a year's demand."""
        return self.cost / (self.result.indicators["demand"] * self.case.settings.days_per_year)

    @property
    def is_uncapacitated(self) -> bool:
        """Whether every size is so far beyond all demand that its capacity can only stand for "no limit"."""
        return bool(self.case.column("plant_types", "capacity").min() >= 100 * self.result.indicators["demand"])

    @cached_property
    def instance(self) -> Instance:
        """The problem that was solved."""
        return build(self.case, self.scenario)

    @cached_property
    def distances(self) -> Distances:
        """The paths that goods take."""
        return distances_of(self.case, fitted(self.scenario, self.case))

    @cached_property
    def plan(self) -> Plan:
        """The result as arrays."""
        return self.instance.plan(self.result.plants, self.result.flows)

    @cached_property
    def plants(self) -> pd.DataFrame:
        """By site and size: count, capacity, cost, and how many of the count are existing."""
        instance, counts = self.instance, self.plan.counts
        built = np.nonzero(counts)
        return pd.DataFrame(
            {
                "site": np.take(instance.sites, built[0]),
                "type": np.take(instance.types, built[1]),
                "count": counts[built],
                "capacity": (instance.problem.capacity * counts)[built],
                "cost": (instance.problem.plant_cost * counts)[built],
                "existing": instance.problem.standing[built],
            }
        )

    @cached_property
    def deliveries(self) -> pd.DataFrame:
        """By site and place: amount, km, freight (of which sea_freight) and route_cost."""
        instance, (site, place, amount) = self.instance, self.plan.flows
        arcs = instance.problem.arcs.between(site, place)
        table = pd.DataFrame(
            {
                "site": np.take(instance.sites, site),
                "place": np.take(instance.places, place),
                "amount": amount,
                "km": arcs.km,
                "freight": amount * arcs.cost,
                "route_cost": arcs.fixed_cost,
            }
        )
        own_routes = pd.MultiIndex.from_frame(self.case["routes"].dropna(subset="km")[["from", "to"]])
        table["direct"] = direct = pd.MultiIndex.from_frame(table[["site", "place"]]).isin(own_routes)
        ends = place_numbers(self.case, table["site"]), place_numbers(self.case, table["place"])
        at_sea, whole = self.distances.at_sea(*ends), self.distances.between(*ends).cost_km
        sea_share = np.divide(at_sea, whole, out=np.zeros(len(table)), where=(at_sea > 0) & ~direct)
        return table.assign(sea_freight=table["freight"] * sea_share)
