"""Writes the files that `facloc.model.roads` reads. Near nodes get near numbers, so that differences pack well."""

import numpy as np
import pandas as pd

from facloc.case.water import FOLDER, Water
from facloc.model.arrays import Floats, Ints
from facloc.model.roads.network import STORED_METRES, STORED_PER_DEGREE
from scripts.roads.crossings import Crossing, landmasses
from scripts.roads.hierarchy import contracted
from scripts.roads.overland import Overland
from scripts.tables import write_table


def write_water(water: Water) -> None:
    """The lengths of the runs of water and of land."""
    _write("water", pd.DataFrame({"run": np.diff(water.shores, prepend=0)}))


def write_network(land: Overland, roads: pd.DataFrame, crossings: list[Crossing]) -> None:
    """Without the landmasses that have neither a town nor a crossing."""
    sailed = pd.DataFrame(crossings)
    landmass = landmasses(len(land.spots), roads)
    kept = np.flatnonzero(np.isin(landmass, landmass[np.r_[land.town_node, sailed["a"], sailed["b"]]]))
    kept = kept[_z_order(land.spots[kept])]
    number = np.full(len(land.spots), -1)
    number[kept] = np.arange(len(kept))

    roads = roads[(number[roads["a"]] >= 0) & (roads["a"] != roads["b"])]
    length = np.maximum(np.round(roads["length"].to_numpy() * 1000 / STORED_METRES), 1).astype(np.int64)
    level, edges = contracted(len(kept), number[roads["a"]], number[roads["b"]], length)
    edges = edges.sort_values(["low", "high"])
    steps = np.diff(np.round(land.spots[kept] * STORED_PER_DEGREE).astype(np.int64), axis=0, prepend=0)
    nodes = {
        "lon_step": steps[:, 0],
        "lat_step": steps[:, 1],
        "level": level,
        "landmass": pd.factorize(landmass[kept])[0],
        "country": pd.factorize(land.country[kept])[0],
        "winding": np.round(land.winding.of("minor", land.spots[kept]) * 50).astype(np.int64) * 2,
        "edges": np.bincount(edges["low"], minlength=len(kept)),
    }
    _write("nodes", pd.DataFrame(nodes))
    _write("edges", edges[["length", "is_road"]].assign(upper_step=edges["high"] - edges["low"]))
    course = {axis: [path[:, at].round(3) for path in sailed["path"]] for at, axis in enumerate(("lon", "lat"))}
    sailed = sailed.assign(a=number[sailed["a"]], b=number[sailed["b"]], **course)
    _write("crossings", sailed.drop(columns="path").round(1))


def _z_order(spots: Floats) -> Ints:
    """The order of a curve that fills each quarter of the map before the next."""
    x, y = ((spots + np.array([180, 90])) * 100).astype(np.int64).T
    position = sum(((x >> bit & 1) << 2 * bit) | ((y >> bit & 1) << 2 * bit + 1) for bit in range(16))
    return np.argsort(position, kind="stable")


def _write(name: str, table: pd.DataFrame) -> None:
    write_table(FOLDER / f"{name}.parquet", table)
