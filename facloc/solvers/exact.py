"""Proof by HiGHS, started from the annealed plan."""

import math
from collections.abc import Iterator

from facloc.model.problem import Problem
from facloc.model.scenario import Scenario
from facloc.solvers.annealing.anneal import search
from facloc.solvers.bounds.fixing import remainder
from facloc.solvers.incumbent import Found, Incumbent
from facloc.solvers.mip.finish import settle
from facloc.solvers.mip.formulation import Formulation
from facloc.solvers.mip.highs import Highs, Start, Update
from facloc.solvers.progress import Progress

MOST_ARCS = 9_000_000


def exact(problem: Problem, scenario: Scenario, progress: Progress) -> Found:
    """Honours every rule. Without a time limit it runs until it has a proof, unless too many arcs are left to try."""
    best = Incumbent(problem, progress)
    prices = search(best, scenario, progress.part(0.4))
    if best.proven or progress.over or (left := remainder(best, prices, MOST_ARCS)) is None:
        return best.found
    first_gap, proving = best.cost - best.bound, progress.part(1)

    def run(formulation: Formulation, start: Start | None) -> Iterator[Update]:
        with Highs() as highs:
            for update in highs.solve(formulation.model, progress, start, **formulation.options):
                yield update
                if math.isfinite(first_gap):
                    proving.fraction = 1 - (best.cost - best.bound) / first_gap

    settle(best, left, run)
    return best.found
