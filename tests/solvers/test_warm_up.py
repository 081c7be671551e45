import os
import sys
from types import SimpleNamespace

import pytest
from numba.core.dispatcher import Dispatcher

from benchmarks.instances import made_up_country
from facloc import Scenario, load_case, solve
from facloc.model.build import build
from facloc.solvers import warm_up


def compiled():
    modules = [module for name, module in sys.modules.items() if name.startswith("facloc.solvers")]
    found = {value for module in modules for value in vars(module).values() if isinstance(value, Dispatcher)}
    return {kernel: len(kernel.signatures) for kernel in found if not kernel.targetoptions.get("no_cpython_wrapper")}


def test_no_solve_compiles_anything_after_the_warm_up(spain):
    warm_up.warm_up(also=warm_up.LATER)
    before = compiled()
    assert set(before) <= {kernel for part in warm_up.PARTS for kernel in part.kernels} and all(before.values())
    for choices in ({}, {"single_source": True}, {"method": "paper", "max_km": 300}, {"max_sites": 3, "capture": 1e-3}):
        solve(spain, Scenario(moves=5, **choices))
    solve(made_up_country(1, 40, links=True), Scenario(moves=5, max_km=200, close=["3"], reach=50, cover=0.8))
    assert compiled() == before


@pytest.mark.parametrize("choices", [{"single_source": True}, {"close": ["Monterrey"]}, {"reach": 99, "cover": 0.9}])
def test_other_rules_are_ready_before_the_clock_starts(choices):
    scenario = Scenario(**choices)
    assert warm_up.parts_for(build(load_case(), scenario).problem, scenario) == [warm_up.OTHER_RULES]


def test_another_process_gets_this_copy_from_any_folder_and_is_not_started_needlessly(tmp_path, monkeypatch):
    warm_up.warm_up()
    monkeypatch.setattr(warm_up, "usable_cores", lambda: 2)
    assert warm_up._compiler_for(warm_up.SWAPS_AND_BOUND) is None
    monkeypatch.setattr(warm_up.compiling, "is_compiled", lambda _: False)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [entry for entry in sys.path if entry.startswith((sys.prefix, sys.base_prefix))])
    assert warm_up._compiler_for(warm_up.SWAPS_AND_BOUND).wait() == 0
    monkeypatch.setattr(sys, "executable", os.fspath(tmp_path / "gone"))
    assert warm_up._compiler_for(warm_up.SWAPS_AND_BOUND) is None


@pytest.mark.parametrize(("is_compiled", "steps"), [(False, ["start", 10, "use", "use"]), (True, ["use", "use"])])
def test_beside_pages_it_yields_only_to_a_compiler_that_it_has_started(monkeypatch, is_compiled, steps):
    done, parts = [], [warm_up.Part(lambda: done.append("use"), (SimpleNamespace(signatures=[]),)) for _ in range(2)]

    def compiler_for(_):
        if is_compiled:
            return None
        done.append("start")
        return SimpleNamespace(wait=lambda: 0)

    monkeypatch.setattr(warm_up, "_compiler_for", compiler_for)
    monkeypatch.setattr(warm_up, "be_nice", done.append)
    warm_up._get_ready(parts, here=parts[0], niceness=10)
    assert done == steps
