"""facloc is imported in the fixtures, since the process that starts the workers reads this file too, and they wait."""

import gc
import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, is_hypothesis_test, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
os.environ["FACLOC_SOLVE_AHEAD"] = "0"  # or every page would keep a core busy
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin, on the core of the other worker
# Or each test's database would wait for the disk at every commit. A container's shared memory is often too small.
if os.access("/dev/shm", os.W_OK) and shutil.disk_usage("/dev/shm").free > 1e9:
    os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", "/dev/shm")

TESTS = Path(__file__).parent
# One worker runs the whole of each of these folders, whose tests share a browser, plans or the gazetteer. They are
# long, so they go first. Any other file goes whole to whichever worker is free, and its fixtures are made once.
KEPT_TOGETHER = ("browser", "ui", "case")
# Then come the longest files, so that neither worker is left with one at the end while the other waits.
FIRST = (*KEPT_TOGETHER, "tests.test_server", "work.test_batch", "solvers.test_kinds", "annealing.test_anneal")

# What `--quick` leaves out, by how a path starts.
SLOW = (
    *("browser/", "ui/", "work/", "router/", "test_"),  # pages and servers
    *("case/placing/", "model/roads/", "analysis/test_ground"),  # the large bundled data
    *("store/test_backup", "store/test_faults", "store/test_release", "case/test_far_cells"),  # other processes
    *("solvers/test_warm_up", "solvers/mip/test_highs"),
    *("solvers/test_kinds", "solvers/annealing/test_anneal", "solvers/annealing/test_regions"),  # long searches
)


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="One case of each test, without the slow folders or fuzzing.")
    parser.addoption("--record-optima", action="store_true", help="Keep the textbook optima that had to be solved.")


def pytest_ignore_collect(collection_path, config):
    if config.getoption("quick") and collection_path.is_relative_to(TESTS):
        return collection_path.relative_to(TESTS).as_posix().startswith(SLOW) or None
    return None


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Imports make many objects and no garbage, and every full collection would go through them all again."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.set_threshold(100_000)
        gc.enable()


@pytest.hookimpl(tryfirst=True)  # xdist reads the groups in the same hook
def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        first_cases = {}
        for item in items:
            if not is_hypothesis_test(item.function):
                first_cases.setdefault((item.path, item.originalname), item)
        items[:] = first_cases.values()
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(group_of(item)))
    turns = {group: turn for turn, group in enumerate(FIRST)}
    items.sort(key=lambda item: turns.get(group_of(item), len(turns)))


def group_of(item):
    folder = item.path.relative_to(TESTS).parts[0]
    return folder if folder in KEPT_TOGETHER else f"{item.path.parent.name}.{item.path.stem}"


@pytest.fixture(scope="session", autouse=True)
def no_search_for_components():
    """Each test of a page would otherwise search every installed package for components, of which facloc uses none."""
    from streamlit.components.v2 import manifest_scanner

    manifest_scanner.scan_component_manifests = lambda *_, **__: []


@pytest.fixture(scope="session", autouse=True)
def no_polling_of_pages():
    """AppTest would ask a thousand times a second whether a page has run, and take the GIL from it each time."""
    from streamlit.testing.v1 import local_script_runner

    poll = local_script_runner.require_widgets_deltas

    def wait(runner, timeout):
        runner._script_thread.join(timeout)
        poll(runner, 0.1)  # which stops a page that is still running, and says so

    local_script_runner.require_widgets_deltas = wait


@pytest.fixture(scope="session", autouse=True)
def coarse_pictures():
    """Slides get maps with a sixth of the pixels. Those from the real server are as users get them."""
    from facloc.export import map_picture

    map_picture.OVERSIZE = 2


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the user's own data folder, or finds that another has turned sign-in on."""
    monkeypatch.setattr("facloc.ui.frame.access._has_had_sign_in", False)
    monkeypatch.setenv("FACLOC_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def spain():
    from facloc import load_case
    from tests.samples import DATA

    return load_case(DATA / "spain")


@pytest.fixture(scope="session")
def mexico():
    from facloc import load_case
    from tests.samples import study_of

    return study_of(load_case(), moves=200)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Shared by the group "browser", since starting one takes seconds. The test of a new server is first to use it."""
    from benchmarks.live import Server

    with Server(tmp_path_factory.mktemp("home")) as running:
        yield running
