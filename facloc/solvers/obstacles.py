"""Proofs that a problem has no plan, in words that name the cause."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from facloc.model.instance import Instance
from facloc.model.problem import Bools, Floats, Problem
from facloc.solvers.flows import Transport

SLACK = 1 - 1e-10


def obstacle(instance: Instance) -> str | None:
    """Why there can be no plan, if that can be shown without a search."""
    limit = instance.problem.delivery_limit()
    return (
        _barred_sites(instance)
        or _cut_off(instance, limit)
        or _too_little(instance)
        or _too_few_plants(instance)
        or _bottleneck(instance, limit)
    )


def listing(names: Sequence[str], chosen: Bools, most: int = 8) -> str:
    """The chosen names as a phrase: "A, B and 3 more"."""
    picked = [name for name, keep in zip(names, chosen, strict=True) if keep]
    if len(picked) > most:
        picked[most - 1 :] = [f"{len(picked) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(picked[:-1]), picked[-1]]))


def _amount(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".") if value >= 0.1 else f"{value:.2g}"


def _barred_sites(instance: Instance) -> str | None:
    problem = instance.problem
    barred = (problem.least > problem.most).any(axis=1) | (problem.must_open & ~problem.most.any(axis=1))
    if not barred.any():
        return None
    return (
        f"{listing(instance.sites, barred)} must have plants (forced, or already standing) but can have "
        "none: closed, out of reach of every mill, or with no plant size on offer."
    )


def _cut_off(instance: Instance, limit: Floats) -> str | None:
    alone = limit.max(axis=0) == 0
    if not alone.any():
        return None
    if (
        instance.problem.single_source
        and replace(instance.problem, single_source=False).delivery_limit().any(axis=0).all()
    ):
        return (
            "With one supplier per place (single-source), "
            f"no site in reach is large enough for {listing(instance.places, alone)}."
        )
    return (
        f"{listing(instance.places, alone)} cannot be supplied: no plant can be built there, "
        "and no link or allowed delivery reaches there from a site that can have one."
    )


def _too_little(instance: Instance) -> str | None:
    problem = instance.problem
    demand, most = problem.demand.sum(), problem.supply(problem.most).sum()
    if most >= demand * SLACK:
        return None
    return (
        f"Demand is {_amount(demand)} a day and the most that can be built is {_amount(most)}, "
        f"so {_amount(demand - most)} a day of capacity is missing."
    )


def fewest_plants(problem: Problem) -> int:
    """How many plants it takes to have enough capacity, wherever it is needed."""
    counts = problem.least.copy()
    for site in np.flatnonzero(problem.must_open & ~counts.any(axis=1)):
        counts[site, np.where(problem.most[site] > 0, problem.capacity[site], -1).argmax()] = 1
    missing, needed = problem.demand.sum() * SLACK - problem.supply(counts).sum(), int(counts.sum())
    for size in np.unique(problem.capacity[problem.capacity > 0])[::-1]:
        added = int(np.clip(np.ceil(missing / size), 0, (problem.most - counts)[problem.capacity == size].sum()))
        missing, needed = missing - added * size, needed + added
    return needed


def _too_few_plants(instance: Instance) -> str | None:
    allowed = instance.problem.max_plants
    if allowed is None or allowed >= (needed := fewest_plants(instance.problem)):
        return None
    return f"The limit of {allowed} plants (max-plants) is too low: at least {needed} plants are needed."


def is_open_country(problem: Problem) -> bool:
    """Whether any site may send any place all that it can, so that only total capacity matters."""
    return bool((problem.delivery_limit() >= np.minimum(problem.demand, problem.supply(problem.most)[:, None])).all())


def _bottleneck(instance: Instance, limit: Floats) -> str | None:
    """Build everything; whatever is still short, and all that competes with it, is the bottleneck."""
    problem = instance.problem
    if is_open_country(problem):
        return None
    transport = Transport.of(problem)
    flows = transport.best_plan(problem.most).flows
    unmet = problem.demand - flows.sum(axis=0)
    short = unmet > problem.demand.sum() * 1e-8
    if not short.any():
        return None
    while True:
        suppliers = (flows < limit * SLACK)[:, short].any(axis=1)
        wider = short | flows[suppliers].any(axis=0)
        if (wider == short).all():
            break
        short = wider
    demand = problem.demand[short].sum()
    return (
        f"Demand in {listing(instance.places, short)} is {_amount(demand)} a day and the most that can get "
        f"there is {_amount(demand - unmet.sum())}, so {_amount(unmet.sum())} a day of capacity is missing."
    )
