"""The schedule of the annealing chains.

A chain cools several times: from another rounding of the relaxation, or more quickly from its best plan.
After each round it cools briefly from its best plan, borrowing from the other good plans that it has found.
The first rounds are short, so a good plan comes early and a better one later.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from facloc.model.result import PROOF_GAP
from facloc.model.scenario import Scenario
from facloc.solvers.annealing.chain import ENDLESS, Candidate, Chain, Mix
from facloc.solvers.annealing.guide import Guide
from facloc.solvers.incumbent import proves
from facloc.solvers.progress import Progress

ROUND_LENGTHS = (0.05, 0.08, 0.12, 0.15, 0.15, 0.15, 0.15)
FROM_THE_BEST = (2, 4, 6)  # rounds
HEATS, COLDEST = (0.7, 1.3), 0.17  # where rounds start, by turns, and end; in gaps per open site
FOCUS = (0.5, 0.28)  # by turns: the regret that halves a step's chance, roughly, in gaps per root of the open sites
POOL_SIZE = 6
CHAINS, COOLING, SWAP = 2, 0.18, 0.55
TEMPERATURES = 9  # about how many a round has at that rate
SAMPLE = 600  # moves from which an acceptance rate is judged
LEAST_WORK_A_MOVE = 300  # drawing a move takes about as long as this, even if no arc is looked at


class Schedule:
    """One chain's rounds, and the best plans that they found.

    Temperatures are multiples of the gap per open site, which makes them independent of currency and size.
    """

    def __init__(self, chain: Chain, guide: Guide, scenario: Scenario, progress: Progress, number: int) -> None:
        self.chain, self.guide, self.scenario, self.progress, self.number = chain, guide, scenario, progress, number
        self.pool: list[Candidate] = []
        self.proof = guide.prices.bound  # a plan at this cost ends the search
        self.known_bound: float | None = None  # for the trace; on a shortlist, `proof` is no bound for the whole
        self.costs_are_real = True  # not so while deliveries have yet to be made whole
        self._chains = scenario.chains or CHAINS

    @property
    def best(self) -> float:
        """The lowest cost so far."""
        return float(min(self.pool[0].cost if self.pool else math.inf, self.chain.state["best"]))

    @property
    def gap(self) -> float:
        """How far the best plan is above the bound; a guess until there is a plan."""
        bound = self.guide.prices.bound
        return (max(self.best - bound, PROOF_GAP * bound) if self.best < math.inf else 0.03 * bound) or 1.0

    @property
    def unit(self) -> float:
        """The scale of temperature."""
        return self.gap / self.guide.open_sites

    @property
    def effort(self) -> float:
        """The share of the chain's work that is used: less where there is little left to gain."""
        return min(max(self.chain.least_effort, self.gap / (self.guide.prices.bound or 1) / 0.006), 1)

    @property
    def done(self) -> bool:
        """Whether time is up, or the bound proves that there is nothing left to find."""
        return proves(self.proof, self.best) or self.progress.over

    def run(self, lengths: Sequence[float]) -> None:
        """Find a first plan, to learn the scale of temperature, then do rounds with these shares of the work."""
        chain, starts = self.chain, self.guide.starts
        chain.go_to(starts[self.number % len(starts)])
        chain.focus(0.001 * (self.guide.prices.bound or 1) / math.sqrt(self.guide.open_sites))
        for _ in range(6):
            self.hold(0.1 * self.unit, 0.002)
        self.remember(chain.take_best())
        for earlier, length in enumerate(lengths):
            if not self.done:
                self._round(earlier, length)
                self.progress.fraction += length / sum(lengths) / self._chains

    def _round(self, earlier: int, length: float) -> None:
        """Cool once, after so many earlier rounds, with this share of the work."""
        chain, starts, turn = self.chain, self.guide.starts, (earlier + self.number) % 2
        chain.focus(FOCUS[turn] * self.gap / math.sqrt(self.guide.open_sites))
        if earlier in FROM_THE_BEST and self.pool:
            chain.go_to(self.pool[0].counts)
            self._cool(1.2 * self.unit, length, haste=1.6)
        else:
            chain.go_to(starts[(earlier * self._chains + self.number) % len(starts)])
            self._cool(HEATS[turn] * self.unit, length)
        if self.best == math.inf:
            chain.mend()
        self.remember(chain.take_best())
        self.combine(0.7 * length)

    def _cool(self, temperature: float, length: float, haste: float = 1) -> None:
        coldest = COLDEST * self.unit
        if self.scenario.acceptance is not None:
            temperature = self._heat(coldest, self.scenario.acceptance)
        while temperature >= coldest and not self.done:
            self.hold(temperature, 0.8 * haste * length / TEMPERATURES, self.scenario.moves)
            temperature *= (1 - (self.scenario.cooling or COOLING)) ** haste

    def _heat(self, temperature: float, acceptance: float) -> float:
        """Warm up until this share of moves is accepted, or more heat cannot raise it."""
        while (
            self.hold(temperature, 0, SAMPLE, record=False) < acceptance
            and temperature < 1e3 * self.best / self.guide.open_sites
        ):
            if self.done or temperature > 1e9 * self.unit:
                break
            temperature *= 1.5
        return temperature

    def combine(self, length: float) -> None:
        """Cool from the best plan with moves that borrow from the others, then look where the relaxation would not."""
        chain = self.chain
        if self.pool and not self.done:
            chain.go_to(self.pool[0].counts)
            for heat in (0.5, 0.2):
                self.hold(heat * self.unit, 0.08 * length, self.scenario.moves, borrow=0.3)
            self.remember(chain.take_best())
            chain.go_to(self.pool[0].counts)
            chain.focus(math.inf)
            with chain.strictly():  # or a good plan with one remote place looks like a plan that is short
                self.hold(0.1 * self.unit, 0.06 * length, self.scenario.moves)
            self.remember(chain.take_best())

    def hold(
        self, temperature: float, length: float, moves: int | None = None, borrow: float = 0.0, record: bool = True
    ) -> float:
        """Stay at one temperature for so many moves, or else for a share of the chain's work.

        Returns the share of moves that were accepted.
        """
        state, work = self.chain.state, int(length * self.effort * self.chain.work) + 1
        mix = Mix(SWAP if self.scenario.swap is None else self.scenario.swap, borrow, self.pool)
        moves, work = (moves, ENDLESS) if moves else (work // LEAST_WORK_A_MOVE + 1, work)
        acceptance = self.chain.hold(temperature, mix, moves, work, self.progress)
        if record:
            self.progress.note(
                self.best if self.costs_are_real else math.inf,
                self.known_bound,
                chain=self.number,
                cost=float(state["cost"]) if state["short"] == 0 else None,
                temperature=temperature,
                acceptance=acceptance,
            )
        self.chain.adapt(temperature, self.best < math.inf)
        return acceptance

    def remember(self, *candidates: Candidate) -> None:
        """Keep the plans that are new and among the best few."""
        for candidate in candidates:
            if candidate.cost < math.inf and not any((kept.counts == candidate.counts).all() for kept in self.pool):
                self.pool = sorted([*self.pool, candidate], key=lambda kept: kept.cost)[:POOL_SIZE]


def run_rounds(schedules: Sequence[Schedule], lengths: Sequence[float], at_once: Callable[..., Any] = map) -> Candidate:
    """The chains run apart, so `at_once` may map them to threads. At the end they pool their plans."""
    first = schedules[0]
    list(at_once(partial(Schedule.run, lengths=lengths), schedules))
    _share(schedules)
    if len(schedules) > 1:
        list(at_once(partial(Schedule.combine, length=0.5 * sum(lengths)), schedules))
        _share(schedules)
    return first.pool[0] if first.pool else Candidate(math.inf, first.guide.starts[0])


def _share(schedules: Sequence[Schedule]) -> None:
    plans = [candidate for schedule in schedules for candidate in schedule.pool]
    for schedule in schedules:
        schedule.remember(*plans)
