"""The schedule of one annealing chain.

A chain cools several times, each round from another rounding of the relaxation. After a round it
cools briefly from its best plan, borrowing whole regions from the other good plans that it has found.
Rounds grow longer, so a good plan comes early and a better one later.
"""

import math
from typing import NamedTuple

import numpy as np

from facloc.model.problem import Ints
from facloc.model.result import PROOF_GAP
from facloc.model.scenario import Scenario
from facloc.solvers.kernels.moves import try_moves
from facloc.solvers.terrain import Terrain
from facloc.solvers.walker import Walker
from facloc.solvers.watch import Watch

ROUND_LENGTHS = (0.03, 0.05, 0.08, 0.12, 0.18, 0.24, 0.3)
POOL_SIZE = 6
CHAINS, COOLING, SWAP = 2, 0.18, 0.7
# Temperatures are multiples of the gap per open site, which makes them independent of currency and
# size. Some problems are best started warmer than others, so rounds take turns.
STARTING_HEAT, FINAL_HEAT = (0.7, 1.3), 0.17
TEMPERATURES = 9  # about how many a round has with the figures above
WORK_PER_SITE = 1_600_000  # for a whole chain; a unit of work is about one arc looked at
LEAST_WORK_A_MOVE = 300  # drawing a move takes about as long as this, even if no arc is looked at
SLICE = 2_000_000  # work between two looks at the clock
ENDLESS = 2**62


class Candidate(NamedTuple):
    """Plants that meet the demand, and what they cost with the chain's flows."""

    cost: float
    counts: Ints


