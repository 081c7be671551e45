"""Searching one shortlist, with the moves that what is measured in it calls for."""

import math
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor

import numpy as np

from facloc.model.arrays import Floats
from facloc.model.problem import Problem
from facloc.model.scenario import Scenario
from facloc.solvers.annealing.assignments.search import DeliverySearch
from facloc.solvers.annealing.chain import Candidate, Chain
from facloc.solvers.annealing.guide import Guide, consult, narrowed
from facloc.solvers.annealing.schedule import CHAINS, ROUND_LENGTHS, Schedule, run_rounds
from facloc.solvers.annealing.sizes.chain import SizeChain
from facloc.solvers.annealing.sizes.regions import OPENING_ROUNDS, anneal_regions, division_for
from facloc.solvers.annealing.sizes.search_arrays import SizeArrays
from facloc.solvers.annealing.swaps.chain import SwapArrays, SwapChain
from facloc.solvers.annealing.swaps.opening import descend, follow, is_loose
from facloc.solvers.bounds.relaxation import Relaxation
from facloc.solvers.flows.cheapest import cheapest_flows
from facloc.solvers.incumbent import Incumbent, proves
from facloc.solvers.preparing.shortlist import Shortlist
from facloc.solvers.progress import Progress


class Search:
    """Offers its plans to `best`. Chains share nothing while they run, so threads cannot change the outcome."""

    def __init__(
        self, relaxed: Problem, shortlist: Shortlist, best: Incumbent, scenario: Scenario, threads: Executor
    ) -> None:
        self._relaxed, self._shortlist, self._best = relaxed, shortlist, best
        self._scenario, self._threads = scenario, threads
        self._known: list[Candidate] = []
        self.swaps_sufficed = False

    def run(self, progress: Progress, worth: Floats | None = None) -> Relaxation:
        """Swaps for as long as capacities do not get in their way, and otherwise moves of plants."""
        shortlist, plan, problem = self._shortlist, self._best.plan, self._shortlist.problem
        if problem.tiers and (problem.tiers.places < len(problem.demand) or (~problem.counted & ~problem.forced).any()):
            self._resize(relaxation := Relaxation(self._relaxed, shortlist, worth), progress)
            return relaxation
        first = SwapChain(arrays := SwapArrays(shortlist), self._scenario.seed, 0)
        start = arrays.plants * arrays.sites.forced[:, None] if plan is None else plan.counts[shortlist.sites]
        descend(first, start, progress)
        loose = is_loose(first) and not shortlist.arcs.has_capacities
        if worth is None and (loose or first.state["sites"] == arrays.sites.max_sites < len(shortlist.sites)):
            worth = first.worth
        relaxation = Relaxation(self._relaxed, shortlist, worth)
        self.swaps_sufficed = loose and self._swap(first, relaxation, progress)
        if not self.swaps_sufficed:
            self._resize(relaxation, progress)
        return relaxation

    def _swap(self, first: SwapChain, relaxation: Relaxation, progress: Progress) -> bool:
        """Returns whether that was enough: no cheaper plan was passed over for want of capacity."""
        scouting = self._best.plan is None and not self._shortlist.is_whole  # the next shortlist will be a better one
        follow(relaxation, first, progress.part(0.5), self._shortlist.is_whole, 60 if scouting else math.inf)
        arrays, chains, best = first.arrays, [first], first.take_best()
        self._known = [best]
        if not (proves(relaxation.bound, best.cost) or (scouting and best.cost < math.inf)):
            guide = consult(relaxation, self._shortlist.problem, progress, 16)

            def chain(number: int) -> Chain:
                chains.append(made := SwapChain(arrays, self._scenario.seed, 1 + number, guide.prices.opening))
                return made

            best, _ = self._run(chain, guide, relaxation, progress.part(0.7), ROUND_LENGTHS, real=True)
            self._known = [best]
            relaxation.polish(progress.part(0.5), best.cost, 1500)
        self._offer(best, self._shortlist)
        return best.cost < math.inf and proves(min(chain.state["loosest"] for chain in chains), best.cost)

    def _resize(self, relaxation: Relaxation, progress: Progress) -> None:
        shortlist, scenario, whole = self._shortlist, self._scenario, self._best.problem.has_whole_deliveries
        guide = consult(relaxation, shortlist.problem, progress.part(0.1))
        if self._best.plan is not None:
            guide = guide._replace(starts=[self._best.plan.counts[shortlist.sites], *guide.starts])
        # On a small problem a fully climbed bound is nearly free, and often ends the search at once.
        relaxation.tighten(min(2_000_000 // max(len(shortlist.arcs), 1), 1500))
        arrays = SizeArrays(*narrowed(shortlist, guide))
        self._known = []
        division, splittable = division_for(arrays), progress.part(0.4 if whole else 0.9)
        opening, rounds = (splittable.part(0.3), OPENING_ROUNDS) if division else (splittable, ROUND_LENGTHS)
        best, schedule = self._run(
            lambda number: SizeChain(arrays, scenario.seed, number),
            arrays.guide,
            relaxation,
            opening,
            rounds,
            not whole,
        )
        if division and best.cost < math.inf:
            for best in anneal_regions(arrays, division, best, scenario, splittable.part(1), self._threads):  # noqa: B020
                progress.note(math.inf if whole else best.cost, schedule.known_bound)
        self._offer(best, arrays.shortlist)
        if whole and best.cost < math.inf:
            schedule.remember(best)
            DeliverySearch(self._best, schedule, self._threads, progress.part(0.9)).run()

    def _run(
        self,
        chain: Callable[[int], Chain],
        guide: Guide,
        relaxation: Relaxation,
        progress: Progress,
        rounds: tuple[float, ...],
        real: bool,
    ) -> tuple[Candidate, Schedule]:
        """The chains, and beside them the rest of the relaxation's climb."""
        schedules = []
        for number in range(self._scenario.chains or CHAINS):
            schedules.append(schedule := Schedule(chain(number), guide, self._scenario, progress, number))
            schedule.proof, schedule.costs_are_real = relaxation.bound, real
            schedule.known_bound = relaxation.bound if self._shortlist.is_whole else self._best.bound
            schedule.remember(*self._known)
        with ThreadPoolExecutor(1) as beside:
            polished = beside.submit(relaxation.polish, progress.within(progress.seconds_left / 2))
            best = run_rounds(schedules, rounds, self._threads.map)
            polished.result()
        return best, schedules[0]

    def _offer(self, candidate: Candidate, shortlist: Shortlist) -> None:
        if candidate.cost < math.inf:
            counts = np.zeros_like(self._relaxed.least)
            counts[shortlist.sites] = candidate.counts
            self._best.offer(cheapest_flows(self._relaxed, counts).plan)
