"""Proofs that a problem has no plan that need no search, in words that name the cause."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from facloc.model.arcs import in_blocks
from facloc.model.arrays import Bools
from facloc.model.instance import Instance
from facloc.model.problem import Problem
from facloc.solvers.diagnosis.counting import fewest_sites, too_low
from facloc.solvers.flows.cheapest import cheapest_flows
from facloc.solvers.preparing.limits import fewest_plants, useful_most
from facloc.solvers.preparing.linear import linear

SLACK = 1 - 1e-10


def obstacle(instance: Instance) -> str | None:
    """Why there can be no plan, if that can be shown without a search."""
    problem = instance.problem
    if reason := _barred_sites(instance) or _clashing_limits(problem):
        return reason
    if problem.lost_sale is not None or problem.sources is not None:  # sites need not meet all demand
        return None
    return _cut_off(instance) or _too_little(problem) or _too_few(problem) or _bottleneck(instance)


def listing(names: Sequence[str], chosen: Bools, most: int = 8) -> str:
    """The chosen names as a phrase: "A, B and 3 more"."""
    picked = [name for name, keep in zip(names, chosen, strict=True) if keep]
    if len(picked) > most:
        picked[most - 1 :] = [f"{len(picked) - most + 1:,} more"]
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


def _clashing_limits(problem: Problem) -> str | None:
    fewest = f"The minimum of {problem.min_sites:,} site{'s' * (problem.min_sites != 1)} (min-sites) is too high"
    if problem.min_sites > (usable := problem.most.any(axis=1).sum()):
        return f"{fewest}: only {usable:,} can have a plant."
    for flag, limit in (("max-sites", problem.max_sites), ("max-plants", problem.max_plants)):
        if limit is not None and problem.min_sites > limit:
            return f"{fewest}: {flag} allows only {limit:,}."
    return None


def _unreached(problem: Problem) -> Bools:
    arcs, sites = linear(problem).arcs, np.flatnonzero(problem.site_capacity(problem.most) > 0)
    alone = np.full(len(problem.demand), not (arcs.is_complete and len(sites)))
    for _, leaving in in_blocks(arcs, sites) if alone.any() else ():
        alone[leaving.target[leaving.capacity > 0]] = False
        if not alone.any():
            break
    return alone


def _cut_off(instance: Instance) -> str | None:
    problem = instance.problem
    if not (alone := _unreached(problem)).any():
        return None
    if problem.single_source and not _unreached(replace(problem, single_source=False)).any():
        return (
            "With one supplier per place (single-source), "
            f"no site in reach is large enough for {listing(instance.places, alone)}."
        )
    return (
        f"{listing(instance.places, alone)} cannot be supplied: no plant can be built there, "
        "and no link or allowed delivery reaches there from a site that can have one."
    )


def _too_little(problem: Problem) -> str | None:
    demand, most = problem.demand.sum(), problem.site_capacity(problem.most).sum()
    if most >= demand * SLACK:
        return None
    return (
        f"Demand is {_amount(demand)} a day and the most that can be built is {_amount(most)}, "
        f"so {_amount(demand - most)} a day of capacity is missing."
    )


def _too_few(problem: Problem) -> str | None:
    for what, allowed, fewest in (
        ("site", problem.max_sites, fewest_sites),
        ("plant", problem.max_plants, fewest_plants),
    ):
        if allowed is not None and allowed < (needed := fewest(problem)):
            return too_low(what, allowed, needed)
    return None


def _bottleneck(instance: Instance) -> str | None:
    """Build everything; whatever is still short, and all that competes with it, is the bottleneck."""
    problem, most = linear(instance.problem), useful_most(instance.problem)
    unlimited = (problem.site_capacity(most)[most.any(axis=1)] >= problem.demand.sum()).all()
    if problem.arcs.is_complete or (unlimited and not problem.arcs.has_capacities):
        return None
    shipping = cheapest_flows(problem, most)
    unmet = (problem.demand - shipping.plan.flows.received(len(problem.demand))).sum()
    if unmet <= problem.demand.sum() * 1e-8:
        return None
    demand = problem.demand[shipping.tight].sum()
    return (
        f"Demand in {listing(instance.places, shipping.tight)} is {_amount(demand)} a day and the most that can get "
        f"there is {_amount(demand - unmet)}, so {_amount(unmet)} a day of capacity is missing."
    )
