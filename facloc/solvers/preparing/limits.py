"""Sets of plants that keep the limits on plants and sites."""

from dataclasses import replace

import numpy as np

from facloc.model.arrays import Floats, Ints
from facloc.model.problem import Problem


def plant_limit(problem: Problem) -> int:
    """`max_plants`, or a number that cannot be passed."""
    return int(problem.most[problem.counted].sum()) if problem.max_plants is None else problem.max_plants


def site_limit(problem: Problem) -> int:
    """The most sites that can be open, by either limit."""
    extra_plants = int(np.maximum(problem.least.sum(axis=1) - 1, 0).sum())
    sites = int(problem.counted.sum()) if problem.max_sites is None else problem.max_sites
    return min(sites, plant_limit(problem) - extra_plants)


def fewest_plants(problem: Problem) -> int:
    """How many plants it takes to have enough capacity, wherever it is needed."""
    counts, capacity = problem.least.copy(), np.minimum(problem.capacity, problem.demand.sum())
    for site in np.flatnonzero(problem.must_open & ~counts.any(axis=1)):
        counts[site, np.where(problem.most[site] > 0, capacity[site], -1).argmax()] = 1
    missing, needed = problem.demand.sum() * (1 - 1e-10) - (capacity * counts).sum(), int(counts.sum())
    for size in np.unique(capacity[capacity > 0])[::-1]:
        if missing > 0:
            added = int(min(np.ceil(missing / size), (problem.most - counts)[capacity == size].sum()))
            missing, needed = missing - added * size, needed + added
    return max(needed, int(problem.least.sum() + problem.min_sites - problem.least.any(axis=1).sum()))


def cheapest_plant(problem: Problem) -> Ints:
    """By site and type: one plant, the largest of those that add least to the cost. Or `least`, if that is any."""
    added = np.where(problem.most > 0, problem.plant_cost - problem.closing_cost * (problem.standing > 0), np.inf)
    one = np.eye(added.shape[1], dtype=np.int64)[np.lexsort((-problem.capacity, added))[:, 0]] * (problem.most > 0)
    return np.where(problem.least.any(axis=1, keepdims=True), problem.least, one)


def within_limits(problem: Problem, counts: Ints, preference: Floats) -> Ints:
    """These plants less the smallest sites and plants, or plus the sites of highest `preference`."""
    if problem.tiers is not None:
        real = problem.counted[:, None]
        inside = replace(problem, least=problem.least * real, most=problem.most * real, tiers=None)
        return np.where(real, within_limits(inside, counts * real, preference), counts)
    counts = counts.copy()
    capacity, is_open = problem.site_capacity(counts), counts.sum(axis=1) > 0
    by_need = np.lexsort((-preference, -capacity, ~is_open, ~problem.forced, ~problem.most.any(axis=1)))
    counts[by_need[max(site_limit(problem), 0) :]] = 0
    added = by_need[: max(problem.min_sites, problem.forced.sum())]
    added = added[~is_open[added]]
    counts[added] = cheapest_plant(problem)[added]
    if (excess := counts.sum() - plant_limit(problem)) > 0:
        spare, staying = counts - problem.least, by_need[: max(problem.min_sites, problem.forced.sum())]
        staying = staying[~problem.least[staying].any(axis=1)]
        spare[staying, np.where(counts > 0, problem.capacity, -1)[staying].argmax(axis=1)] -= 1
        order = np.lexsort((np.repeat(preference, counts.shape[1]), problem.capacity.ravel()))
        spare = np.maximum(spare.ravel()[order], 0)
        counts.flat[order] -= np.clip(excess - (np.cumsum(spare) - spare), 0, spare)
    return counts


def useful_most(problem: Problem) -> Ints:
    """`problem.most`, without plants that could only stand idle at a cost."""
    enough = np.divide(
        problem.demand.sum(), problem.capacity, out=np.zeros(problem.most.shape), where=problem.capacity > 0
    )
    return np.clip(np.maximum(np.ceil(enough), np.maximum(problem.standing, 1)), problem.least, problem.most).astype(
        np.int64
    )


def fullest(problem: Problem) -> Ints:
    """About the most capacity that the limits allow: a plan whenever there plainly is one."""
    most = useful_most(problem)
    return within_limits(problem, most, -problem.site_cost(most))
