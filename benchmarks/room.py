"""Many viewers on one real server, and the long jobs."""

import itertools
import statistics
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil

from benchmarks.dashboard import slide
from benchmarks.live import Server, chromium, new_page, settle
from benchmarks.report import row, table
from benchmarks.viewer import Viewer
from facloc import Scenario, load_case, solve
from facloc.analysis.comparison import Named
from facloc.analysis.study import Study
from facloc.analysis.sweeps import grid, parse_axis
from facloc.export.formats import FORMATS
from facloc.figures.slides.briefing import Briefing
from facloc.solvers.progress import Progress
from facloc.store.database import Database
from facloc.store.results import Results
from facloc.work.batch import solve_batch


def solves(server: Server) -> int:
    """How many the server has logged."""
    return (server.home / "server.log").read_text().count("Solved ")


def crowd(server: Server, viewers: int, query: str) -> list[str]:
    """What each of these viewers sees, when all open a link at once."""

    def visit(_: int) -> str:
        with Viewer(server.url) as viewer:
            return viewer.headline(query)

    with ThreadPoolExecutor(viewers) as threads:
        return list(threads.map(visit, range(viewers)))


def room(_: Path) -> None:
    """Twenty viewers on one link, and a cached page in a browser while three others keep the server busy."""
    with tempfile.TemporaryDirectory() as home, Server(Path(home)) as server, chromium() as browser:
        table("Measure", "Result")
        started, seen = time.perf_counter(), crowd(server, 20, "capture=0.15")
        row(
            "20 viewers, one new scenario",
            f"{solves(server)} solve, {len(set(seen))} plan, all served in {time.perf_counter() - started:.1f} s",
        )
        page = new_page(browser)
        page.goto(server.url)
        settle(page)

        def cached() -> float:
            return statistics.median(slide(page, key) for key in ["ArrowRight", "ArrowLeft"] * 4)

        slide(page, "ArrowRight"), slide(page, "ArrowLeft")
        idle, enough, before = cached(), threading.Event(), solves(server)

        def keep_solving(seed: int) -> None:
            with Viewer(server.url) as viewer:
                for step in itertools.takewhile(lambda _: not enough.is_set(), range(200)):
                    viewer.headline(f"freight={2 + step / 100}&seed={seed}")

        with ThreadPoolExecutor(2) as threads, Viewer(server.url) as sweeper:
            sweeper.headline("capture=0.3", "sensitivity")
            solvers = [threads.submit(keep_solving, seed) for seed in (1, 2)]
            try:
                busy = cached()
            finally:
                enough.set()
            for solver in solvers:
                solver.result()
        row("Cached page, idle server", f"{idle:.2f} s")
        row(
            "Cached page, while two solve and a third sweeps",
            f"{busy:.2f} s ({busy / idle:.1f} times; {solves(server) - before} solves meanwhile)",
        )


def memory(_: Path) -> None:
    """The server's resident memory over 500 different scenarios, each with a short search."""
    with tempfile.TemporaryDirectory() as home, Server(Path(home)) as server, Viewer(server.url) as viewer:
        table("Scenarios", "Memory")
        for number in range(1, 501):
            viewer.headline(f"freight={1 + number / 500}&sea={1 + number / 100}&moves=10&cooling=0.5&chains=1")
            if number in (1, 100, 200, 300, 400, 500):
                row(number, f"{psutil.Process(server.process.pid).memory_info().rss / 1e6:.0f} MB")


def jobs(_: Path) -> None:
    """A sweep and each export, for Mexico."""
    case = load_case()
    study = Study(case, Scenario(), solve(case))
    table("Job", "Time")
    with tempfile.TemporaryDirectory() as home:
        progress = Progress()
        solve_batch(
            Results(Database(Path(home))), case, grid(case, Scenario(), [parse_axis("freight=0.5:3:11")]), progress, {}
        )
        row("11-point sweep", f"{progress.seconds:.1f} s")
    for label, make in FORMATS.values():
        progress = Progress()
        make(Briefing(Named("10% capture", study)))
        row(label, f"{progress.seconds:.2f} s")
