"""The cost of being wrong: build for one scenario, and another happens."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from facloc.analysis.study import Study
from facloc.model.checker import broken_rules, verify
from facloc.model.problem import Plan, Problem
from facloc.model.scenario import Scenario
from facloc.solvers.annealing.anneal import anneal
from facloc.solvers.flows.transport import Transport
from facloc.solvers.warm_up import warm_up
from facloc.solvers.progress import Progress


class Regret(NamedTuple):
    """Either what keeping the plants costs beyond the right plan, or the daily demand left unserved.

    With neither, there is enough capacity but no way was found to give each place one supplier.
    """

    extra: float | None
    unserved: float = 0.0


def regret(built: Study, happens: Study) -> Regret | None:
    """Keep the plants and re-plan the flows. None if the other case lacks their sites or sizes.

    Rules on what may be built no longer apply, since it stands. Rules on deliveries do.
    """
    try:
        counts = happens.instance.plan(built.result.plants).counts
    except KeyError:
        return None
    warm_up()
    free = happens.instance.problem
    problem = replace(free, least=counts, most=counts, must_open=np.zeros_like(free.must_open), max_plants=None)
    plans = [Transport.of(replace(problem, single_source=False)).best_plan(counts)]
    if (unserved := problem.demand.sum() - plans[0].flows.sum()) > 1e-8 * problem.demand.sum():
        return Regret(None, float(unserved))
    if problem.has_whole_deliveries:
        plans += _whole_deliveries(problem, built, happens)
    costs = [verify(problem, plan).total for plan in plans if not broken_rules(problem, plan)]
    return Regret(min(costs) - happens.cost if costs else None)


def _whole_deliveries(problem: Problem, *studies: Study) -> list[Plan]:
    """Either plan's own flows if they fit, and a search for better ones."""
    plans = [Plan(problem.least, s.plan.flows) for s in studies if s.plan.flows.shape == problem.unit_cost.shape]
    if problem.delivery_limit().any(axis=0).all() and (
        found := anneal(problem, Scenario(moves=1, chains=1), Progress()).plan
    ):
        plans.append(found)
    return plans


def expansion(built: Study, happens: Study) -> Scenario:
    """The second scenario with the first one's plants already standing."""
    standing = {f"{site}~{kind}": count for site, kind, count in built.result.plants}
    sites, scenario = set(built.plants["site"]), happens.scenario
    return scenario.but(existing=standing, close=set(scenario.close) - sites, max_plants=None, method="anneal")
