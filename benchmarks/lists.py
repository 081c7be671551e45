"""Reading long lists."""

import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.report import row, table
from benchmarks.towns import largest_towns
from facloc import load_case
from facloc.case.meaning.gazetteer import key
from facloc.case.names import fold


def _read(path: Path) -> tuple[int, float, float, float]:
    started = time.perf_counter()
    pd.read_csv(path)
    peer = time.perf_counter() - started
    places = load_case(path).rows("places")
    return places, time.perf_counter() - started - peer, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, peer


def lists(_: Path) -> None:
    """From a CSV file to a checked case, beside pandas, which only splits the cells."""
    towns = largest_towns("FR DE IT ES", 30_000)["places"][["name", "lat", "lon", "demand"]]
    orders = towns.iloc[np.random.default_rng(0).integers(0, len(towns), 300_000)]
    orders = orders.assign(order=range(len(orders))).rename(columns={"name": "customer", "demand": "quantity"})
    names = towns["name"].str.rpartition(" ")[0].rename("town")[:20_000]  # the smallest are not in the gazetteer
    names = names[~names.map(fold).str.replace(" ", "").duplicated() & names.map(key).str.len().between(1, 32)]
    files = {
        "Places with positions": [towns[:10_000], towns],
        "Names of towns": [names.to_frame()],
        "Order lines": [orders[:100_000], orders],
    }
    table("List", "Rows", "Places", "Time", "Memory", "`read_csv`")
    with tempfile.TemporaryDirectory() as folder:
        for name, sizes in files.items():
            for rows in sizes:
                rows.to_csv(path := Path(folder) / "list.csv", index=False)
                with ProcessPoolExecutor(1, mp_context=get_context("forkserver")) as pool:
                    places, seconds, memory, peer = pool.submit(_read, path).result()
                row(name, f"{len(rows):,}", f"{places:,}", f"{seconds:.1f} s", f"{memory:.0f} MB", f"{peer:.2f} s")
