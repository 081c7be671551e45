"""Inequalities on the plants alone, which every plan obeys."""

from typing import NamedTuple

import numpy as np

from facloc.model.arrays import Floats
from facloc.model.problem import Problem
from facloc.solvers.preparing.limits import plant_limit, site_limit
from facloc.solvers.preparing.options import Options, lists_every_choice

ROOMY = 1.1  # times an even share of the demand: with sites that large, their number binds harder than capacity


class Rows(NamedTuple):
    """The weights of the options chosen must add up to the need. Both are in units of capacity."""

    weight: Floats  # by site, option and row; the last row is the one that binds hardest
    need: Floats
    size: Floats  # the weight of a typical plant
    of_capacity: int  # which row says that capacity covers demand


def plant_rows(problem: Problem, options: Options) -> Rows:
    """Total capacity, its roundings, and the limits on plants and sites."""
    total, counts = problem.demand.sum(), options.counts
    capacity, demand = np.minimum(problem.capacity, total) * (problem.most > 0), total * (1 - 1e-11)
    rows, largest = [], capacity.max()
    if lists_every_choice(problem):
        # Plants come whole, so the last one must be paid for however little of it is needed. Mixed-integer
        # rounding of "capacity covers demand" by each of the largest sizes says so.
        for size in np.unique(capacity[(capacity > 0) & (capacity < total)])[::-1][: capacity.shape[1]]:
            if rest := demand % size:
                weight = size * (capacity // size + np.minimum(capacity % size / rest, 1))
                rows.append(((counts * weight[:, None]).sum(axis=2), size * (demand // size + 1), largest))
        if problem.max_plants is not None and (counts.sum(axis=2) > 1).any():
            each = total / max(plant_limit(problem), 1)
            rows.append((-each * counts.sum(axis=2), -each * plant_limit(problem), each))
    is_open, sites = counts.any(axis=2), site_limit(problem)
    if problem.min_sites > problem.forced.sum():
        each = total / problem.min_sites
        rows.append((each * is_open, total * (1 - 1e-12), each))
    rows.append(covering := (options.capacity, demand, largest))
    if sites < problem.most.any(axis=1).sum():
        each = total / max(sites, 1)
        roomy = np.median(options.capacity.max(axis=1)[problem.most.any(axis=1)]) >= ROOMY * each
        only_sites = problem.max_sites == sites or (counts.sum(axis=2) <= 1).all() or largest >= ROOMY * each
        rows.insert(len(rows) if roomy and only_sites else 0, (-each * is_open, -each * sites * (1 + 1e-12), each))
    weight, need, size = zip(*rows, strict=True)
    return Rows(np.stack(weight, axis=2), np.array(need), np.array(size), [row is covering for row in rows].index(True))
