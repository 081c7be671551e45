"""The textbook model for scipy's `milp`. It shares no code with the solvers, so it can judge them."""

from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array, diags_array, eye_array, hstack

from facloc.model.problem import Problem


def textbook_optimum(problem: Problem, seconds: float = 60, unit: float = 1) -> tuple[float, float]:
    """A bound and the cost of a plan: the same unless time runs out, and infinite if there is no plan.

    The variables are plants, open sites, shares of demand and arcs in use. Costs count in `unit`.
    """
    sites, types = problem.capacity.shape
    arcs, demand = problem.arcs.leaving(np.arange(sites)), problem.demand
    count, need, barred = len(arcs), demand[arcs.target], np.isinf(problem.plant_cost)
    if (barred & (problem.least > 0)).any():
        return np.inf, np.inf
    widths = sites * types, sites, count, count

    def summing(rows: Any, height: int, weights: Any = 1.0) -> Any:
        return csr_array((np.broadcast_to(weights, len(rows)), (rows, np.arange(len(rows)))), shape=(height, len(rows)))

    def rows(low: Any, high: Any, **blocks: Any) -> LinearConstraint:
        height = next(iter(blocks.values())).shape[0]
        names = zip(("plants", "opened", "shares", "used"), widths, strict=True)
        return LinearConstraint(hstack([csr_array(blocks.get(name, (height, n))) for name, n in names]), low, high)

    site_of = np.repeat(np.arange(sites), types)
    at_site, capacity = summing(site_of, sites), np.minimum(problem.capacity, demand.sum()).ravel()
    constraints = [
        rows(1, 1, shares=summing(arcs.target, len(demand))),
        rows(0, np.inf, plants=summing(site_of, sites, capacity), shares=-summing(arcs.origin, sites, need)),
        rows(0, np.inf, plants=at_site, opened=-eye_array(sites)),
        rows(0, np.inf, plants=-at_site, opened=diags_array(problem.most.sum(axis=1).astype(float))),
        rows(0, np.inf, opened=summing(arcs.origin, sites).T, shares=-eye_array(count)),
        rows(0, 0 if problem.single_source else np.inf, used=eye_array(count), shares=-eye_array(count)),
        rows(0, problem.max_plants or np.inf, plants=np.ones((1, sites * types))),
        rows(problem.min_sites, problem.max_sites or np.inf, opened=np.ones((1, sites))),
    ]
    cost = np.r_[np.where(barred, 0, problem.plant_cost).ravel(), np.zeros(sites), arcs.cost * need, arcs.fixed_cost]
    unit /= 1000  # HiGHS stops at a fixed absolute gap
    answer = milp(
        cost / unit,
        constraints=constraints,
        integrality=np.r_[
            np.ones(sites * types + sites), np.zeros(count), (arcs.fixed_cost > 0) | problem.single_source
        ],
        bounds=Bounds(
            np.r_[problem.least.ravel(), problem.must_open, np.zeros(2 * count)],
            np.r_[
                (problem.most * ~barred).ravel(), np.ones(sites), np.minimum(arcs.capacity / need, 1), np.ones(count)
            ],
        ),
        options={"mip_rel_gap": 1e-8, "time_limit": seconds},
    )
    if answer.x is None:
        return np.inf if answer.status == 2 else 0.0, np.inf
    return answer.mip_dual_bound * unit, answer.fun * unit
