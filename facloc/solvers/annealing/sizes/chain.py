"""A chain of plant moves with its own flow network, as Python drives it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from facloc.model.arrays import Ints
from facloc.solvers.annealing.chain import MANY_SITES, Chain, Mix
from facloc.solvers.annealing.chance import new_dice
from facloc.solvers.annealing.sizes import moves, state
from facloc.solvers.annealing.sizes.search_arrays import SizeArrays

WORK_PER_SITE = 1_450_000


class SizeChain(Chain):
    """Allocates the kernels' arrays, and tunes the price of unmet demand as it goes."""

    def __init__(self, arrays: SizeArrays, seed: int, number: int, all_arcs: bool = False) -> None:
        self.arrays, problem, guide = arrays, arrays.problem, arrays.guide
        empty = np.zeros(problem.least.shape, np.int64)
        self.plan = state.Chain(
            state=np.zeros(1, state.STATE),
            supply=np.zeros(2),
            counts=empty,
            plants_at=empty.sum(axis=1),
            best_counts=empty.copy(),
            appeal=np.ones(arrays.count_regret.shape),
            move=np.zeros(state.LONGEST_MOVE, state.STEP),
            memo=np.zeros(2**15, state.MEMO),
            dice=new_dice(seed, number),
        )
        self.state = self.plan.state[0]
        self.state["best"], self.state["key"] = math.inf, 1
        self.net = arrays.transport.wire(None if all_arcs else arrays.kept)
        self._totals = self.net.totals[0]
        self._unmet = np.flatnonzero(self.net.arcs["site"] == len(empty))
        self._average_cost = (guide.prices.bound or 1.0) / (problem.total_demand * arrays.transport.scale)
        self.price_shortage(0.5)
        sites, places = problem.arcs.shape
        sites = max(sites, min(int((guide.starts[0] - problem.least).sum()) // 2, 150))  # a few may hold many plants
        self.least_effort, size = sites / MANY_SITES, max(min(sites, 1500), min(math.sqrt(sites * places) / 2, 500))
        self.work = WORK_PER_SITE * size * min(sites / 40, 1)

    def price_shortage(self, markup: float) -> None:
        """Unmet demand costs what it is worth plus this many times the average cost of a unit."""
        self.markup = markup
        self.state["short_price"] = markup * self._average_cost
        self.net.arcs["cost"][self._unmet] = self.arrays.worth + self.state["short_price"]
        self.arrays.transport.fill(self.net, self.plan.counts)
        self.plan.memo["key"] = 0
        self.go_to(self.plan.counts)

    def adapt(self, temperature: float, seen_feasible: bool) -> None:
        """Keep shortage just dear enough that the chain comes back from it without a large fine."""
        state = self.state
        too_cheap = not seen_feasible or state["fine"] > 15 * temperature
        too_dear = state["feasible"] > max(0.6 * state["tried"], 60) and state["fine"] < temperature
        state["feasible"] = 0
        if too_cheap and self.markup < 1e9:
            state["fine"] = min(state["fine"], 3 * temperature)
            self.price_shortage(self.markup * 2)
        elif too_dear and self.markup > 0.02:
            self.price_shortage(self.markup / 1.4)

    @contextmanager
    def strictly(self, markup: float = 30) -> Iterator[None]:
        """See `Chain`."""
        usual = self.markup
        self.price_shortage(max(usual, markup))
        yield
        self.price_shortage(usual)

    def mend(self) -> None:
        """Add a plant near each place that is short, for as long as one may be added that could help."""
        sites, arcs, rules = self.arrays.sites, self.net.arcs, self.arrays.sites.rules[0]
        real = self.arrays.problem.counted
        with self.strictly(1e3):
            while self.state["short"] > 0:
                counts = self.plan.counts.copy()
                for unmet in self._unmet[arcs["flow"][self._unmet] > 0]:
                    ways = arcs[self.net.places["first"][arcs["place"][unmet]] : unmet]
                    room, site = np.minimum(ways["limit"] - ways["flow"], arcs["flow"][unmet]), ways["site"]
                    may_open = counts[site].any(axis=1) | (counts[real].any(axis=1).sum() < rules["max_sites"])
                    may_open = (may_open & (counts[real].sum() < rules["max_plants"])) | ~real[site]
                    helped = np.minimum(sites.capacity[site], (room * may_open)[:, None]) * (counts < sites.most)[site]
                    if helped.any():
                        each = sites.plant_cost[site] / np.maximum(helped, 1) + ways["cost"][:, None]
                        way, kind = np.unravel_index(np.where(helped > 0, each, np.inf).argmin(), each.shape)
                        counts[site[way], kind] += 1
                if (counts == self.plan.counts).all():
                    break
                self.go_to(counts)

    def go_to(self, counts: Ints) -> None:
        """See `Chain`."""
        moves.go_to(self.arrays.sites, self.plan, self.net, counts)

    def focus(self, scale: float) -> None:
        """See `Chain`."""
        guided = scale < math.inf
        self.plan.appeal[:] = np.maximum(np.exp(-self.arrays.count_regret / scale), 0.01) if guided else 1
        self.state["trust"] = 0.9 if guided else 0

    def _try_moves(self, temperature: float, mix: Mix, count: int, work: int) -> int:
        self.state["fine_step"] = 0.1 * temperature
        others = np.array([other.counts for other in mix.others]) if mix.borrow else self.plan.counts[None]
        return moves.try_moves(
            self.arrays.sites, self.plan, self.net, others, temperature, mix.swap, mix.borrow, count, work
        )

    def _work_done(self) -> int:
        return int(self._totals["work"])

    def best_counts(self) -> Ints:
        """See `Chain`."""
        return self.plan.best_counts.copy()
