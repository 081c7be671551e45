"""Where things are drawn, the land or the plane under them, and the part of it that each site's zone covers."""

import gzip
import json
import math
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from facloc.analysis.study import Study
from facloc.analysis.supply import main_suppliers
from facloc.case.case import Case
from facloc.case.points import points_of
from facloc.model.arrays import Floats
from facloc.paths import DATA_FOLDER


class Outline(NamedTuple):
    """The land around a case, in degrees."""

    home: BaseGeometry  # the countries that hold the places
    abroad: BaseGeometry
    borders: BaseGeometry


NO_LAND = Outline(*[shapely.GeometryCollection()] * 3)


def has_map(case: Case) -> bool:
    """Whether everything has a position."""
    return bool(points_of(case).is_placed.all())


@lru_cache(maxsize=8)
def _plane(case: Case) -> tuple[Floats, float, float]:
    """A plane is drawn as a degree or so around latitude 0, where a map bends nothing.

    Returns its middle, the degrees for each kilometre, and the kilometres between the lines of its grid.
    """
    spots = points_of(case).spots
    span = float(np.ptp(spots, axis=0).max()) or 1.0
    step = next(step for first in (1, 2, 5, 10) if (step := first * 10 ** math.floor(math.log10(span / 8))) >= span / 8)
    return np.round((spots.min(axis=0) + spots.max(axis=0)) / 2 / step) * step, 1 / span, step


def grid_km(case: Case) -> float | None:
    """The width of the squares that a plane is drawn with; None on the globe."""
    return _plane(case)[2] if points_of(case).surface == "plane" else None


def drawn_spots(case: Case) -> Floats:
    """By point, in degrees."""
    points = points_of(case)
    return points.spots if points.surface == "globe" else (points.spots - _plane(case)[0]) * _plane(case)[1]


def _grid(case: Case) -> Outline:
    spots, step = drawn_spots(case), _plane(case)[1] * _plane(case)[2]
    (west, south), (east, north) = np.ceil(spots.min(axis=0) / step - 1.01), np.floor(spots.max(axis=0) / step + 1.01)
    lines = [[(x, south), (x, north)] for x in np.arange(west, east + 1)]
    lines += [[(west, y), (east, y)] for y in np.arange(south, north + 1)]
    sheet = shapely.box(*np.multiply((west, south, east, north), step))
    return NO_LAND._replace(
        home=shapely.GeometryCollection([sheet]), borders=shapely.multilinestrings(np.multiply(lines, step))
    )


@cache
def _countries() -> list[BaseGeometry]:
    features = json.loads(gzip.decompress((DATA_FOLDER / "outline.geojson.gz").read_bytes()))["features"]
    return [shape(feature["geometry"]) for feature in features]


@cache
def _state_lines() -> Any:
    points = pd.read_parquet(DATA_FOLDER / "states.parquet")
    return shapely.linestrings(points[["lon", "lat"]].to_numpy() / 1000, indices=points["line"].to_numpy())


def _home_countries(spots: Any, tree: shapely.STRtree) -> set[int]:
    """Borders are simplified, so a town beside one brings in no country of its own while it could be in another's."""
    holders, inland = shapely.STRtree(spots).query(tree.geometries, "contains")  # far quicker than the nearest
    afloat = np.delete(np.arange(len(spots)), inland)
    near, nearest = tree.query_nearest(spots[afloat], max_distance=0.5)
    holders, held, home = np.r_[holders, nearest], np.r_[inland, afloat[near]], set[int]()
    counts = np.bincount(holders)
    for country in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts >= max(len(spots) / 300, 1))]:
        own = spots[held[holders == country]][:50]
        if not home or not shapely.dwithin(own[:, None], tree.geometries[list(home)], 0.12).any(axis=1).all():
            home.add(int(country))
    return home


def _extent(case: Case) -> tuple[BaseGeometry, float]:
    """The points, and how many degrees they span."""
    points = shapely.multipoints(drawn_spots(case))
    west, south, east, north = points.bounds
    return points, max(east - west, north - south, 0.5)


