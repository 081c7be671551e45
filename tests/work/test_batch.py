import json
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.live import free_port
from facloc import InputError, Scenario
from facloc.analysis.what_if.sweeps import grid, parse_axis
from facloc.solvers.progress import Progress
from facloc.store.database import Database
from facloc.store.results import Results
from facloc.work.batch import solve_batch
from tests.cli.test_solve import facloc
from tests.samples import DATA, SPAIN_OPTIMUM


def sweep(folder, case, solved, progress=None, scheduler=None, points=12):
    scenarios = grid(case, Scenario(chains=1), [parse_axis(f"freight=0.1:1.2:{points}")])
    solve_batch(Results(Database(folder)), case, scenarios, progress or Progress(), solved, scheduler)
    return [(solved[n].cost, solved[n].lower_bound, solved[n].plants, solved[n].flows) for n in sorted(solved)]


def test_a_second_sweep_solves_nothing(home, spain, monkeypatch):
    first = sweep(home, spain, {}, points=3)
    monkeypatch.setattr("facloc.solvers.solve.METHODS", {})
    assert sweep(home, spain, {}, points=3) == first


def test_cancelling_keeps_what_was_solved(home, spain):
    progress = Progress(threads=1)

    class Impatient(dict):
        def __setitem__(self, point, result):
            super().__setitem__(point, result)
            progress.cancel()

    assert len(sweep(home, spain, Impatient(), progress)) == 1


def test_a_cluster_gives_identical_numbers_though_a_worker_is_killed_halfway(tmp_path, spain):
    port, dask = free_port(), [sys.executable, "-m", "dask"]
    address, under_way = f"tcp://127.0.0.1:{port}", threading.Event()

    class Watched(dict):
        def __setitem__(self, point, result):
            super().__setitem__(point, result)
            if len(self) >= 4:
                under_way.set()

    solved = Watched()
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    commands = [
        ["scheduler", "--port", str(port), *loopback],
        *[["worker", address, "--nthreads", "1", "--no-nanny", *loopback]] * 2,
    ]
    processes = [
        subprocess.Popen([*dask, *words], cwd=DATA.parents[1], stderr=subprocess.DEVNULL) for words in commands
    ]
    try:
        from distributed import Client

        with Client(address, timeout=60, set_as_default=False) as client, ThreadPoolExecutor(1) as thread:
            client.wait_for_workers(2, timeout=60)
            remote = thread.submit(sweep, tmp_path / "remote", spain, solved, scheduler=address)
            assert under_way.wait(120)
            processes[-1].kill()
            assert len(solved) < 12
            assert remote.result(120) == sweep(tmp_path / "local", spain, {})
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_scheduler_that_is_not_there_is_named(home, spain, monkeypatch):
    monkeypatch.setattr("facloc.work.cluster.SECONDS_TO_CONNECT", 0.2)
    with pytest.raises(InputError, match="No Dask scheduler answers at tcp://127"):
        sweep(home, spain, {}, scheduler=f"tcp://127.0.0.1:{free_port()}")


def test_the_sweep_command_prints_a_result_and_a_scenario_for_each_point():
    words = ("sweep", DATA / "spain", "--vary", "freight=0.3:0.6:2", "--vary", "capture=0.1:1:2")
    points = json.loads(facloc(*words, "--json").stdout)
    assert [(p["scenario"]["freight"], p["scenario"]["capture"], p["status"]) for p in points] == [
        (0.3, 0.1, "optimal"),
        (0.3, 1, "infeasible"),
        (0.6, 0.1, "optimal"),
        (0.6, 1, "infeasible"),
    ]
    assert points[0]["cost"] == pytest.approx(SPAIN_OPTIMUM) and "15,562,505.78" in facloc(*words).stdout


def test_the_sweep_command_prints_a_count_of_any_size_as_a_whole_number():
    *_, plants, plan = facloc("sweep", "--vary", "capture=0.2:0.2:1", "--moves", 10).stdout.split()
    assert int(plants) > 100 and plan == "1"
