"""Branch and bound for plants without capacities, after Khumawala (1972)."""

import heapq
import itertools
import math

import numpy as np

from facloc.model.problem import Bools, Floats, Plan, Problem
from facloc.model.scenario import Scenario
from facloc.solvers.incumbent import Incumbent
from facloc.solvers.refusals import refuse
from facloc.solvers.watch import Found, Watch


def khumawala(problem: Problem, scenario: Scenario, watch: Watch) -> Found:
    """Always expands the node with the lowest bound, which is therefore the bound of the whole search."""
    allowed, optional = np.isfinite(problem.unit_cost) & (problem.route_capacity > 0), problem.most > 0
    rules = {
        "plant capacities (a plant must be able to meet all demand)": (problem.capacity < problem.demand.sum())[
            optional
        ].any(),
        "route capacities": (problem.route_capacity < problem.demand)[allowed].any(),
        "a limit on the number of plants (max-plants)": problem.max_plants is not None,
    }
    refuse("khumawala", {rule: bool(in_force) for rule, in_force in rules.items()})
    # One plant is enough anywhere, so a site takes its cheapest, unless it must have some already.
    kind = np.where(optional, problem.plant_cost, np.inf).argmin(axis=1)
    one = np.eye(optional.shape[1], dtype=np.int64)[kind]
    counts = np.where(problem.least.any(axis=1, keepdims=True), problem.least, one)
    fixed = (counts * problem.plant_cost).sum(axis=1)
    cost = np.where(allowed, problem.unit_cost * problem.demand + problem.route_cost, np.inf)

    best, order = Incumbent(problem, watch), itertools.count()
    forced = problem.least.any(axis=1) | problem.must_open
    nodes = [(0.0, 0, forced, optional.any(axis=1) & ~forced)]
    while nodes and nodes[0][0] < best.cost and not (watch.over and best.plan):
        _, _, opened, free = heapq.heappop(nodes)
        opened, free = _simplify(fixed, cost, opened, free)
        bound, used, site = _relax(fixed, cost, opened, free)
        if bound >= best.cost:
            continue
        if fixed[used].sum() + cost[used].min(axis=0).sum() < best.cost:
            supplier = np.where(used[:, None], cost, np.inf).argmin(axis=0)
            best.offer(Plan(counts * used[:, None], (np.arange(len(fixed))[:, None] == supplier) * problem.demand))
        if free.any():
            branch = np.arange(len(fixed)) == site
            for child in (opened | branch, opened):
                heapq.heappush(nodes, (bound, -next(order) - 1, child, free & ~branch))
    best.offer(None, min(nodes[0][0] if nodes else math.inf, best.cost))
    return best.found


def _savings(cost: Floats, opened: Bools, free: Bools) -> Floats:
    """By site and place: what a free site would save against the open ones."""
    cheapest = cost.min(axis=0, where=opened[:, None], initial=np.inf)
    return np.subtract(cheapest, cost, out=np.zeros(cost.shape), where=free[:, None] & (cost < cheapest))


def _simplify(fixed: Floats, cost: Floats, opened: Bools, free: Bools) -> tuple[Bools, Bools]:
    """Open a site whose least possible saving pays for it (Δ); close one whose greatest does not (Ω)."""
    while free.any():
        offered = np.vstack([np.where((opened | free)[:, None], cost, np.inf), np.full(cost.shape[1], np.inf)])
        first, second = np.partition(offered, 1, axis=0)[:2]
        if np.isinf(first).any():
            break
        sure = free & (np.bincount(offered.argmin(axis=0), second - first, len(fixed)) > fixed)
        useless = free & ~sure & (_savings(cost, opened | sure, free).sum(axis=1) <= fixed)
        if not (sure | useless).any():
            break
        opened, free = opened | sure, free & ~sure & ~useless
    return opened, free


def _relax(fixed: Floats, cost: Floats, opened: Bools, free: Bools) -> tuple[float, Bools, int]:
    """The bound with each free site's cost spread over the places that it could win.

    Also returns the sites that this uses, and the free one with the largest Ω, to branch on.
    """
    savings = _savings(cost, opened, free)
    could_win = savings > 0
    spread = np.where(could_win, (fixed / np.maximum(could_win.sum(axis=1), 1))[:, None], np.inf)
    offered = cost + np.where(opened[:, None], 0, spread)
    used = opened | np.isin(np.arange(len(fixed)), offered.argmin(axis=0))
    omega = savings.sum(axis=1) - fixed if opened.any() else -fixed - np.minimum(cost, 1e100).sum(axis=1)
    return float(fixed[opened].sum() + offered.min(axis=0).sum()), used, int(np.where(free, omega, -np.inf).argmax())
