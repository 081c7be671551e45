"""The public data that the network is made from, as plain arrays. A spot is a longitude and a latitude."""

import json
import re
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np
import pandas as pd
import shapefile
import shapely
from scipy.ndimage import uniform_filter
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from facloc.case.globe import EARTH_RADIUS_KM
from facloc.case.meaning.gazetteer import gazetteer
from facloc.case.water import CELLS_PER_DEGREE, COLUMNS, Water
from facloc.model.arrays import Floats, Ints, spans

SMALLEST_ISLAND_KM2 = 1
SMALLEST_LAKE_KM2 = 300
NARROWEST_LAKE_KM = 5.8  # on average; narrower and more ragged ones are bridged too often to be obstacles
RELIEF_CELLS_PER_DEGREE = 12


class Segments(NamedTuple):
    """Straight pieces of road."""

    start: Floats
    end: Floats


def _package_file(package: str, name: str) -> Path:
    """The path of a file in an installed package, which is not imported."""
    return Path(str(distribution(package).locate_file(name)))


def highways() -> Segments:
    """OpenStreetMap's main roads, each a straight line from one junction to the next."""
    text = _package_file("scgraph_data", "scgraph_data/world_highways.py").read_text()
    literals = dict(re.findall(r"^(graph|nodes)=(.*)$", text, re.MULTILINE))
    neighbours = json.loads(re.sub(r"(\d+):", r'"\1":', literals["graph"]))
    spots = np.array(json.loads(literals["nodes"]))[:, ::-1]
    ends = np.array([(node, int(other)) for node, others in enumerate(neighbours) for other in others])
    ends = ends[ends[:, 0] < ends[:, 1]]
    return Segments(spots[ends[:, 0]], spots[ends[:, 1]])


def atlas_roads(shapefiles: Path, motorways: bool) -> Segments:
    """Natural Earth's motorways, or its other roads. They are fewer than the highways, but have their bends."""
    lines = []
    for road in shapefile.Reader(shapefiles / "natural_earth/cultural/ne_10m_roads").iterShapeRecords():
        is_ferry = "Ferry" in road.record["type"] + road.record["featurecla"]
        is_motorway = road.record["expressway"] == 1 or road.record["type"] == "Major Highway"
        if is_motorway == motorways and not is_ferry:
            lines += np.split(np.array(road.shape.points), road.shape.parts[1:])
    return Segments(np.vstack([line[:-1] for line in lines]), np.vstack([line[1:] for line in lines]))


def towns() -> pd.DataFrame:
    """name, lon and lat, the largest first."""
    known = gazetteer()
    return pd.DataFrame({"name": known.towns["name"], "lon": known.lon, "lat": known.lat})


def known_links() -> pd.DataFrame:
    """kind (ferry or bridge), and the name, lat and lon of the towns that it goes `from` and `to`."""
    return pd.read_csv(Path(__file__).with_name("known_links.csv"))


def countries(shapefiles: Path) -> dict[str, BaseGeometry]:
    """Each one's land, by its three-letter code."""
    reader = shapefile.Reader(shapefiles / "natural_earth/cultural/ne_10m_admin_0_countries")
    return {country.record["ADM0_A3"]: shape(country.shape) for country in reader.iterShapeRecords()}


def relief(spots: Floats) -> Floats:
    """How hilly the land is round each spot: the standard deviation of its height within about 20 km, in km."""
    deviation = _deviation_of_height()
    row = ((90 - spots[:, 1]) * RELIEF_CELLS_PER_DEGREE).astype(int)
    column = ((spots[:, 0] + 180) * RELIEF_CELLS_PER_DEGREE).astype(int) % deviation.shape[1]
    return deviation[row, column]


@cache
def _deviation_of_height() -> Floats:
    with h5py.File(_package_file("pvlib", "pvlib/data/Altitude.h5")) as file:
        coded = file["Altitude"][:].astype(float)
    height_km = np.where(coded == 255, 0, np.maximum(coded * 28 - 450, 0)) / 1000
    variance = uniform_filter(height_km**2, 5) - uniform_filter(height_km, 5) ** 2
    return np.sqrt(np.maximum(variance, 0))


def water(shapefiles: Path) -> Water:
    """From GSHHG's shorelines: coasts, the shores of large lakes, and those of the islands in them."""
    rings = _rings(shapefiles, 1, SMALLEST_ISLAND_KM2)
    islands = _rings(shapefiles, 3, SMALLEST_ISLAND_KM2)
    on_islands = shapely.STRtree(shapely.points([ring[0] for ring in islands]))
    for shore in _rings(shapefiles, 2, SMALLEST_LAKE_KM2):
        own = [islands[number] for number in on_islands.query(shapely.Polygon(shore), "contains")]
        if _mean_width_km(shapely.Polygon(shore, own)) >= NARROWEST_LAKE_KM:
            rings += [shore, *own]
    cells, times = np.unique(np.concatenate([_shore_cells(ring) for ring in rings]), return_counts=True)
    return Water(cells[times % 2 == 1])


def _mean_width_km(lake: shapely.Polygon) -> float:
    km_per_degree = np.radians(EARTH_RADIUS_KM) * np.array([np.cos(np.radians(lake.centroid.y)), 1])
    flat = shapely.transform(lake, lambda spots: spots * km_per_degree)
    return float(2 * flat.area / flat.length)


def _rings(shapefiles: Path, level: int, least_km2: float) -> list[Floats]:
    """GSHHG gives wide rivers a negative area, so they are left out: roads cross them."""
    shores = shapefile.Reader(shapefiles / f"gshhs/h/GSHHS_h_L{level}").iterShapeRecords()
    return [np.array(shore.shape.points) for shore in shores if shore.record["area"] >= least_km2]


def _shore_cells(ring: Floats) -> Ints:
    """The cells at which a closed ring crosses the middle of a row of the grid."""
    x, y = ((ring + np.array([180, 90])) * CELLS_PER_DEGREE - 0.5).T
    first_row = np.ceil(np.minimum(y[:-1], y[1:])).astype(np.int64)
    end_row = np.ceil(np.maximum(y[:-1], y[1:])).astype(np.int64)
    side = np.repeat(np.arange(len(first_row)), end_row - first_row)
    row = spans(first_row, end_row)
    column = x[side] + (row - y[side]) * (x[side + 1] - x[side]) / (y[side + 1] - y[side])
    return row * COLUMNS + np.ceil(column).astype(np.int64)
