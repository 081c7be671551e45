"""HiGHS on what a bound and a plan leave open."""

import math
import os
from collections.abc import Callable, Iterable

from facloc.model.result import PROOF_GAP
from facloc.solvers.bounds.fixing import Remainder, remainder
from facloc.solvers.bounds.relaxation import Prices
from facloc.solvers.incumbent import Incumbent
from facloc.solvers.mip.formulation import Formulation
from facloc.solvers.mip.highs import Start, Update, solve_here
from facloc.solvers.progress import Progress

Run = Callable[[Formulation, Start | None], Iterable[Update]]


def finish(best: Incumbent, prices: Prices | None, progress: Progress) -> None:
    """Prove the plan or improve on it, if so little is left that this is quick. It stops on a count of nodes."""
    if best.proven or progress.over or os.environ.get("NOFIN"):
        return
    left = remainder(best, prices, 20000)
    if left is None:
        return
    choices = int((left.problem.most > left.problem.least).sum())
    if os.environ.get("V"): print("left", len(left.sites), choices, len(left.problem.arcs), 1-best.bound/best.cost, progress.seconds)
    if choices > int(os.environ.get("CH", 70)) and best.plan is not None:
        return

    def run(formulation: Formulation, start: Start | None) -> Iterable[Update]:
        return [solve_here(formulation.model, progress, start, **formulation.options, mip_max_nodes=1000, **eval(os.environ.get("HO", "{}")))]

    settle(best, left, run)


def settle(best: Incumbent, left: Remainder, run: Run) -> None:
    """Offer all that HiGHS finds. If its plan shows that costs were scaled badly, it starts again."""
    formulation = Formulation(left.problem, ceiling := best.cost)
    for bound, values, _ in run(formulation, left.plan and formulation.start(left.plan)):
        plan = None if values is None else formulation.plan(values).among(left.sites, len(best.problem.capacity))
        best.offer(plan)
        bound = formulation.cost(bound - 1e-6)
        well_scaled = formulation.units.money * 1e3 <= best.cost or best.cost == 0
        if well_scaled and bound <= best.cost * (1 + PROOF_GAP / 2):  # or else HiGHS has lost its way
            best.offer(None, min(bound, best.cost))
    at_stake = best.cost - formulation.units.forced
    rescale = not 1e4 <= at_stake / formulation.units.money <= 1e7
    if best.cost < ceiling and rescale and not best.proven and (again := remainder(best, None, math.inf)):
        settle(best, again, run)
