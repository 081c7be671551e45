"""Benders decomposition: HiGHS chooses plants, and the prices of their flows correct its idea of freight."""

import numpy as np

from facloc.model.arcs import ArcList
from facloc.model.arrays import Floats, Ints
from facloc.model.problem import Problem
from facloc.model.result import PROOF_GAP
from facloc.model.scenario import Scenario
from facloc.solvers.classical.refusals import refuse_whole_deliveries
from facloc.solvers.flows.cheapest import cheapest_flows
from facloc.solvers.flows.transport import Transport
from facloc.solvers.incumbent import Found, Incumbent
from facloc.solvers.mip.highs import Highs
from facloc.solvers.mip.model import Model
from facloc.solvers.mip.plants import Plants
from facloc.solvers.mip.units import Units
from facloc.solvers.preparing.limits import useful_most
from facloc.solvers.progress import Progress


def benders(problem: Problem, scenario: Scenario, progress: Progress) -> Found:
    """Alternate between the master problem and the flows until the bounds meet or time runs out."""
    refuse_whole_deliveries(problem, "benders")
    arcs, best = problem.arcs.leaving(np.arange(len(problem.most))), Incumbent(problem, progress)
    cuts: dict[bytes, tuple[bool, float, Floats]] = {}
    fresh = [useful_most(problem)]
    with Highs() as highs:
        while fresh and not best.proven and not progress.over:
            for counts in fresh:
                best.offer(plan := cheapest_flows(problem, counts).plan)
                short = plan.flows.amount.sum() < problem.demand.sum() * (1 - 1e-9)
                # With free deliveries and a unit price on unmet demand, the "freight" is the shortage.
                cuts[counts.tobytes()] = short, *_cut(problem, arcs.but(cost=0) if short else arcs, counts)
            master, units, proposed = Model(), Units(problem, best.cost), {}
            plants, freight = Plants(master, problem, units), master.variables(1, 0, np.inf)
            for short, level, slopes in cuts.values():
                if short:
                    master.rows(1, (0, plants.counts, slopes / level), at_least=1)
                else:  # one with prohibitive costs in it is scaled down, which only weakens it
                    unit = max(units.money, level / 1e8)
                    master.rows(
                        1, (0, freight, 1), (0, plants.counts, np.minimum(slopes, level) / unit), at_least=level / unit
                    )
            for bound, values, _ in highs.solve(master, progress, mip_rel_gap=PROOF_GAP / 10, mip_abs_gap=0.0):
                if best.cost >= 1e3 * units.money:
                    best.offer(None, (bound - 1e-6) * units.money + plants.offset)
                if values is not None:
                    counts = np.rint(values[plants.counts]).astype(np.int64)
                    proposed[counts.tobytes()] = counts
            fresh = [counts for key, counts in proposed.items() if key not in cuts]
    return best.found


def _cut(problem: Problem, arcs: ArcList, counts: Ints) -> tuple[float, Floats]:
    """Freight ≥ level - Σ slopes × plants for any plants, with equality for these."""
    transport = Transport(problem, arcs)
    price, worth = (scaled * transport.scale for scaled in transport.prices(transport.solved(counts)))
    gain = arcs.table(np.maximum(worth[arcs.target] - arcs.cost, 0), 0)
    limit = arcs.table(np.minimum(arcs.capacity, problem.demand[arcs.target]), 0)
    capacity, is_open = np.minimum(problem.capacity, problem.demand.sum()), np.isfinite(price)
    # An open site's capacity is worth its price. A closed one could earn at most its best deliveries.
    order = np.argsort(-gain, axis=1)
    gains, limits = (np.take_along_axis(table, order, axis=1) for table in (gain, limit))
    before = np.cumsum(limits, axis=1) - limits
    slopes = np.column_stack([(gains * np.clip(size[:, None] - before, 0, limits)).sum(axis=1) for size in capacity.T])
    slopes[is_open] = price[is_open, None] * capacity[is_open]
    on_full_routes = limit[is_open] * np.maximum(gain[is_open] - price[is_open, None], 0)
    return float(worth @ problem.demand - on_full_routes.sum()), slopes
