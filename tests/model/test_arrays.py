import numpy as np
import pytest

from facloc.model.arrays import typical


@pytest.mark.parametrize("period", range(2, 40))
def test_a_typical_cost_is_not_misled_by_a_pattern(period):
    costs = np.full(10_000, 7.0)
    costs[:: period + 1] = 1e15
    assert typical(costs) == 7


def test_a_typical_cost_is_found_however_rare_costs_are():
    costs = np.r_[np.zeros(100_000), 3.0, np.full(100_000, np.inf)]
    assert (typical(costs), typical(costs[:100]), typical(costs[:0])) == (3, 0, 0)
