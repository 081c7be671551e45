"""The variables for the flows from one tier to the next."""

import numpy as np

from facloc.model.arcs import ArcList
from facloc.model.arrays import Bools, Floats, Ints
from facloc.model.problem import Flows
from facloc.solvers.mip.model import Model
from facloc.solvers.mip.units import Units


class Leg:
    """A variable for each arc that could be of use: the share of its target's need that it carries."""

    def __init__(self, model: Model, units: Units, arcs: ArcList, supply: Floats, need: Floats, whole: bool) -> None:
        """`supply` is the most that each origin can send, and `need` the most that each target can take."""
        arcs = arcs[need[arcs.target] > 0]
        most = np.minimum(np.minimum(arcs.capacity, supply[arcs.origin]) / need[arcs.target], 1)
        most = np.where(most >= 1 - 1e-12, 1.0, 0.0 if whole else most)
        cost = arcs.cost * need[arcs.target] + arcs.fixed_cost * whole
        # A share of a billionth is within the checker's tolerance, so no plan needs one.
        useful = (most > 0) & (
            arcs.fixed_cost + arcs.cost * need[arcs.target] * (1 if whole else 1e-9) <= units.at_stake
        )
        self.arcs, self.most, self.whole = arcs[useful], most[useful], whole
        self.origin, self.target = self.arcs.origin.astype(np.int64), self.arcs.target.astype(np.int64)
        self.need = need[self.target]
        self.amount = self.need / units.amount  # what a value of 1 stands for in the rows
        self.shares = model.variables(units.costs(cost[useful]), 0, self.most, whole=whole)
        self.switched: Bools = np.full(len(self.arcs), True) if whole else self.arcs.fixed_cost > 0
        self.switches = self.shares
        if not whole:
            self.switches = model.variables(units.costs(self.arcs.fixed_cost[self.switched]), 0, 1, whole=True)
            each, shares = np.arange(len(self.switches)), self.shares[self.switched]
            model.rows(len(each), (each, shares, 1), (each, self.switches, -self.most[self.switched]), at_most=0)

    def start(self, flows: Flows) -> tuple[Ints, Floats]:
        """The switches, and which of them these flows turn on."""
        used = flows.origin * self.arcs.shape[1] + flows.target
        return self.switches, np.isin(self.arcs.pairs[self.switched], used).astype(float)

    def allowed(self, values: Floats) -> Bools:
        """The arcs that these values do not switch off."""
        allowed = ~self.switched
        allowed[self.switched] = values[self.switches] > 0.5
        return allowed

    def flows(self, values: Floats, is_open: Bools) -> Flows:
        """Without the specks that HiGHS's tolerances leave."""
        share = np.rint(values[self.shares]) if self.whole else values[self.shares]
        used = self.allowed(values) & is_open[self.origin] & (share > 1e-10)
        return Flows(self.origin[used], self.target[used], (share * self.need)[used])
