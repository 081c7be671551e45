"""From a case and a scenario to a checked result."""

import math
from collections.abc import Callable

from facloc.case.case import Case
from facloc.model.build import FREIGHT, ROUTES, build
from facloc.model.checker import BrokenPlanError, verify
from facloc.model.instance import Instance
from facloc.model.problem import Plan, Problem
from facloc.model.result import PROOF_GAP, Result, relative_gap
from facloc.model.scenario import Scenario
from facloc.solvers.anneal import anneal
from facloc.solvers.benders import benders
from facloc.solvers.exact import exact, prove
from facloc.solvers.khumawala import khumawala
from facloc.solvers.obstacles import obstacle
from facloc.solvers.paper import paper
from facloc.solvers.remedies import remedies
from facloc.solvers.warm_up import warm_up
from facloc.solvers.watch import Found, Watch

LONGEST_TRACE = 1500
SECONDS_FOR_FALLBACK, SECONDS_FOR_REMEDIES = 10, 15
METHODS: dict[str, Callable[[Problem, Scenario, Watch], Found]] = {
    "anneal": anneal,
    "exact": exact,
    "paper": paper,
    "benders": benders,
    "khumawala": khumawala,
}


def solve(case: Case, scenario: Scenario | None = None) -> Result:
    """The best plan that the scenario's method finds, or the reason why there is none.

    Raises `InputError` if the scenario does not fit the case.
    """
    return solve_watched(case, scenario or Scenario(), Watch())


def solve_watched(case: Case, scenario: Scenario, watch: Watch) -> Result:
    """`solve`, with progress to read and a way to cancel."""
    result = solve_instance(build(case, scenario), scenario, watch)
    if result.cost is not None or watch.over:
        return result
    advice = list(remedies(case, scenario, watch.within(SECONDS_FOR_REMEDIES)))
    if advice and advice[0].partition(":")[0] == result.message.partition(":")[0]:  # the same cause, said more exactly
        result = result.model_copy(update={"message": ""})
    return result.model_copy(update={"message": " ".join([result.message, *advice]).strip()})


def solve_instance(instance: Instance, scenario: Scenario, watch: Watch) -> Result:
    """Run the scenario's method on a problem that already holds the scenario's rates and rules."""
    warm_up()
    watch.start(scenario.time_limit)
    if reason := obstacle(instance):
        return Result(status="infeasible", seconds=watch.seconds, message=reason)
    plan, bound = METHODS[scenario.method](instance.problem, scenario, watch)
    if plan is None and scenario.method == "anneal" and not watch.over:
        # Rules that leave almost no room can defeat annealing; HiGHS can often say at once whether there is any.
        plan, bound = prove(instance.problem, Found(None, bound), watch.within(SECONDS_FOR_FALLBACK))
    if plan is not None:
        result = priced(instance, plan, bound)
        trace = sorted(watch.trace, key=lambda step: step.chain)
        thinned = tuple(trace[:: len(trace) // LONGEST_TRACE + 1])
        return result.model_copy(update={"seconds": watch.seconds, "trace": thinned})
    if math.isinf(bound):
        return Result(status="infeasible", seconds=watch.seconds, message="No plan meets all the rules at once.")
    advice = "Allow more time." if watch.over else "The exact method can tell whether there is one."
    message = f"The search ended without a plan that meets every rule. {advice}"
    return Result(status="no_plan", lower_bound=bound, seconds=watch.seconds, message=message)


def priced(instance: Instance, plan: Plan, bound: float) -> Result:
    """Put a plan through the checker. Only the bound decides whether it is called optimal."""
    problem = instance.problem
    price = verify(problem, plan)
    if bound > price.total * (1 + PROOF_GAP) + 1e-9:
        raise BrokenPlanError(f"The bound {bound} is above the cost of a feasible plan, {price.total}.")
    bound = min(bound, price.total)
    costs = {item: float((cost * plan.counts).sum()) for item, cost in instance.item_costs.items()}
    costs |= {FREIGHT: price.freight} | ({ROUTES: price.routes} if problem.route_cost.any() else {})
    demand, capacity = float(problem.demand.sum()), float(problem.supply(plan.counts).sum())
    plants, flows = instance.named(plan)
    return Result(
        status="optimal" if relative_gap(price.total, bound) <= PROOF_GAP else "feasible",
        cost=price.total,
        lower_bound=bound,
        costs=costs,
        indicators={
            "plants": int(plan.counts.sum()),
            "sites": int(plan.counts.any(axis=1).sum()),
            "demand": demand,
            "capacity": capacity,
            "capacity_used": demand / capacity,
            "freight_share": price.freight / price.total if price.total else 0.0,
        },
        plants=plants,
        flows=flows,
    )
