import numpy as np
import pytest

from facloc.solvers.flows.transport import Transport
from facloc.solvers.flows.resizing import refill, resize
from facloc.solvers.flows.network import keep, undo
from facloc.solvers.flows.repair import repair
from tests.samples import linprog_freight, random_problem


@pytest.mark.xdist_group("repair")
@pytest.mark.parametrize("seed", range(16))
def test_repaired_flows_match_linprog_after_long_runs_of_kept_undone_and_abandoned_changes(seed):
    rules = [(), ("route_capacity",), ("distance",), ("route_capacity", "distance")][seed % 4]
    problem = random_problem(seed, sites=9, places=14, rules=rules)
    transport, dice = Transport.of(problem), np.random.default_rng(seed)
    net, counts = transport.wire(np.ones((9, 14), bool)), problem.most.copy()
    refill(net, transport.supply(counts))
    for step in range(1500):
        trial, changed = counts.copy(), dice.choice(9, dice.integers(1, 4), replace=False)
        trial[changed] = dice.random((len(changed), 2)) < 0.35
        for site in changed:
            resize(net, site, transport.supply(trial)[site])
        ceiling = net.totals["saved_cost"][0] * dice.choice([0.9, 1.05, np.inf]) or np.inf
        cost = repair(net, ceiling)
        if step % 50 == 0:
            expected = linprog_freight(problem, problem.supply(trial))
            if cost > ceiling:
                assert cost <= expected * (1 + 1e-6)
            elif np.isfinite(expected):
                flows = transport.flows(net)
                assert (problem.unit_cost[flows > 0] * flows[flows > 0]).sum() == pytest.approx(expected, rel=1e-6)
                assert cost == pytest.approx(expected, rel=1e-6)
                assert flows.sum(axis=0) == pytest.approx(problem.demand)
                assert (flows.sum(axis=1) <= problem.supply(trial) * (1 + 1e-9)).all()
            else:
                assert transport.flows(net).sum() < problem.demand.sum() * (1 - 1e-9)
        if cost <= ceiling and dice.random() < 0.6:
            keep(net)
            counts = trial
        else:
            undo(net)
