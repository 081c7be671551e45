"""The second stage of `anneal`, when routes have fixed costs or each place has one supplier.

The first stage solves a relaxation in which deliveries may be split at no charge. Here its chain keeps
wandering, and each set of plants that could still beat the best true plan has its deliveries annealed.
"""

import math

import numpy as np

from facloc.model.problem import Floats, Plan
from facloc.solvers.flows import Transport
from facloc.solvers.incumbent import Incumbent
from facloc.solvers.kernels import deliveries
from facloc.solvers.options import buildable_options
from facloc.solvers.search import Search
from facloc.solvers.watch import Watch

PLANT_SETS, RETRIES = 40, 24
STAGES, MOVES_PER_PLACE = 60, 8


def refine(search: Search, watch: Watch) -> Incumbent:
    """The best plan that honours every rule, starting from what the chain has found."""
    terrain, walker, search.watch = search.terrain, search.walker, watch
    best = Incumbent(terrain.problem, watch, search.number)
    best.offer(None, search.proof)
    if not search.pool:
        return best
    annealer, tried, relaxed = _Annealer(search, best), set[bytes](), search.pool[0].cost
    waiting = [candidate.counts for candidate in search.pool[::-1]]

    def scale() -> float:
        return max(min(best.cost - relaxed, 0.05 * relaxed), 1e-3 * relaxed)

    def finished() -> bool:
        return best.proven or (watch.over and (best.plan is not None or bool(tried)))

    for turn in range(8 * PLANT_SETS):
        if finished() or len(tried) >= PLANT_SETS:
            break
        if not waiting:
            search.hold(0.5 ** (turn % 4) * scale() / math.sqrt(terrain.open_sites), 0.0005, record=False)
            if walker.state["short"] == 0 and walker.state["cost"] < best.cost:
                waiting.append(walker.chain.counts.copy())
            elif turn % 8 == 0:
                walker.go_to(search.pool[0].counts)
        if waiting and (counts := waiting.pop()).tobytes() not in tried:
            tried.add(counts.tobytes())
            watch.progress = max(watch.progress, 0.3 + 0.3 * len(tried) / PLANT_SETS)
            annealer.run(terrain.transport.best_plan(counts), scale() * 3.0 ** -(len(tried) % 2), 1)
    for turn in range(RETRIES):
        watch.progress = max(watch.progress, 0.6 + 0.4 * turn / RETRIES)
        if not finished():
            start = annealer.leaders[turn % len(annealer.leaders)][1]
            annealer.run(start, scale() * 2.0 ** (2 - turn % 5), 3)
    return best


class _Annealer:
    """Sets up the kernel's arrays, and remembers the few best plans that came out."""

    def __init__(self, search: Search, best: Incumbent) -> None:
        self._search, self._best = search, best
        self._problem, self._transport = problem, transport = search.terrain.problem, search.terrain.transport
        self._options = buildable_options(problem, transport.capacity)
        self._unit_cost = np.where(transport.limit > 0, problem.unit_cost, 0) / transport.scale
        self._nearest = np.ascontiguousarray(np.argsort(transport.cost.T, axis=1, kind="stable"), np.uint32)
        self.leaders: list[tuple[float, Plan]] = []

    def run(self, start: Plan, scale: float, effort: int) -> None:
        """Anneal from these flows, at temperatures that suit a cost difference of `scale`."""
        self._offer(start)
        plan = self._loaded(start.flows)
        places = len(self._transport.demand)
        deliveries.anneal_deliveries(
            plan, 4 * scale / places, 0.03 ** (1 / STAGES), STAGES, effort * MOVES_PER_PLACE * (places + 10)
        )
        if plan.tally["best"][0] < math.inf:
            flows, kept = np.zeros(start.flows.shape), plan.kept[: plan.tally["kept"][0]]
            flows[kept["taker"], kept["place"]] = kept["amount"] / self._transport.scale
            self._offer(Plan(self._options.counts[np.arange(len(flows)), plan.kept_options], flows))

    def _offer(self, plan: Plan) -> None:
        problem = self._problem
        if not problem.single_source:  # with the routes settled, the flows are a linear programme again
            plan = Transport.over(problem, (plan.flows > 0) | (problem.route_cost == 0)).best_plan(plan.counts)
        cost = self._best.offer(plan)
        if not any((plan.counts == leader.counts).all() and known <= cost for known, leader in self.leaders):
            others = [leader for leader in self.leaders if (plan.counts != leader[1].counts).any()]
            self.leaders = sorted([*others, (cost, plan)], key=lambda leader: leader[0])[:3]

    def _loaded(self, flows: Floats) -> deliveries.Deliveries:
        problem, transport, options = self._problem, self._transport, self._options
        sites, places = flows.shape
        plan = deliveries.Deliveries(
            unit_cost=np.ascontiguousarray(self._unit_cost),
            toll=np.array(problem.route_cost, order="C"),
            limit=np.ascontiguousarray(transport.limit),
            flow=np.zeros(flows.shape),
            nearest=self._nearest,
            capacity=np.ascontiguousarray(options.capacity),
            plant_cost=np.ascontiguousarray(options.cost),
            plants=np.ascontiguousarray(options.counts.sum(axis=2)),
            sites=np.zeros(sites, deliveries.LOAD),
            customers=_lists(sites, places),
            suppliers=_lists(places, sites),
            tally=np.zeros(1, deliveries.TALLY),
            move=np.zeros(places + 3, deliveries.SHIFT),
            kept=np.empty(flows.size, deliveries.SHIFT),
            kept_options=np.zeros(sites, np.int64),
            dice=self._search.walker.chain.dice,
        )
        tally, cost = plan.tally[0], self._search.pool[0].cost or 1.0
        tally["best"], tally["whole"], tally["plants"] = math.inf, problem.single_source, plan.plants[:, 0].sum()
        tally["max_plants"] = self._search.terrain.sites.rules["max_plants"][0]
        tally["overload_price"], tally["plant_scale"] = (
            cost / transport.demand.sum(),
            0.01 * cost / self._search.terrain.open_sites,
        )
        if problem.single_source:
            amounts = (np.arange(sites)[:, None] == flows.argmax(axis=0)) * transport.demand
        else:
            amounts = np.rint(flows * transport.scale)
        for site, place in np.argwhere(amounts):
            deliveries.deliver(plan, site, place, amounts[site, place])
        return plan


def _lists(rows: int, items: int) -> deliveries.Lists:
    return deliveries.Lists(
        np.zeros((rows, items), np.uint32), np.zeros((rows, items), np.uint32), np.zeros(rows, np.int64)
    )
