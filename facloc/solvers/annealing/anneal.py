"""The default method: simulated annealing, guided by a bound and finished by HiGHS where little is left.

A share within reach becomes a toll (`cover`), what is left becomes one tier (`tiers`), and that is annealed.
"""

from facloc.model.problem import Problem
from facloc.model.scenario import Scenario
from facloc.solvers.annealing.cover import search_with_cover
from facloc.solvers.annealing.tiers import search_tiers
from facloc.solvers.bounds.relaxation import Prices
from facloc.solvers.incumbent import Found, Incumbent
from facloc.solvers.mip.finish import finish
from facloc.solvers.progress import Progress


def anneal(problem: Problem, scenario: Scenario, progress: Progress) -> Found:
    """Honours every rule, and stops on a count of work."""
    best = Incumbent(problem, progress)
    finish(best, search(best, scenario, progress.part(0.9)), progress)
    return best.found


def search(best: Incumbent, scenario: Scenario, progress: Progress) -> Prices | None:
    """Anneal for a better plan and bound. Returns the prices behind that bound."""
    return (search_tiers if best.problem.cover is None else search_with_cover)(best, scenario, progress)
