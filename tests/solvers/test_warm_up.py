import sys

from numba.core.dispatcher import Dispatcher

from benchmarks.instances import made_up_country
from facloc import Scenario, solve
from facloc.solvers.warm_up import warm_up


def compiled():
    modules = [module for name, module in sys.modules.items() if name.startswith("facloc.solvers")]
    found = {value for module in modules for value in vars(module).values() if isinstance(value, Dispatcher)}
    return {kernel: len(kernel.signatures) for kernel in found}


def test_no_solve_compiles_anything_after_the_warm_up(spain):
    warm_up()
    before = compiled()
    for choices in ({}, {"single_source": True}, {"method": "paper", "max_km": 300}, {"max_sites": 3, "capture": 1e-3}):
        solve(spain, Scenario(moves=5, **choices))
    solve(made_up_country(1, 40, links=True), Scenario(moves=5, max_km=200, close=["3"]))
    assert compiled() == before and sum(before.values()) > 10