@lru_cache(maxsize=8)
def outline(case: Case) -> Outline:
    """As much land as a map of the case can show, in no more detail than it needs."""
    if grid_km(case):
        return _grid(case)
    points, span = _extent(case)
    west, south, east, north = points.bounds
    window = shapely.box(west - 2.5 * span, south - 0.6 * span, east + 2.5 * span, north + 0.6 * span)
    countries = _countries()
    tree = shapely.STRtree(countries)
    home = _home_countries(shapely.get_parts(points), tree)
    near = {
        index: countries[index].intersection(window).simplify(span / (1500 if index in home else 400))
        for index in sorted(tree.query(window, "intersects"))
    }
    own = [land for index, land in near.items() if index in home]
    middles = shapely.STRtree(shapely.line_interpolate_point(_state_lines(), 0.5, normalized=True))
    inside = (
        _state_lines()[np.unique(middles.query([countries[index] for index in home], "contains")[1])] if home else []
    )
    lines = shapely.simplify(shapely.clip_by_rect(inside, *window.bounds), span / 800)
    return Outline(
        home=shapely.GeometryCollection(own),
        abroad=shapely.GeometryCollection([land for index, land in near.items() if index not in home]),
        borders=shapely.GeometryCollection([line for line in lines if line.length]),
    )


@lru_cache(maxsize=8)
def _cells(case: Case) -> dict[str, BaseGeometry]:
    """Each place with demand, and the land that is nearer to it than to any other."""
    places = case["places"].query("demand > 0")
    _, span = _extent(case)
    spots = drawn_spots(case)[places.index]
    squeeze = max(np.cos(np.radians(spots[:, 1].mean())), 0.1)  # a degree of longitude, in degrees of latitude
    spots, spot_of = np.unique(spots, axis=0, return_inverse=True)
    level = shapely.points(spots * [squeeze, 1])
    span = np.ptp(spots, axis=0).max() or span  # within a city, far less than the outline covers
    reach = shapely.buffer(level, _zone_reach(level, span), quad_segs=6)
    if len(spots) > 1:
        window = shapely.box(*shapely.total_bounds(reach))
        nearest = shapely.voronoi_polygons(shapely.multipoints(level), extend_to=window, ordered=True)
        reach = _within(shapely.make_valid(shapely.get_parts(nearest)), reach)
    centres, areas = shapely.points(spots), shapely.transform(reach, lambda points: points / [squeeze, 1])
    ashore = _within(areas, shapely.union_all(shapely.make_valid(shapely.get_parts(outline(case).home))))
    # An island too small for the outline still needs something to colour.
    lost = shapely.area(ashore) == 0
    ashore[lost] = shapely.intersection(areas[lost], shapely.buffer(centres[lost], span / 60))
    return {name: ashore[index] for name, index in zip(places["name"], spot_of, strict=True)}


def _zone_reach(points: Any, span: float) -> float:
    """How far a place's land goes: enough to meet most neighbours, so that empty country stays blank."""
    apart = shapely.STRtree(points).query_nearest(
        points[:: len(points) // 500 + 1], return_distance=True, exclusive=True
    )[1]
    return float(np.clip(1.3 * np.quantile(apart, 0.9), span / 60, span / 3.5)) if len(apart) else span / 3.5


def _within(areas: Any, limits: Any) -> Any:
    """Each area cut to its limit, or all to one. Most lie inside, which is far quicker to see than to cut."""
    limits = np.broadcast_to(np.array(limits, object), areas.shape).copy()
    shapely.prepare(limits)
    crossing, cut = ~shapely.contains(limits, areas), areas.copy()
    cut[crossing] = shapely.intersection(areas[crossing], limits[crossing])
    return cut


def zone_pieces(study: Study) -> dict[str, BaseGeometry]:
    """By place that gets anything, its land."""
    cells = _cells(study.case)
    return {place: cells[place] for place in main_suppliers(study).index}


@lru_cache(maxsize=4)
def zone_lands(study: Study) -> dict[str, BaseGeometry]:
    """By site, the land of the places whose main supplier it is."""
    pieces, main = np.array(list(zone_pieces(study).values()), object), main_suppliers(study)
    return {
        str(site): shapely.union_all(pieces[own], grid_size=1e-4) for site, own in main.groupby(main).indices.items()
    }
