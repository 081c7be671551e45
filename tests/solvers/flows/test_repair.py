import numpy as np
import pytest

from facloc.solvers.flows.network import keep, undo
from facloc.solvers.flows.repair import repair
from facloc.solvers.flows.resizing import refill, resize
from facloc.solvers.flows.transport import Transport
from tests.samples import arc_table, linprog_freight, random_problem


@pytest.mark.xdist_group("repair")
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("hints", [2**21, 1])
def test_repaired_flows_match_linprog_after_long_runs_of_kept_undone_and_abandoned_changes(seed, hints, monkeypatch):
    monkeypatch.setattr("facloc.solvers.flows.transport.hint_columns", lambda *_: min(2 * hints, 16))
    rules = [(), ("route_capacity",), ("distance",), ("route_capacity", "distance")][seed % 4]
    problem = random_problem(seed, sites=9, places=14, rules=rules)
    transport, dice = Transport(problem, problem.arcs), np.random.default_rng(seed)
    net, counts = transport.wire(), problem.most.copy()
    refill(net, transport.supply(counts))
    for step in range(1000):
        trial, changed = counts.copy(), dice.choice(9, dice.integers(1, 4), replace=False)
        trial[changed] = dice.random((len(changed), 2)) < 0.35
        for site in changed:
            resize(net, site, transport.supply(trial)[site])
        ceiling = net.totals["saved_cost"][0] * dice.choice([0.9, 1.05, np.inf]) or np.inf
        cost = repair(net, ceiling)
        if step % 50 == 0:
            expected = linprog_freight(problem, problem.site_capacity(trial))
            if cost > ceiling:
                assert cost <= expected * (1 + 1e-6)
            elif np.isfinite(expected):
                flows = transport.flows(net)
                assert arc_table(problem)[flows.origin, flows.target] @ flows.amount == pytest.approx(
                    expected, rel=1e-6
                )
                assert cost == pytest.approx(expected, rel=1e-6)
                assert flows.received(14) == pytest.approx(problem.demand)
                assert (flows.sent(9) <= problem.site_capacity(trial) * (1 + 1e-9)).all()
            else:
                assert transport.flows(net).amount.sum() < problem.demand.sum() * (1 - 1e-9)
        if cost <= ceiling and dice.random() < 0.6:
            keep(net)
            counts = trial
        else:
            undo(net)
