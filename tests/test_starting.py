"""What a new process loads, and what it leaves on disk. One process tells it all, since each takes seconds to start."""

import gc
import json
import subprocess
import sys

import pytest

from facloc.garbage import no_collection
from facloc.paths import APP_FOLDER

PROGRAM = """
import gc, json, sys
import facloc
collects = gc.isenabled()
import facloc.cli.main
from facloc.model.build import build
from facloc.model.roads import network
from facloc.solvers import warm_up

build(facloc.load_case("data/templates/best_sites"), facloc.Scenario(max_sites=2))
roads = any(read.cache_info().misses for read in (network.network, network.world_crossings))
facloc.solve(facloc.load_case(), facloc.Scenario(moves=5))
later = any(kernel.signatures for part in warm_up.LATER for kernel in part.kernels)
streamlit = "streamlit" in sys.modules
print(json.dumps(dict(collects=collects, roads=roads, first=warm_up.is_ready(), later=later, streamlit=streamlit)))
"""


@pytest.fixture(scope="module")
def loaded():
    return json.loads(subprocess.check_output([sys.executable, "-c", PROGRAM], cwd=APP_FOLDER))


def test_importing_facloc_does_not_load_streamlit(loaded):
    assert not loaded["streamlit"]


def test_a_case_in_straight_lines_does_not_read_the_network(loaded):
    assert not loaded["roads"]


def test_mexico_needs_the_first_parts_of_the_solver_and_no_other(loaded):
    assert loaded["first"] and not loaded["later"]


def test_the_garbage_collector_is_left_as_it_was_found(loaded):
    assert loaded["collects"]
    with pytest.raises(ImportError), no_collection():
        with no_collection():
            pass
        assert not gc.isenabled()
        raise ImportError
    assert gc.isenabled()
