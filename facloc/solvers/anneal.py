"""The default method: independent chains of simulated annealing, whose best plans are combined."""

from concurrent.futures import ThreadPoolExecutor

from facloc.model.problem import Problem
from facloc.model.scenario import Scenario
from facloc.solvers.bound import Relaxed
from facloc.solvers.flows import Transport
from facloc.solvers.regions import anneal_regions, division_for
from facloc.solvers.search import CHAINS, ROUND_LENGTHS, Search
from facloc.solvers.terrain import survey
from facloc.solvers.watch import Found, Watch
from facloc.solvers.whole_deliveries import refine


def anneal(problem: Problem, scenario: Scenario, watch: Watch) -> Found:
    """Chains share nothing while they run, so the plan does not depend on the number of threads."""
    transport = Transport.of(problem)
    relaxed = Relaxed(problem, transport)
    terrain = survey(problem, transport, relaxed, watch.part(0.4))
    # On a small problem a fully climbed bound is nearly free, and often ends the search at once.
    relaxed.tighten(min(2_000_000 // transport.cost.size, 1500))
    proof, division = relaxed.bound, division_for(terrain)
    splittable = watch.part(0.4) if problem.has_whole_deliveries else watch
    opening, rounds = (splittable.part(0.5), division.opening_rounds) if division else (splittable, ROUND_LENGTHS)

    def run_chain(number: int) -> Search:
        search = Search(terrain, scenario, opening, number, proof)
        search.run(rounds)
        return search

    with ThreadPoolExecutor(watch.threads) as threads:
        running = threads.map(run_chain, range(scenario.chains or CHAINS))
        polished = threads.submit(relaxed.polish, watch.part(0.5))
        chains = list(running)
        polished.result()
        if division and (found := [chain.pool[0] for chain in chains if chain.pool]):
            start = min(found, key=lambda plan: plan.cost)
            improved = anneal_regions(terrain, division, start, scenario, splittable, threads)
            for chain in chains:
                chain.remember(improved)
        if problem.has_whole_deliveries:
            best = min(threads.map(lambda search: refine(search, watch), chains), key=lambda found: found.cost)
            return Found(best.plan, relaxed.bound)
    first = chains[0]
    first.remember(*(candidate for other in chains[1:] for candidate in other.pool))
    first.combine(length=0.2)
    return Found(transport.best_plan(first.pool[0].counts) if first.pool else None, relaxed.bound)
