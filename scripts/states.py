"""`python -m scripts.states FILE` builds `data/states.parquet` from Natural Earth's 1:10m states and provinces."""

import sys
from collections import defaultdict

import numpy as np
import pandas as pd
import shapefile
import shapely
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from facloc.paths import DATA_FOLDER

MOST_STATES = 90  # a country with more is drawn by the regions that group them
DETAIL = 0.015  # degrees


def inner_borders(states: list[tuple[str, BaseGeometry]]) -> BaseGeometry:
    """The lines between states, or between their regions, without the coast and the country's own border."""
    groups: dict[object, list[BaseGeometry]] = defaultdict(list)
    for number, (region, land) in enumerate(states):
        groups[region if region and len(states) > MOST_STATES else number].append(land)
    lands = np.array([shapely.union_all(parts) for parts in groups.values()], object)
    one, other = shapely.STRtree(lands).query(lands, "intersects")
    shared = shapely.intersection(
        shapely.boundary(lands[one[one < other]]), shapely.boundary(lands[other[one < other]])
    )
    lines = [part for part in shapely.get_parts(shapely.get_parts(shared)) if part.length]
    return shapely.line_merge(shapely.MultiLineString(lines)).simplify(DETAIL)


def build(path: str) -> None:
    """A row for each point of each line, in thousandths of a degree."""
    countries: dict[str, list[tuple[str, BaseGeometry]]] = defaultdict(list)
    for state in shapefile.Reader(path).iterShapeRecords():
        countries[state.record["adm0_a3"]].append((state.record["region"], shape(state.shape).buffer(0)))
    lines = shapely.get_parts([inner_borders(states) for states in countries.values()])
    points, line = shapely.get_coordinates(lines[shapely.length(lines) > 0], return_index=True)
    table = pd.DataFrame({"line": line, "lon": 1000 * points[:, 0], "lat": 1000 * points[:, 1]}).round().astype("int32")
    options = {"use_dictionary": False, "column_encoding": "DELTA_BINARY_PACKED", "compression": "zstd"}
    table.to_parquet(DATA_FOLDER / "states.parquet", index=False, **options)


if __name__ == "__main__":
    build(sys.argv[1])
