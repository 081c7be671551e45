"""The sets of plants that are worth considering at each site."""

from typing import NamedTuple

import numpy as np

from facloc.model.problem import Floats, Ints, Problem

MOST_OPTIONS = 400


class Options(NamedTuple):
    """By site and option, in order of capacity. Rows are padded with options of infinite cost."""

    capacity: Floats
    cost: Floats
    counts: Ints  # by site, option and plant type


def useful_most(problem: Problem) -> Ints:
    """`problem.most`, without plants that could only stand idle."""
    reach = problem.delivery_limit().sum(axis=1, keepdims=True)
    enough = np.ceil(np.divide(reach, problem.capacity, out=np.zeros(problem.most.shape), where=problem.capacity > 0))
    return np.clip(np.maximum(enough, 1), problem.least, problem.most).astype(np.int64)


def lists_every_choice(problem: Problem) -> bool:
    """Whether `site_options` leaves nothing out, as it does unless there is too much to list."""
    return bool(np.prod((useful_most(problem) - problem.least).max(axis=0) + 1.0) <= MOST_OPTIONS)


def site_options(problem: Problem, capacity: Floats) -> Options:
    """The choices of plants at each site.

    Where there are too many, those that another beats on both capacity and cost are dropped, and then
    neighbours are merged into one with the larger capacity and the lower cost. Any real choice is
    still matched or beaten by an option, which is all that a bound needs.
    """
    most = useful_most(problem)
    options = (
        _every_choice(problem, capacity, most)
        if lists_every_choice(problem)
        else _best_choices(problem, capacity, most)
    )
    barred = problem.must_open[:, None] & (options.counts.sum(axis=2) == 0) & (options.capacity == 0)
    return options._replace(cost=np.where(barred, np.inf, options.cost))


def buildable_options(problem: Problem, capacity: Floats) -> Options:
    """`site_options` that are all real: a merged one has the plants and the cost of its largest."""
    options = site_options(problem, capacity)
    cost = np.where(np.isfinite(options.cost), (options.counts * problem.plant_cost[:, None]).sum(axis=2), np.inf)
    options = options._replace(capacity=(options.counts * capacity[:, None]).sum(axis=2), cost=cost)
    return options if problem.max_plants is not None else _undominated(options)


def _every_choice(problem: Problem, capacity: Floats, most: Ints) -> Options:
    added = np.indices((most - problem.least).max(axis=0) + 1).reshape(most.shape[1], -1).T
    counts = np.minimum(problem.least[:, None] + added, most[:, None])
    options = Options((counts * capacity[:, None]).sum(2), (counts * problem.plant_cost[:, None]).sum(2), counts)
    return _reordered(options, np.argsort(options.capacity, axis=1, kind="stable"))


def _best_choices(problem: Problem, capacity: Floats, most: Ints) -> Options:
    plant_cost = problem.plant_cost
    counts = problem.least[:, None, :]
    options = Options((capacity * problem.least).sum(1)[:, None], (plant_cost * problem.least).sum(1)[:, None], counts)
    spare = most - problem.least
    for kind, one in enumerate(np.eye(capacity.shape[1], dtype=np.int64)):
        batch = 1
        while (added := np.minimum(spare[:, [kind]], batch)).any():  # batches of 1, 2, 4… reach every count
            larger = Options(
                options.capacity + added * capacity[:, [kind]],
                options.cost + added * plant_cost[:, [kind]],
                options.counts + added[:, :, None] * one,
            )
            options = _merged(_undominated(Options._make(map(np.hstack, zip(options, larger, strict=True)))))
            spare[:, [kind]] -= added
            batch *= 2
    return options


def _undominated(options: Options) -> Options:
    options = _reordered(options, np.lexsort((-options.cost, options.capacity)))
    cheapest_after = np.minimum.accumulate(options.cost[:, :0:-1], axis=1)[:, ::-1]
    kept = options.cost < np.pad(cheapest_after, ((0, 0), (0, 1)), constant_values=np.inf)
    options = options._replace(cost=np.where(kept, options.cost, np.inf))
    options = _reordered(options, np.argsort(~kept, axis=1, kind="stable")[:, : kept.sum(axis=1).max()])
    return options._replace(capacity=np.maximum.accumulate(options.capacity, axis=1))


def _merged(options: Options) -> Options:
    capacity, width = options.capacity, options.capacity.shape[1]
    if width <= MOST_OPTIONS:
        return options
    firsts = np.r_[: MOST_OPTIONS // 2, MOST_OPTIONS // 2 : width : 3]
    lasts = np.r_[firsts[1:], width] - 1
    return Options(capacity[:, lasts], options.cost[:, firsts], options.counts[:, lasts])


def _reordered(options: Options, order: Ints) -> Options:
    rows = np.arange(len(order))[:, None]
    return Options._make(table[rows, order] for table in options)
