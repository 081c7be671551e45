"""Benders decomposition: HiGHS chooses plants, and the prices of their flows correct its idea of freight."""

from dataclasses import replace

import numpy as np

from facloc.model.problem import Floats, Ints, Problem
from facloc.model.result import PROOF_GAP
from facloc.model.scenario import Scenario
from facloc.solvers.flows import Transport
from facloc.solvers.formulation import add_plants, money_unit
from facloc.solvers.incumbent import Incumbent
from facloc.solvers.kernels.capacity import refill
from facloc.solvers.mip import Highs, Model
from facloc.solvers.refusals import refuse_whole_deliveries
from facloc.solvers.watch import Found, Watch


def benders(problem: Problem, scenario: Scenario, watch: Watch) -> Found:
    """Alternate between the master problem and the flows until the bounds meet or time runs out."""
    refuse_whole_deliveries(problem, "benders")
    transport, master, money = Transport.of(problem), Model(), money_unit(problem)
    # With free deliveries and a unit price on unmet demand, the "freight" is the shortage.
    shortage = replace(transport, cost=np.zeros(transport.cost.shape))
    plants, freight = add_plants(master, problem, money), master.variables(1, 0, np.inf)
    best, tried = Incumbent(problem, watch), set[bytes]()
    fresh = [problem.most]
    with Highs() as highs:
        while fresh and not best.proven and not watch.over:
            for counts in fresh:
                tried.add(counts.tobytes())
                plan = transport.best_plan(counts)
                best.offer(plan)
                if plan.flows.sum() < problem.demand.sum() * (1 - 1e-9):
                    level, slopes = _cut(shortage, counts)
                    unit = transport.demand.mean()
                    master.rows(1, (0, plants, slopes / unit), at_least=level / unit)
                else:
                    level, slopes = _cut(transport, counts)
                    master.rows(1, (0, freight, 1), (0, plants, slopes / money), at_least=level / money)
            proposed = {}
            for bound, values, _ in highs.solve(master, watch, mip_rel_gap=PROOF_GAP / 10, mip_abs_gap=0.0):
                best.offer(None, bound * money)
                if values is not None:
                    counts = np.rint(values[plants]).astype(np.int64)
                    proposed[counts.tobytes()] = counts
            fresh = [counts for key, counts in proposed.items() if key not in tried]
    return best.found


def _cut(transport: Transport, counts: Ints) -> tuple[float, Floats]:
    """Freight ≥ level - Σ slopes × plants for any plants, with equality for these."""
    supply = transport.supply(counts)
    net = transport.wire(np.broadcast_to(supply[:, None] > 0, transport.cost.shape))
    refill(net, supply)
    price = net.sites["price"] - net.sites["price"][-1]
    used = net.arcs[net.arcs["flow"] > 0]
    worth = np.zeros(len(transport.demand))
    np.maximum.at(worth, used["place"], used["cost"] + price[used["site"]])
    gain, is_open = np.maximum(worth - transport.cost, 0), supply > 0
    # An open site's capacity is worth its price. A closed one could earn at most its best deliveries.
    order = np.argsort(-gain, axis=1)
    gains, limits = (np.take_along_axis(table, order, axis=1) for table in (gain, transport.limit))
    before = np.cumsum(limits, axis=1) - limits
    slopes = np.column_stack(
        [(gains * np.clip(size[:, None] - before, 0, limits)).sum(axis=1) for size in transport.capacity.T]
    )
    slopes[is_open] = price[:-1][is_open, None] * transport.capacity[is_open]
    on_full_routes = transport.limit[is_open] * np.maximum(gain[is_open] - price[:-1][is_open, None], 0)
    return float(worth @ transport.demand - on_full_routes.sum()), slopes
