"""The paper's annealing, as printed in its Figure 1. docs/methods.md lists the choices it leaves open."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from facloc.model.arrays import Ints
from facloc.model.problem import Problem
from facloc.model.scenario import Scenario
from facloc.solvers.annealing.chain import Candidate
from facloc.solvers.annealing.guide import consult
from facloc.solvers.annealing.sizes.chain import SizeChain
from facloc.solvers.annealing.sizes.search_arrays import SizeArrays
from facloc.solvers.bounds.relaxation import Relaxation
from facloc.solvers.classical.figure_one import Switches, repeat_moves, repeat_uncapacitated_moves
from facloc.solvers.classical.nearest import Nearest
from facloc.solvers.classical.refusals import refuse_whole_deliveries
from facloc.solvers.flows.cheapest import cheapest_flows
from facloc.solvers.incumbent import Found
from facloc.solvers.preparing.limits import fullest
from facloc.solvers.preparing.shortlist import list_all
from facloc.solvers.progress import Progress

ACCEPTANCE, COOLING = 0.95, 0.01
FIRST_SWAP, LAST_SWAP = 0.5, 0.9
GROWTH = 0.1  # p and r rise by this share of what the temperature falls


def paper(problem: Problem, scenario: Scenario, progress: Progress) -> Found:
    """One chain unless the scenario asks for more; the best plan seen is the answer."""
    refuse_whole_deliveries(problem, "paper")
    shortlist = list_all(problem)
    relaxation = Relaxation(problem, shortlist)
    arrays = SizeArrays(shortlist, consult(relaxation, shortlist.problem, progress.part(0.2)))
    relaxation.polish(progress.part(0.2))
    with ThreadPoolExecutor(progress.threads) as threads:
        runs = threads.map(
            lambda number: _Run(arrays, scenario, progress, number).anneal(), range(scenario.chains or 1)
        )
        best = min(runs, key=lambda found: found.cost)
    counts = np.zeros_like(problem.least)
    counts[shortlist.sites] = best.counts
    return Found(cheapest_flows(problem, counts).plan if best.cost < math.inf else None, relaxation.bound)


def _nearest(arrays: SizeArrays, counts: Ints) -> Nearest | None:
    """None unless any one plant could supply every place in full."""
    problem, arcs = arrays.problem, arrays.shortlist.arcs
    if (problem.capacity < problem.demand.sum()).any() or not arcs.is_complete:
        return None
    freight = np.pad(arcs.table(arcs.cost, np.inf) * problem.demand, ((0, 1), (0, 0)), constant_values=np.inf)
    first, second = np.sort(np.where(np.r_[counts.any(axis=1), False][:, None], freight, np.inf), axis=0)[:2]
    return Nearest._make(map(np.ascontiguousarray, (freight, np.argsort(freight.T), first, second)))


class _Run:
    def __init__(self, arrays: SizeArrays, scenario: Scenario, progress: Progress, number: int) -> None:
        self.arrays, self.scenario, self.progress, self.number = arrays, scenario, progress, number
        self.chain = SizeChain(arrays, scenario.seed, number, all_arcs=True)
        # Step 2. Any start will do; building all that is allowed is feasible whenever anything is.
        least, counts = arrays.sites.least, fullest(arrays.problem)
        cells = np.arange(least.size)
        built, unbuilt = (np.repeat(cells, number.ravel()) for number in (counts - least, arrays.sites.most - counts))
        self.options = Switches(*np.divmod(np.r_[built, unbuilt], least.shape[1]), np.array([len(built)]))
        self.chain.go_to(counts)
        self.chain.price_shortage(1e6)
        if nearest := _nearest(arrays, counts):
            self._move = partial(repeat_uncapacitated_moves, arrays.sites, self.chain.plan, nearest, self.options)
        else:
            self._move = partial(repeat_moves, arrays.sites, self.chain.plan, self.chain.net, self.options)

    def anneal(self) -> Candidate:
        scenario, size = self.scenario, len(self.options.site)
        if size == 0:
            return self.chain.take_best()
        cooling, moves = scenario.cooling or COOLING, float(scenario.moves or size**2)
        swap = FIRST_SWAP if scenario.swap is None else scenario.swap
        temperature = hottest = self._first_temperature(swap)  # step 1
        frozen = (
            min(self.arrays.guide.prices.bound * 1e-6, hottest / 100) or hottest / 1e6
        )  # a guess, for the progress bar
        while not self.progress.over:
            changes, acceptance = self._repeat(temperature, swap, round(moves))  # steps 5 and 6
            cost, best = float(self.chain.state["cost"]), float(self.chain.state["best"])
            self.progress.note(
                best,
                self.arrays.guide.prices.bound,
                chain=self.number,
                cost=cost,
                temperature=temperature,
                acceptance=acceptance,
            )
            if not changes:  # step 4
                break
            temperature *= 1 - cooling  # step 7
            swap += GROWTH * cooling * max(LAST_SWAP - swap, 0)
            moves *= 1 + GROWTH * cooling
            self.progress.fraction = min(math.log(hottest / temperature) / math.log(hottest / frozen), 0.99)
        return self.chain.take_best()

    def _first_temperature(self, swap: float) -> float:
        """Double it until the wanted share of a sample of moves is accepted."""
        temperature = float(np.median(self.arrays.problem.plant_cost)) / 10 or 1.0
        for _ in range(60):
            _, acceptance = self._repeat(temperature, swap, max(2 * len(self.options.site), 200))
            if acceptance >= (self.scenario.acceptance or ACCEPTANCE) or self.progress.over:
                break
            temperature *= 2
        return temperature

    def _repeat(self, temperature: float, swap: float, moves: int) -> tuple[int, float]:
        """How many moves changed the cost, and the share of feasible ones that was accepted."""
        chain, changes = self.chain, 0
        chain.state["tried"] = chain.state["accepted"] = 0
        at_a_time = max(20_000_000 // max(len(self.arrays.shortlist.arcs), 1), 10)
        for done in range(0, moves, at_a_time):
            changes += self._move(temperature, swap, min(at_a_time, moves - done))
            if self.progress.over:
                break
        return changes, float(chain.state["accepted"] / chain.state["tried"]) if chain.state["tried"] else 1.0