class Search:
    """One chain's rounds, and the best plans that they found."""

    def __init__(self, terrain: Terrain, scenario: Scenario, watch: Watch, number: int, proof: float) -> None:
        self.terrain, self.scenario, self.watch, self.number = terrain, scenario, watch, number
        self.walker = Walker(terrain, scenario.seed, number)
        self.pool: list[Candidate] = []
        self.proof, self.chains = proof, scenario.chains or CHAINS
        # Until a second stage has made deliveries whole, costs here are not those of real plans.
        self._relaxed = terrain.problem.has_whole_deliveries
        sites, places = terrain.arcs.shape
        sites = max(
            sites, min(int((terrain.starts[0] - terrain.problem.least).sum()) // 2, 150)
        )  # a few sites may hold many plants
        self._work = WORK_PER_SITE * max(sites, math.sqrt(sites * places) / 2) * min(sites / 40, 1)

    @property
    def best(self) -> float:
        """The lowest cost so far."""
        return float(min(self.pool[0].cost if self.pool else math.inf, self.walker.state["best"]))

    @property
    def gap(self) -> float:
        """How far the best plan is above the bound; a guess until there is a plan."""
        bound = self.terrain.bound
        return (max(self.best - bound, PROOF_GAP * bound) if self.best < math.inf else 0.03 * bound) or 1.0

    @property
    def unit(self) -> float:
        """The scale of temperature."""
        return self.gap / self.terrain.open_sites

    @property
    def done(self) -> bool:
        """Whether time is up, or the bound proves that there is nothing left to find."""
        return self.best <= self.proof * (1 + PROOF_GAP / 2) or self.watch.over

    def run(self, lengths: tuple[float, ...] = ROUND_LENGTHS) -> None:
        """Find a first plan, to learn the scale of temperature, then do rounds with these shares of the work."""
        starts, root = self.terrain.starts, math.sqrt(self.terrain.open_sites)
        self.walker.go_to(starts[self.number % len(starts)])
        self.walker.focus(0.001 * (self.terrain.bound or 1) / root)
        for _ in range(6):
            self.hold(0.1 * self.unit, 0.002)
        self._bank()
        for earlier, length in enumerate(lengths):
            if self.done:
                break
            self.walker.focus(0.4 * self.gap / root)
            self.walker.go_to(starts[(earlier * self.chains + self.number) % len(starts)])
            self._cool(STARTING_HEAT[(earlier + self.number) % 2] * self.unit, length)
            if self.best == math.inf:
                self._complete()
            self._bank()
            self.combine(length)
            self.watch.progress += length / self.chains

    def _cool(self, temperature: float, length: float) -> None:
        coldest = FINAL_HEAT * self.unit
        if self.scenario.acceptance is not None:
            temperature = self._heat(coldest, self.scenario.acceptance)
        while temperature >= coldest and not self.done:
            self.hold(temperature, 0.8 * length / TEMPERATURES, self.scenario.moves)
            temperature *= 1 - (self.scenario.cooling or COOLING)

    def _complete(self) -> None:
        """Where a rule splits the map, chance alone can take too long to mend every shortage at once."""
        usual = self.walker.markup
        self.walker.price_shortage(max(usual, 1e3))
        self.walker.cover_shortage()
        self.walker.price_shortage(usual)

    def _heat(self, temperature: float, acceptance: float) -> float:
        """Warm up until this share of moves is accepted, or more heat cannot raise it."""
        while (
            self.hold(temperature, 0.001, record=False) < acceptance
            and temperature < 1e3 * self.best / self.terrain.open_sites
        ):
            if self.done or temperature > 1e9 * self.unit:
                break
            temperature *= 1.5
        return temperature

    def combine(self, length: float) -> None:
        """Cool from the best plan with moves that borrow from the others, then look where the relaxation would not."""
        if self.pool and not self.done:
            self.walker.go_to(self.pool[0].counts)
            for heat in (0.5, 0.2):
                self.hold(heat * self.unit, 0.08 * length, self.scenario.moves, borrow=0.3)
            self._bank()
            self.walker.go_to(self.pool[0].counts)
            self.walker.focus(math.inf)
            # While shortage is cheap, a good plan with one remote place looks like a plan that is short.
            usual = self.walker.markup
            self.walker.price_shortage(max(usual, 30))
            self.hold(0.1 * self.unit, 0.06 * length, self.scenario.moves)
            self.walker.price_shortage(usual)
            self._bank()

    def hold(
        self, temperature: float, length: float, moves: int | None = None, borrow: float = 0.0, record: bool = True
    ) -> float:
        """Stay at one temperature for so many moves, or else for a share of the chain's work.

        Returns the share of moves that were accepted.
        """
        walker, state, totals = self.walker, self.walker.state, self.walker.net.totals[0]
        state["tried"] = state["accepted"] = state["feasible"] = 0
        state["fine_step"] = 0.1 * temperature
        others = np.array([candidate.counts for candidate in self.pool] or [walker.chain.counts])
        swap = SWAP if self.scenario.swap is None else self.scenario.swap
        budget = int(length * self._work) + 1
        moves, stop = (moves, ENDLESS) if moves else (budget // LEAST_WORK_A_MOVE + 1, int(totals["work"]) + budget)
        while moves > 0 and totals["work"] < stop:
            work = min(stop - int(totals["work"]), SLICE)
            moves -= try_moves(
                self.terrain.sites, walker.chain, walker.net, others, temperature, swap, borrow, moves, work
            )
            if self.watch.over:
                break
        acceptance = float(state["accepted"] / max(state["tried"], 1))
        if record:
            self.watch.note(
                math.inf if self._relaxed else self.best,
                self.proof,
                chain=self.number,
                cost=float(state["cost"]) if state["short"] == 0 else None,
                temperature=temperature,
                acceptance=acceptance,
            )
        walker.adapt(temperature, self.best < math.inf)
        return acceptance

    def _bank(self) -> None:
        """Move the chain's best plan to the pool, so that the next round is judged on its own."""
        self.remember(Candidate(float(self.walker.state["best"]), self.walker.chain.best_counts.copy()))
        self.walker.state["best"] = math.inf

    def remember(self, *candidates: Candidate) -> None:
        """Keep the plans that are new and among the best few."""
        for candidate in candidates:
            if candidate.cost < math.inf and not any((kept.counts == candidate.counts).all() for kept in self.pool):
                self.pool = sorted([*self.pool, candidate], key=lambda kept: kept.cost)[:POOL_SIZE]
