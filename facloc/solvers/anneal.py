"""The default method: independent chains of simulated annealing, whose best plans are combined."""

from concurrent.futures import ThreadPoolExecutor

from facloc.model.problem import Problem
from facloc.model.scenario import Scenario
from facloc.solvers.bound import Relaxed
from facloc.solvers.flows import Transport
from facloc.solvers.search import Search
from facloc.solvers.terrain import survey
from facloc.solvers.watch import Found, Watch


def anneal(problem: Problem, scenario: Scenario, watch: Watch) -> Found:
    """Chains share nothing while they run, so the plan does not depend on the number of threads."""
    transport = Transport.of(problem)
    relaxed = Relaxed(problem, transport)
    terrain = survey(problem, transport, relaxed, watch)
    # On a small problem a fully climbed bound is nearly free, and often ends the search at once.
    relaxed.tighten(min(2_000_000 // transport.cost.size, 1500))
    proof = relaxed.bound

    def run_chain(number: int) -> Search:
        search = Search(terrain, scenario, watch, number, proof)
        search.run()
        return search

    with ThreadPoolExecutor(watch.threads) as threads:
        chains = threads.map(run_chain, range(scenario.chains))
        polished = threads.submit(relaxed.polish, watch)
        first = next(chains)
        for other in chains:
            first.remember(*other.pool)
        first.combine(length=0.2)
        polished.result()
    return Found(transport.best_plan(first.pool[0].counts) if first.pool else None, relaxed.bound)
