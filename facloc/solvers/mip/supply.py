"""The variables and rows of the supply tier."""

import numpy as np

from facloc.model.arrays import Floats, Ints
from facloc.model.problem import Flows, Plan, Problem, Sources
from facloc.solvers.mip.legs import Leg
from facloc.solvers.mip.model import Model
from facloc.solvers.mip.units import Units


class Supply:
    """Sources send each site what it delivers, and may deliver to places themselves."""

    def __init__(self, model: Model, units: Units, problem: Problem, sources: Sources, deliveries: Leg) -> None:
        every, capacity = np.arange(len(sources.capacity)), np.minimum(sources.capacity, problem.demand.sum())
        self.used = model.variables(units.costs(sources.fixed_cost), sources.fixed_cost == 0, 1, whole=True)
        legs = []
        for arcs, need, whole in (
            (sources.inbound.leaving(every), problem.site_capacity(problem.most), False),
            (sources.direct.leaving(every), problem.demand, problem.single_source),
        ):
            legs.append(
                leg := Leg(
                    model, units, arcs.but(cost=arcs.cost + sources.unit_cost[arcs.origin]), capacity, need, whole
                )
            )
            paid = np.flatnonzero(sources.fixed_cost[leg.origin])
            each = np.arange(len(paid))
            model.rows(
                len(paid), (each, leg.shares[paid], 1), (each, self.used[leg.origin[paid]], -leg.most[paid]), at_most=0
            )
        self.inbound, self.direct = legs
        shipped = ((leg.origin, leg.shares, leg.amount) for leg in legs)
        model.rows(len(every), *shipped, (every, self.used, -capacity / units.amount), at_most=0)
        received = (self.inbound.target, self.inbound.shares, self.inbound.amount)
        sent = (deliveries.origin, deliveries.shares, -deliveries.amount)
        model.rows(len(problem.capacity), received, sent, at_least=0, at_most=0)

    def start(self, plan: Plan) -> list[tuple[Ints, Floats]]:
        """The columns and values of the whole variables."""
        return [self.inbound.start(plan.inbound), self.direct.start(plan.direct)]

    def flows(self, values: Floats) -> tuple[Flows, Flows]:
        """To sites, and to places."""
        is_open = values[self.used] > 0.5
        return self.inbound.flows(values, is_open), self.direct.flows(values, is_open)
