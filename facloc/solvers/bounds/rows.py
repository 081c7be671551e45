"""Inequalities on the plants alone, which every plan obeys."""

from typing import NamedTuple

import numpy as np

from facloc.model.arrays import Bools, Floats
from facloc.model.problem import Problem
from facloc.solvers.preparing.limits import plant_limit, site_limit
from facloc.solvers.preparing.options import Options, lists_every_choice

ROOMY = 1.1  # times an even share of the demand: with sites that large, their number binds harder than capacity
Row = tuple[Floats, float, float]


class Rows(NamedTuple):
    """The weights of the options chosen must add up to the need. Both are in units of capacity."""

    weight: Floats  # by site, option and row; the last row is the one that binds hardest
    need: Floats
    size: Floats  # the weight of a typical plant
    of_capacity: list[int]  # which rows say that the real sites, and those outside, have enough; -1 for none


def plant_rows(problem: Problem, options: Options) -> Rows:
    """Total capacity, its roundings, and the limits on plants and sites."""
    total, real, complete = problem.total_demand, problem.counted, lists_every_choice(problem)
    needs, counts = problem.tiers.need if problem.tiers else (total, 0.0), options.counts * real[:, None, None]
    supplying = _enough(problem, options, ~real, needs[1], complete) if needs[1] else []
    *rounded, covering = _enough(problem, options, real, needs[0], complete)
    rows, largest = [*supplying, *rounded], covering[2]
    if complete and problem.max_plants is not None and (counts.sum(axis=2) > 1).any():
        each = total / max(plant_limit(problem), 1)
        rows.append((-each * counts.sum(axis=2), -each * plant_limit(problem), each))
    is_open, sites, usable = counts.sum(axis=2) > 0, site_limit(problem), problem.most.any(axis=1) & real
    if problem.min_sites > (problem.forced & real).sum():
        each = total / problem.min_sites
        rows.append((each * is_open, total * (1 - 1e-12), each))
    rows.append(covering)
    if sites < usable.sum():
        each = total / max(sites, 1)
        roomy = np.median(options.capacity.max(axis=1)[usable]) >= ROOMY * each or not needs[0]
        only_sites = problem.max_sites == sites or (counts.sum(axis=2) <= 1).all() or largest >= ROOMY * each
        rows.insert(len(rows) if roomy and only_sites else 0, (-each * is_open, -each * sites * (1 + 1e-12), each))
    weight, need, size = zip(*rows, strict=True)
    numbers = {id(row): number for number, row in enumerate(rows)}
    of_capacity = [numbers[id(covering)], numbers[id(supplying[-1])] if supplying else -1]
    return Rows(np.stack(weight, axis=2), np.array(need), np.array(size), of_capacity)


def _enough(problem: Problem, options: Options, sites: Bools, need: float, complete: bool) -> list[Row]:
    """The last row says that these sites' capacity covers the need.

    Plants come whole, so the last one must be paid for however little of it is needed. The rows before,
    mixed-integer roundings by each of the largest sizes, say so.
    """
    total, need = problem.total_demand, need * (1 - 1e-11)
    capacity = np.minimum(problem.capacity, total) * (problem.most > 0) * sites[:, None]
    rows, largest = [], float(capacity.max()) or total
    sizes = np.unique(capacity[(capacity > 0) & (capacity < total)])[::-1][: capacity.any(axis=0).sum()]
    for size in sizes if complete else ():
        if rest := need % size:
            weight = size * (capacity // size + np.minimum(capacity % size / rest, 1))
            rows.append(((options.counts * weight[:, None]).sum(axis=2), size * (need // size + 1), largest))
    return [*rows, (options.capacity * sites[:, None], need, largest)]
