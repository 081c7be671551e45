import numpy as np
import pytest

from facloc.model.arcs import ArcList
from facloc.model.problem import Problem
from facloc.solvers.annealing.chain import ENDLESS, Mix
from facloc.solvers.annealing.swaps.chain import SwapArrays, SwapChain
from facloc.solvers.flows.two_cheapest import TwoCheapest, price_every_swap
from facloc.solvers.preparing.shortlist import list_all
from facloc.solvers.progress import Progress


@pytest.mark.parametrize("open_sites", [0, 1, 3])
@pytest.mark.parametrize("missing", [0, 0.5])
def test_every_swap_costs_what_the_plan_after_it_does(open_sites, missing):
    dice, unserved = np.random.default_rng(open_sites), 7.0
    table = np.where(dice.random((6, 9)) < missing, np.inf, dice.random((6, 9)))
    demand, opening, slots = dice.random(9), dice.random(6), np.sort(dice.permutation(6)[:open_sites]).tolist()
    after = np.empty((7, open_sites + 1))
    price_every_swap(
        TwoCheapest.over(ArcList.from_tables(table), demand, unserved, opening), np.isin(range(6), slots), after
    )
    for coming in sorted(set(range(7)) - set(slots)):
        for going in range(open_sites + 1):
            sites = sorted({*slots, coming} - {6, *slots[going : going + 1]})
            cost = opening[sites].sum() + table[sites].min(axis=0, initial=unserved) @ demand
            assert after[coming, going] == pytest.approx(cost)


@pytest.mark.parametrize("reaching_all", [6, 0, 12])
def test_each_place_knows_its_two_cheapest_sites_after_any_openings_and_closings(reaching_all):
    dice = np.random.default_rng(reaching_all)
    table = dice.random((12, 20))
    table[reaching_all:][dice.random((12 - reaching_all, 20)) < 0.4] = np.inf
    arrays = SwapArrays(
        list_all(Problem.plain(np.ones(20), np.full(12, 20.0), np.ones(12), ArcList.from_tables(table)))
    )
    chain = SwapChain(arrays, 0, 0)
    chain.go_to(arrays.problem.most)
    plan, seen = chain._chain.plan, set()
    for _ in range(200):
        chain.hold(2.0, Mix(0.5), 1, ENDLESS, Progress())
        seen.add(plan.is_open.tobytes())
        by_slot = np.full((13, 20), arrays.unserved)
        by_slot[plan.slot_of[plan.is_open]] = np.minimum(table[plan.is_open], arrays.unserved)
        for cost, slot, right in zip(("first", "second"), ("nearest", "runner_up"), np.sort(by_slot, 0), strict=False):
            assert plan.places[cost].tolist() == by_slot[plan.places[slot], range(20)].tolist() == right.tolist()
    assert len(seen) > 30
