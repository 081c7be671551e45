"""The public benchmark formats of capacitated facility location."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from facloc.errors import InputError
from facloc.model.arcs import ArcList
from facloc.model.arrays import Floats
from facloc.model.instance import Instance
from facloc.model.problem import Problem

Parts = tuple[Floats, Floats, Floats, Floats]
"""Demands, capacities, fixed costs, and the cost of each customer's whole demand by site."""

FORMAT_OF_SUFFIX = {".txt": "orlib", ".cfl": "klose", ".plc": "tbed"}


def format_of(path: Path) -> str | None:
    """By its ending. A list of places may end in .txt too, but has words other than "capacity" at its start."""
    if path.suffix.lower() == ".txt" and path.is_file():
        with path.open("rb") as file:
            if re.match(rb"[^\n]*[A-Za-z]{3}[^\n]*\n", file.read(4000).replace(b"\0", b"").replace(b"capacity", b"")):
                return None
    return None if path.is_dir() else FORMAT_OF_SUFFIX.get(path.suffix.lower())


def read_instance(path: Path, file_format: str, capacity: float | None = None) -> Instance:
    """Read a benchmark file. `capacity` replaces the word `capacity` in an OR-Library file."""
    if file_format not in _READERS:
        raise InputError(f"format cannot be “{file_format}”: choose from {', '.join(_READERS)}.")
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    text = content.decode(encoding, errors="replace")
    text = re.split("[\0\x1a]", text)[0]  # some published files have junk after an end-of-file mark
    if file_format != "klose":
        text = _with_capacity(text, capacity, path)
    try:
        demand, capacities, fixed, costs = parts = _READERS[file_format](text)
        if not all(np.isfinite(part).all() and (part >= 0).all() for part in parts):
            raise ValueError("it holds a negative or infinite number")
        if not (demand > 0).all():
            raise ValueError(f"customer {demand.argmin() + 1} has no demand")
    except ValueError as error:
        raise InputError(f"{path.name} is not in the {file_format} format: {error}.") from error
    return Instance.numbered(Problem.plain(demand, capacities, fixed, ArcList.from_tables(costs / demand)))


def _with_capacity(text: str, capacity: float | None, path: Path) -> str:
    if capacity is None:
        if "capacity" in text:
            raise InputError(f"{path.name} leaves the capacity open; give it with --capacity.")
        return text
    if not 0 < capacity < np.inf:
        raise InputError(f"capacity cannot be “{capacity:g}”: it should be a number above 0.")
    return text.replace("capacity", repr(capacity))


def _sizes(text: str) -> tuple[int, int, Floats]:
    """The two counts that open a file, and the numbers after them."""
    numbers = np.array(text.split(), dtype=np.float64)
    if len(numbers) < 2 or not all(count >= 1 and count.is_integer() for count in numbers[:2]):
        raise ValueError("it should start with the counts of sites and customers")
    first, second = int(numbers[0]), int(numbers[1])
    return first, second, numbers[2:]


def _split(numbers: Floats, *lengths: int) -> list[Floats]:
    if len(numbers) != sum(lengths):
        raise ValueError(f"its counts call for {sum(lengths):,} more numbers, and it has {len(numbers):,}")
    return np.split(numbers, np.cumsum(lengths)[:-1])


def _orlib(text: str) -> Parts:
    m, n, numbers = _sizes(text)
    sites, customers = _split(numbers, 2 * m, n * (m + 1))
    customers = customers.reshape(n, m + 1)
    return customers[:, 0].copy(), sites[0::2].copy(), sites[1::2].copy(), customers[:, 1:].T


def _holmberg(text: str) -> Parts:
    m, n, numbers = _sizes(text)
    sites, demand, costs = _split(numbers, 2 * m, n, m * n)
    return demand, sites[0::2].copy(), sites[1::2].copy(), costs.reshape(m, n)


def _tbed(text: str) -> Parts:
    n, m, numbers = _sizes(text)
    demand, capacity, fixed, costs = _split(numbers, n, m, m, m * n)
    return demand, capacity, fixed, costs.reshape(m, n) * demand


def _klose(text: str) -> Parts:
    depots = np.array([row[:3] for row in _section(text, "DEPOTS")], dtype=np.float64)
    demand = np.array([row[0] for row in _section(text, "CUSTOMERS")], dtype=np.float64)
    numbers = np.array([cell for row in _section(text, "MATRIX") for cell in row], dtype=np.float64)
    (costs,) = _split(numbers, len(depots) * len(demand))
    capacity, fixed, per_unit = depots.T.copy()
    return demand, capacity, fixed, costs.reshape(len(depots), -1) + np.outer(per_unit, demand)


def _section(text: str, name: str) -> list[list[str]]:
    found = re.search(rf"\[{name}\]([^[]*)", text)
    rows = [line.split() for line in found[1].splitlines() if line.strip()][1:] if found else []
    if not rows:
        raise ValueError(f"it has no [{name}] section")
    return rows


_READERS: dict[str, Callable[[str], Parts]] = {
    "orlib": _orlib,
    "klose": _klose,
    "tbed": _tbed,
    "holmberg": _holmberg,
}
