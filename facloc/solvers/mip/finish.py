"""HiGHS on what a bound and a plan leave open."""

import sys
from collections.abc import Callable, Iterable

import numpy as np

from facloc.model.result import PROOF_GAP
from facloc.solvers.bounds.fixing import Remainder, remainder
from facloc.solvers.bounds.relaxation import Prices
from facloc.solvers.flows.cheapest import cheapest_flows
from facloc.solvers.incumbent import Incumbent
from facloc.solvers.mip.formulation import Formulation
from facloc.solvers.mip.highs import Start, Update, solve_here
from facloc.solvers.progress import Progress

# What may be left: its arcs, its choices of plants, and the two multiplied.
MOST_ARCS, MOST_CHOICES, LARGEST = 8000, 80, 150_000
WORK = 1_000_000  # HiGHS's steps times the arcs
BRISK = {"mip_pscost_minreliable": 1} | dict.fromkeys(
    ("mip_allow_cut_separation_at_nodes", "mip_allow_restart", "mip_detect_symmetry"), False
)
NO_HEURISTICS = {"mip_heuristic_effort": 0.0} | {
    f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")
}
Run = Callable[[Formulation, Start | None], Iterable[Update]]


def finish(best: Incumbent, prices: Prices | None, progress: Progress) -> None:
    """Prove the plan or improve on it, if so little is left that this is quick. It stops on a count of work."""
    if best.proven or progress.over:
        return
    needed = best.plan is None
    if (left := remainder(best, prices, MOST_ARCS * (5 if needed else 1))) is None:
        return
    problem = left.problem
    arcs, choices = len(problem.arcs.leaving(np.arange(len(left.sites)))), int((problem.most > problem.least).sum())
    if (choices > MOST_CHOICES or choices * arcs > LARGEST) and not needed:
        return

    def run(formulation: Formulation, start: Start | None) -> Iterable[Update]:
        options = formulation.options | BRISK | (NO_HEURISTICS if start is not None else {})
        return [
            solve_here(
                formulation.model, progress, start, max(WORK // (arcs + 10 * choices + 200), 1000 * needed), **options
            )
        ]

    settle(best, left, run)


def settle(best: Incumbent, left: Remainder, run: Run) -> None:
    """Offer all that HiGHS finds. If its plan shows that costs were scaled badly, it starts again."""
    formulation = Formulation(left.problem, ceiling := best.cost)
    for bound, values, _ in run(formulation, formulation.start(left.plan) if left.plan else None):
        plan = None if values is None else formulation.plan(values).among(left.sites, len(best.problem.capacity))
        if best.offer(plan) == np.inf and plan is not None:  # it may be a hair over some limit
            best.offer(cheapest_flows(best.problem, plan.counts).plan)
        bound = formulation.cost(bound - 1e-6)
        well_scaled = formulation.units.money * 1e3 <= best.cost or best.cost == 0
        if well_scaled and bound <= best.cost * (1 + PROOF_GAP / 2):  # or else HiGHS has lost its way
            best.offer(None, min(bound, best.cost))
    at_stake = best.cost - formulation.units.forced
    rescale = not 1e4 <= at_stake / formulation.units.money <= 1e7
    if best.cost < ceiling and rescale and not best.proven and (again := remainder(best, None, sys.maxsize)):
        settle(best, again, run)
