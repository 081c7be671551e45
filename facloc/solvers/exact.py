"""Proof by HiGHS, started from the annealed plan."""

import math

from facloc.model.problem import Problem
from facloc.model.result import PROOF_GAP
from facloc.model.scenario import Scenario
from facloc.solvers.anneal import anneal
from facloc.solvers.formulation import Formulation
from facloc.solvers.incumbent import Incumbent
from facloc.solvers.mip import Highs
from facloc.solvers.watch import Found, Watch


def exact(problem: Problem, scenario: Scenario, watch: Watch) -> Found:
    """Honours every rule. Without a time limit it runs until it has a proof."""
    return prove(problem, anneal(problem, scenario, watch.part(0.4)), watch)


def prove(problem: Problem, start: Found, watch: Watch) -> Found:
    """Improve on a plan and its bound until they meet or the watch is over."""
    best = Incumbent(problem, watch)
    best.offer(*start)
    if best.proven or watch.over:
        return best.found
    formulation = Formulation(problem)
    options = {"mip_rel_gap": PROOF_GAP / 2, "mip_abs_gap": 0.0, "presolve": "off" if formulation.is_regional else "on"}
    first_gap, left = best.cost - best.bound, 1 - watch.progress
    with Highs() as highs:
        for bound, values, _ in highs.solve(
            formulation.model, watch, formulation.start(best.plan) if best.plan else None, **options
        ):
            best.offer(None if values is None else formulation.plan(values), bound * formulation.money)
            if math.isfinite(first_gap):
                watch.progress = 1 - left * (best.cost - best.bound) / first_gap
    return best.found
