"""A result with the case and scenario that it answers, and its two basic tables."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from facloc.case.case import Case
from facloc.model.build import build, place_numbers
from facloc.model.instance import Instance
from facloc.model.network import Network, build_network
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

    @cached_property
    def instance(self) -> Instance:
        """The problem that was solved."""
        return build(self.case, self.scenario)

    @cached_property
    def network(self) -> Network:
        """The paths that goods take."""
        return build_network(self.case, self.scenario)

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
                "existing": instance.standing[built] if instance.standing is not None else 0,
            }
        )

    @cached_property
    def deliveries(self) -> pd.DataFrame:
        """By site and place: amount, km, freight (of which sea_freight) and route_cost."""
        instance, flows = self.instance, self.plan.flows
        assert instance.km is not None
        used = np.nonzero(flows)
        table = pd.DataFrame(
            {
                "site": np.take(instance.sites, used[0]),
                "place": np.take(instance.places, used[1]),
                "amount": flows[used],
                "km": instance.km[used],
                "freight": flows[used] * instance.problem.unit_cost[used],
                "route_cost": instance.problem.route_cost[used],
            }
        )
        own_routes = set(self.case["routes"].dropna(subset="km")[["from", "to"]].itertuples(index=False, name=None))
        table["direct"] = [pair in own_routes for pair in zip(table["site"], table["place"], strict=True)]
        ends = place_numbers(self.case, table["site"]), place_numbers(self.case, table["place"])
        at_sea, whole = self.network.sea_cost_km[ends], self.network.cost_km[ends]
        sea_share = np.divide(at_sea, whole, out=np.zeros(len(table)), where=(at_sea > 0) & ~table["direct"].to_numpy())
        return table.assign(sea_freight=table["freight"] * sea_share)
