"""The paper's annealing, as printed in its Figure 1. docs/methods.md lists the choices it leaves open."""

import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from facloc.model.problem import Ints, Problem
from facloc.model.scenario import Scenario
from facloc.solvers.bound import Relaxed
from facloc.solvers.flows import Transport
from facloc.solvers.kernels.figure_one import Switches, repeat_moves, repeat_uncapacitated_moves
from facloc.solvers.kernels.nearest import Nearest
from facloc.solvers.refusals import refuse_whole_deliveries
from facloc.solvers.terrain import Terrain, survey, within_plant_limit
from facloc.solvers.walker import Walker
from facloc.solvers.watch import Found, Watch

ACCEPTANCE, COOLING = 0.95, 0.01
FIRST_SWAP, LAST_SWAP = 0.5, 0.9
GROWTH = 0.1  # p and r rise by this share of what the temperature falls


def paper(problem: Problem, scenario: Scenario, watch: Watch) -> Found:
    """One chain unless the scenario asks for more; the best plan seen is the answer."""
    refuse_whole_deliveries(problem, "paper")
    transport = Transport.of(problem)
    relaxed = Relaxed(problem, transport)
    terrain = survey(problem, transport, relaxed, watch.part(0.2))
    relaxed.polish(watch.part(0.2))
    with ThreadPoolExecutor(watch.threads) as threads:
        walkers = list(
            threads.map(lambda number: _Run(terrain, scenario, watch, number).anneal(), range(scenario.chains or 1))
        )
    best = min(walkers, key=lambda walker: walker.state["best"])
    return Found(transport.best_plan(best.chain.best_counts) if best.state["best"] < math.inf else None, relaxed.bound)


def _nearest(transport: Transport, counts: Ints) -> Nearest | None:
    """None unless any one plant could supply every place in full."""
    if (transport.capacity < transport.demand.sum()).any() or (transport.limit < transport.demand).any():
        return None
    freight = np.pad(transport.cost * transport.demand, ((0, 1), (0, 0)), constant_values=np.inf)
    first, second = np.sort(np.where(np.r_[counts.any(axis=1), False][:, None], freight, np.inf), axis=0)[:2]
    return Nearest._make(map(np.ascontiguousarray, (freight, np.argsort(freight.T), first, second)))


class _Run:
    def __init__(self, terrain: Terrain, scenario: Scenario, watch: Watch, number: int) -> None:
        self.terrain, self.scenario, self.watch, self.number = terrain, scenario, watch, number
        self.walker = Walker(terrain, scenario.seed, number, np.ones_like(terrain.arcs))
        # Step 2. Any start will do; building all that is allowed is feasible whenever anything is.
        problem, least = terrain.problem, terrain.sites.least
        counts = within_plant_limit(problem, terrain.sites.most)
        cells = np.arange(least.size)
        built, unbuilt = (np.repeat(cells, number.ravel()) for number in (counts - least, terrain.sites.most - counts))
        self.options = Switches(*np.divmod(np.r_[built, unbuilt], least.shape[1]), np.array([len(built)]))
        self.walker.go_to(counts)
        self.walker.price_shortage(1e6)
        if nearest := _nearest(terrain.transport, counts):
            self._move = partial(repeat_uncapacitated_moves, terrain.sites, self.walker.chain, nearest, self.options)
        else:
            self._move = partial(repeat_moves, terrain.sites, self.walker.chain, self.walker.net, self.options)

    def anneal(self) -> Walker:
        scenario, size = self.scenario, len(self.options.site)
        if size == 0:
            return self.walker
        cooling, moves = scenario.cooling or COOLING, float(scenario.moves or size**2)
        swap = FIRST_SWAP if scenario.swap is None else scenario.swap
        temperature = hottest = self._first_temperature(swap)  # step 1
        frozen = min(self.terrain.bound * 1e-6, hottest / 100) or hottest / 1e6  # a guess, for the progress bar
        while not self.watch.over:
            changes, acceptance = self._repeat(temperature, swap, round(moves))  # steps 5 and 6
            cost, best = float(self.walker.state["cost"]), float(self.walker.state["best"])
            self.watch.note(
                best, self.terrain.bound, chain=self.number, cost=cost, temperature=temperature, acceptance=acceptance
            )
            if not changes:  # step 4
                break
            temperature *= 1 - cooling  # step 7
            swap += GROWTH * cooling * max(LAST_SWAP - swap, 0)
            moves *= 1 + GROWTH * cooling
            self.watch.progress = min(math.log(hottest / temperature) / math.log(hottest / frozen), 0.99)
        return self.walker

    def _first_temperature(self, swap: float) -> float:
        """Double it until the wanted share of a sample of moves is accepted."""
        temperature = float(self.terrain.problem.plant_cost.mean()) / 10 or 1.0
        for _ in range(60):
            _, acceptance = self._repeat(temperature, swap, max(2 * len(self.options.site), 200))
            if acceptance >= (self.scenario.acceptance or ACCEPTANCE) or self.watch.over:
                break
            temperature *= 2
        return temperature

    def _repeat(self, temperature: float, swap: float, moves: int) -> tuple[int, float]:
        """How many moves changed the cost, and the share of feasible ones that was accepted."""
        walker, changes = self.walker, 0
        walker.state["tried"] = walker.state["accepted"] = 0
        at_a_time = max(20_000_000 // self.terrain.arcs.size, 10)
        for done in range(0, moves, at_a_time):
            changes += self._move(temperature, swap, min(at_a_time, moves - done))
            if self.watch.over:
                break
        return changes, float(walker.state["accepted"] / walker.state["tried"]) if walker.state["tried"] else 1.0
