"""One annealing chain with its own flow network, as Python drives it."""

import math

import numpy as np

from facloc.model.problem import Bools, Ints
from facloc.solvers.kernels import chain
from facloc.solvers.kernels.capacity import refill
from facloc.solvers.kernels.moves import go_to
from facloc.solvers.terrain import Terrain


class Walker:
    """Allocates a chain, and tunes the price of unmet demand as it goes."""

    def __init__(self, terrain: Terrain, seed: int, number: int, arcs: Bools | None = None) -> None:
        self.terrain = terrain
        empty = np.zeros(terrain.problem.least.shape, np.int64)
        self.chain = chain.Chain(
            state=np.zeros(1, chain.STATE),
            counts=empty,
            plants_at=empty.sum(axis=1),
            best_counts=empty.copy(),
            appeal=np.ones(terrain.count_regret.shape),
            move=np.zeros(chain.LONGEST_MOVE, chain.STEP),
            memo=np.zeros(2**15, chain.MEMO),
            dice=np.random.SeedSequence([seed, number]).generate_state(1, np.uint64).astype(np.uint64),
        )
        self.state = self.chain.state[0]
        self.state["best"], self.state["key"] = math.inf, 1
        self.net = terrain.transport.wire(terrain.arcs if arcs is None else arcs)
        self._unmet = np.flatnonzero(self.net.arcs["site"] == len(empty))
        self._average_cost = (terrain.bound or 1.0) / terrain.transport.demand.sum()
        self.price_shortage(0.5)

    def price_shortage(self, markup: float) -> None:
        """Unmet demand costs what it is worth plus this many times the average cost of a unit."""
        self.markup = markup
        self.state["short_price"] = markup * self._average_cost
        self.net.arcs["cost"][self._unmet] = self.terrain.worth + self.state["short_price"]
        refill(self.net, self.terrain.transport.supply(self.chain.counts))
        self.chain.memo["key"] = 0
        self.go_to(self.chain.counts)

    def adapt(self, temperature: float, seen_feasible: bool) -> None:
        """Keep shortage just dear enough that the chain comes back from it without a large fine."""
        state = self.state
        too_cheap = not seen_feasible or state["fine"] > 15 * temperature
        too_dear = state["feasible"] > max(0.6 * state["tried"], 60) and state["fine"] < temperature
        if too_cheap and self.markup < 1e9:
            state["fine"] = min(state["fine"], 3 * temperature)
            self.price_shortage(self.markup * 2)
        elif too_dear and self.markup > 0.02:
            self.price_shortage(self.markup / 1.4)

    def cover_shortage(self) -> None:
        """Add plants until all demand is met, or none may be added that could help: each near a place that is short."""
        sites, transport = self.terrain.sites, self.terrain.transport
        while self.state["short"] > transport.tolerance:
            counts, flows = self.chain.counts.copy(), transport.flows(self.net) * transport.scale
            short = self.net.arcs["flow"][self._unmet]
            for place in np.flatnonzero(short):
                room = (
                    np.minimum(transport.limit[:, place] - flows[:, place], short[place]) * self.terrain.arcs[:, place]
                )
                helped = np.minimum(sites.capacity, room[:, None]) * (counts < sites.most)
                if helped.max() >= 1 and counts.sum() < sites.rules["max_plants"][0]:
                    with np.errstate(divide="ignore", invalid="ignore"):
                        each = np.where(helped >= 1, sites.plant_cost / helped + transport.cost[:, [place]], np.inf)
                    counts.flat[each.argmin()] += 1
            if (counts == self.chain.counts).all():
                return
            self.go_to(counts)

    def go_to(self, counts: Ints) -> None:
        """Jump to another plan."""
        go_to(self.terrain.sites, self.chain, self.net, counts)

    def focus(self, scale: float) -> None:
        """Try less often the steps that the relaxation regrets by much more than `scale`. Infinity ignores it."""
        guided = scale < math.inf
        self.chain.appeal[:] = np.maximum(np.exp(-self.terrain.count_regret / scale), 0.01) if guided else 1
        self.state["trust"] = 0.9 if guided else 0
