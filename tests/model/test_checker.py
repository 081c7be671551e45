from dataclasses import replace

import numpy as np
import pytest

from facloc import Scenario
from facloc.model.build import build
from facloc.model.checker import BrokenPlanError, broken_rules, verify
from facloc.model.problem import Plan
from tests.samples import line_case

PROBLEM = build(line_case(), Scenario()).problem
LARGE_AT_A = np.array([[0, 1], [0, 0], [0, 0]])
FROM_A = np.array([[6.0, 3, 1], [0, 0, 0], [0, 0, 0]])
PLAN = Plan(LARGE_AT_A, FROM_A)


def test_prices_the_plan_worked_out_by_hand():
    assert verify(PROBLEM, PLAN) == (100, 60, 0)


def test_charges_only_the_routes_used():
    assert verify(replace(PROBLEM, route_cost=np.full((3, 3), 7.0)), PLAN).total == 160 + 3 * 7


@pytest.mark.parametrize(
    ("rule", "change"),
    [
        ("forced and existing plants", {"least": np.array([[0, 0], [1, 0], [0, 0]])}),
        ("plants allowed at a site", {"most": np.zeros((3, 2), int)}),
        ("sites forced open", {"must_open": np.array([False, False, True])}),
        ("number of plants", {"max_plants": 0}),
        ("demand is met", {"demand": np.array([6, 3, 1.001])}),
        ("plant capacity", {"capacity": np.full((3, 2), 9.999)}),
        ("allowed deliveries", {"unit_cost": np.where(PROBLEM.unit_cost > 25, np.inf, 1)}),
        ("route capacity", {"route_capacity": np.full((3, 3), 5.9)}),
    ],
)
def test_names_the_one_rule_that_is_broken(rule, change):
    assert broken_rules(replace(PROBLEM, **change), PLAN) == [rule]


def test_refuses_a_split_place_under_single_sourcing():
    split = Plan(np.array([[0, 1], [1, 0], [0, 0]]), np.array([[6.0, 2, 1], [0, 1, 0], [0, 0, 0]]))
    assert broken_rules(PROBLEM, split) == []
    with pytest.raises(BrokenPlanError, match="one supplier"):
        verify(replace(PROBLEM, single_source=True), split)


@pytest.mark.parametrize("bad", [np.nan, -1.0])
def test_refuses_flows_that_are_no_amount(bad):
    flows = FROM_A.copy()
    flows[1, 1] = bad
    assert "flows are not negative" in broken_rules(PROBLEM, Plan(LARGE_AT_A, flows))
