"""The bundled outline of the world, and the land that each site's zone covers."""

import gzip
import json
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from facloc.analysis.study import Study
from facloc.case.case import Case
from facloc.paths import DATA_FOLDER


class Outline(NamedTuple):
    """The land around a case, in degrees."""

    home: BaseGeometry  # the countries that hold the places
    abroad: BaseGeometry
    borders: BaseGeometry


@cache
def _world() -> tuple[list[BaseGeometry], list[BaseGeometry]]:
    features = json.loads(gzip.decompress((DATA_FOLDER / "outline.geojson.gz").read_bytes()))["features"]
    countries, states = (
        [shape(feature["geometry"]) for feature in features if feature["properties"]["kind"] == kind]
        for kind in ("country", "states")
    )
    return countries, states


def _extent(case: Case) -> tuple[BaseGeometry, float]:
    """The places, and how many degrees they span."""
    points = shapely.multipoints(case["places"][["lon", "lat"]].to_numpy())
    west, south, east, north = points.bounds
    return points, max(east - west, north - south, 0.5)


@lru_cache(maxsize=8)
def outline(case: Case) -> Outline:
    """As much land as a map of the case can show, in no more detail than it needs."""
    points, span = _extent(case)
    west, south, east, north = points.bounds
    window = shapely.box(west - 1.5 * span, south - 0.5 * span, east + 1.5 * span, north + 0.5 * span)
    countries, states = _world()
    tree = shapely.STRtree(countries)
    spots = shapely.get_parts(points)
    holders, inland = shapely.STRtree(spots).query(countries, "contains")  # far quicker than finding the nearest
    holders = np.r_[holders, tree.query_nearest(np.delete(spots, inland), max_distance=0.5)[1]]
    # Of thousands of towns, a few fall on the wrong side of a simplified border.
    home = set(np.flatnonzero(np.bincount(holders) >= len(spots) / 300))
    near = {
        index: countries[index].intersection(window).simplify(span / (1500 if index in home else 400))
        for index in sorted(tree.query(window, "intersects"))
    }
    own = [land for index, land in near.items() if index in home]
    inside = [lines for lines in states if any(land.contains(lines.representative_point()) for land in own)]
    return Outline(
        home=shapely.GeometryCollection(own),
        abroad=shapely.GeometryCollection([land for index, land in near.items() if index not in home]),
        borders=shapely.GeometryCollection([lines.intersection(window) for lines in inside]),
    )


@lru_cache(maxsize=8)
def _cells(case: Case) -> dict[str, tuple[shapely.Point, BaseGeometry]]:
    """Each place with demand, and the land that is nearer to it than to any other."""
    places = case["places"].query("demand > 0")
    _, span = _extent(case)
    squeeze = max(np.cos(np.radians(places["lat"].mean())), 0.1)  # a degree of longitude, in degrees of latitude
    spots, spot_of = np.unique(places[["lon", "lat"]].to_numpy(), axis=0, return_inverse=True)
    level = shapely.points(spots * [squeeze, 1])
    reach = shapely.buffer(level, span / 3.5, quad_segs=6)
    if len(spots) > 1:
        window = shapely.box(*shapely.total_bounds(reach))
        nearest = shapely.voronoi_polygons(shapely.multipoints(level), extend_to=window, ordered=True)
        reach = _within(shapely.make_valid(shapely.get_parts(nearest)), reach)
    centres, areas = shapely.points(spots), shapely.transform(reach, lambda points: points / [squeeze, 1])
    ashore = _within(areas, shapely.union_all(shapely.make_valid(shapely.get_parts(outline(case).home))))
    # An island too small for the outline still needs something to colour.
    lost = shapely.area(ashore) == 0
    ashore[lost] = shapely.intersection(areas[lost], shapely.buffer(centres[lost], span / 60))
    cells = list(zip(centres, ashore, strict=True))
    return {name: cells[index] for name, index in zip(places["name"], spot_of, strict=True)}


def _within(areas: Any, limits: Any) -> Any:
    """Each area cut to its limit, or all to one. Most lie inside, which is far quicker to see than to cut."""
    limits = np.broadcast_to(np.array(limits, object), areas.shape).copy()
    shapely.prepare(limits)
    crossing, cut = ~shapely.contains(limits, areas), areas.copy()
    cut[crossing] = shapely.intersection(areas[crossing], limits[crossing])
    return cut


def zone_pieces(study: Study) -> list[BaseGeometry]:
    """One area for each row of `study.deliveries`. A split place's land is cut like a pie."""
    cells, trips = _cells(study.case), study.deliveries
    totals = trips.groupby("place")["amount"].transform("sum")
    ends = trips.groupby("place")["amount"].cumsum() / totals
    pieces = []
    for place, end, share in zip(trips["place"], ends, trips["amount"] / totals, strict=True):
        centre, cell = cells[place]
        if share < 1:
            angles = 2 * np.pi * np.linspace(end - share, end, 9)
            rim = np.c_[np.sin(angles), np.cos(angles)] * 2 * cell.hausdorff_distance(centre)
            cell = cell.intersection(shapely.make_valid(shapely.Polygon(np.vstack([[0, 0], rim]) + centre.coords[0])))
        pieces.append(cell)
    return pieces


@lru_cache(maxsize=4)
def zone_lands(study: Study) -> dict[str, BaseGeometry]:
    """By site, its pieces as one."""
    pieces, rows = np.array(zone_pieces(study), object), study.deliveries.groupby("site").indices
    return {str(site): shapely.union_all(pieces[own], grid_size=1e-4) for site, own in rows.items()}
