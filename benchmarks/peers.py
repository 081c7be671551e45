"""General MIP solvers on the textbook model, one thread each. Building the model is not timed."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyscipopt

from facloc.model.problem import Problem
from facloc.solvers.mip.formulation import Formulation
from facloc.solvers.mip.highs import Highs
from facloc.solvers.progress import Progress


def textbook_models(problem: Problem) -> list[Formulation]:
    """Every plain way to write the problem, smallest first: the peers' times differ tenfold between them."""
    forms = [{"by_road": True}] if problem.roads is not None else []
    forms += [{"by_road": False, "tied": False}] if problem.most.sum(axis=1).max() > 1 else []
    ways = [problem, _with_binary_options(problem)] if problem.most.max() > 1 else [problem]
    return [Formulation(way, clustered=False, **form) for form in (*forms, {"by_road": False}) for way in ways]


def _with_binary_options(problem: Problem) -> Problem:
    """As in the paper: a yes or no for each plant that may be built, beside those that must be."""
    free = problem.most - problem.least
    kind, copy = np.nonzero(free.max(axis=0)[:, None] > np.arange(free.max()))
    capacity, cost = (np.hstack([table, table[:, kind]]) for table in (problem.capacity, problem.plant_cost))
    return replace(
        Problem.plain(problem.demand, capacity, cost, problem.arcs),
        least=np.hstack([problem.least, np.zeros_like(free[:, kind])]),
        most=np.hstack([problem.least, free[:, kind] > copy]),
        roads=problem.roads,
    )


def highs_plans(textbook: Formulation, seconds: float) -> Iterator[tuple[float, float]]:
    """When HiGHS found each better plan, and its cost."""
    progress = Progress()
    with Highs() as highs:
        time.sleep(0.5)  # its process starts off the clock
        progress.start(seconds)
        for update in highs.solve(textbook.model, progress, mip_rel_gap=0.0):
            if update.values is not None:
                yield progress.seconds, textbook.cost(float(update.values @ textbook.model.cost))


def highs_seconds(textbook: Formulation, target: float, seconds: float) -> float:
    """Until HiGHS holds a plan that costs at most `target`; infinite if not in the time allowed."""
    return next((when for when, cost in highs_plans(textbook, seconds) if cost <= target), math.inf)


def scip_seconds(textbook: Formulation, target: float, seconds: float) -> float:
    """The same for SCIP."""
    scip = pyscipopt.Model()
    model, matrix = textbook.model, textbook.model.matrix()
    variables = [
        scip.addVar(vtype="I" if whole else "C", lb=low, ub=high, obj=cost)
        for cost, low, high, whole in zip(model.cost, model.low, model.high, model.whole, strict=True)
    ]
    for number, (floor, ceiling) in enumerate(zip(model.floor, model.ceiling, strict=True)):
        span = slice(*matrix.indptr[number : number + 2])
        total = pyscipopt.quicksum(
            value * variables[column] for column, value in zip(matrix.indices[span], matrix.data[span], strict=True)
        )
        scip.addCons(pyscipopt.ExprCons(total, *(side if np.isfinite(side) else None for side in (floor, ceiling))))
    scip.hideOutput()
    scip.setParams({"limits/time": seconds, "limits/primal": (target - textbook.cost(0)) / textbook.units.money})
    scip.optimize()
    reached = scip.getNSols() and textbook.cost(scip.getObjVal()) <= target
    return float(scip.getSolTime(scip.getBestSol())) if reached else math.inf
