"""Where things are drawn, the land or the plane under them, and the part of it that each site's zone covers."""

import gzip
import json
import math
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from facloc.analysis.land.land_cells import land_cells
from facloc.analysis.study import Study
from facloc.analysis.supply import main_suppliers
from facloc.case.case import Case
from facloc.case.demand import has_demand
from facloc.case.points import points_of
from facloc.model.arrays import Floats
from facloc.paths import DATA_FOLDER


class Outline(NamedTuple):
    """The land around a case, in degrees."""

    home: BaseGeometry  # the countries that hold the places
    abroad: BaseGeometry
    borders: BaseGeometry


NO_LAND = Outline(*[shapely.GeometryCollection()] * 3)
OFFSHORE = 0.09  # degrees; the outline is coarse, so a town on the coast may seem to be this far out at sea
_TURN = np.array([360, 0])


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


@lru_cache(maxsize=8)
def _seam(case: Case) -> float:
    """The longitude at which the world is cut open for a case: -180, unless the case lies across that meridian."""
    lons = np.unique(points_of(case).spots[:, 0])
    gaps = np.diff(lons)
    if grid_km(case) or gaps.max(initial=0) <= 180:
        return -180.0
    return float(lons[gaps.argmax()] + gaps.max() / 2)


def as_drawn(case: Case, spots: Floats) -> Floats:
    """The degrees at which positions are drawn. Across the 180th meridian, longitudes go on rising."""
    if points_of(case).surface != "globe":
        middle, degrees_per_km, _ = _plane(case)
        return (spots - middle) * degrees_per_km
    if _seam(case) == -180:
        return spots
    return np.where(spots[:, :1] < _seam(case), spots + _TURN, spots)


def drawn_spots(case: Case) -> Floats:
    """The degrees at which each point is drawn."""
    return as_drawn(case, points_of(case).spots)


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


def _span(case: Case) -> float:
    """How many degrees the case's points span."""
    return max(float(np.ptp(drawn_spots(case), axis=0).max()), 0.5)


def _around(case: Case, shapes: Any) -> Any:
    """Shapes of the world; and again one turn further east, for a case that lies across the 180th meridian."""
    if _seam(case) == -180:
        return np.asarray(shapes)
    return np.r_[shapes, shapely.transform(shapes, lambda corners: corners + _TURN)]


class _Land(NamedTuple):
    """The countries near a case, in full detail."""

    window: BaseGeometry
    home: Any
    abroad: Any
    islets: Any


@lru_cache(maxsize=8)
def _land(case: Case) -> _Land:
    spots = drawn_spots(case)
    span = _span(case)
    margin = span * np.array([2.5, 0.8])
    window = shapely.box(*(spots.min(axis=0) - margin), *(spots.max(axis=0) + margin))
    countries = _around(case, _countries())
    tree = shapely.STRtree(countries)
    numbers = np.array(list(_home_countries(shapely.points(spots), tree))) % len(_countries())
    near = np.sort(tree.query(window, "intersects"))
    is_home = np.isin(near % len(_countries()), numbers)
    shown = shapely.intersection(countries[near], window)
    return _Land(window, shown[is_home], shown[~is_home], _islets(spots, shown, span))


def _islets(spots: Floats, countries: Any, span: float) -> Any:
    """A small disc of land for each town on an island that the outline lacks. A spot in open sea gets none."""
    points = shapely.points(spots)
    _, inland = shapely.STRtree(points).query(countries, "contains")
    afloat = np.delete(points, inland)
    _, coastal = shapely.STRtree(afloat).query(shapely.get_parts(countries), "dwithin", OFFSHORE)
    afloat = np.delete(afloat, coastal)
    if not len(afloat):
        return afloat
    towns = pd.read_parquet(DATA_FOLDER / "gazetteer" / "towns.parquet", columns=["lon", "lat"]).to_numpy() / 1000
    apart, _ = KDTree(towns, balanced_tree=False, compact_nodes=False).query(_on_earth(shapely.get_coordinates(afloat)))
    discs = shapely.buffer(afloat[apart < OFFSHORE], np.clip(span / 120, OFFSHORE / 3, 0.5), quad_segs=4)
    return shapely.get_parts(shapely.union_all(discs))


def _on_earth(spots: Floats) -> Floats:
    return np.where(spots[:, :1] > 180, spots - _TURN, spots)


@lru_cache(maxsize=8)
def outline(case: Case) -> Outline:
    """As much land as a map of the case can show, in no more detail than it needs."""
    if grid_km(case):
        return _grid(case)
    land = _land(case)
    span = _span(case)
    states = _around(case, _state_lines())
    middles = shapely.STRtree(shapely.line_interpolate_point(states, 0.5, normalized=True))
    inside = states[np.unique(middles.query(land.home, "contains")[1])]
    lines = shapely.simplify(shapely.clip_by_rect(inside, *land.window.bounds), span / 800)
    return Outline(
        home=shapely.GeometryCollection([*land.islets, *shapely.simplify(land.home, span / 1500)]),
        abroad=shapely.GeometryCollection(list(shapely.simplify(land.abroad, span / 600))),
        borders=shapely.GeometryCollection([line for line in lines if line.length]),
    )


def _land_for_zones(case: Case) -> BaseGeometry:
    """The home countries, joined before they are simplified so that a border leaves no gap like a strait."""
    if grid_km(case):
        return shapely.union_all(shapely.get_parts(_grid(case).home))
    return shapely.make_valid(shapely.union_all(shapely.make_valid(_land(case).home)).simplify(_span(case) / 1500))


@lru_cache(maxsize=8)
def _cells(case: Case) -> dict[str, BaseGeometry]:
    """Each place with demand, and the land that it colours."""
    places = case["places"][has_demand(case)]
    spots, spot_of = np.unique(drawn_spots(case)[places.index], axis=0, return_inverse=True)
    span = np.ptp(spots, axis=0).max() or _span(case)  # within a city, far less than the outline covers
    cells = land_cells(spots, _land_for_zones(case), span, offshore=OFFSHORE + span / 1500)
    if (adrift := shapely.area(cells) == 0).any():  # on an island that the outline lacks, abroad, or at sea
        discs = shapely.buffer(shapely.points(spots[adrift]), span / 120, quad_segs=4)
        cells[adrift] = land_cells(spots[adrift], shapely.union_all(discs), span, offshore=span)
    return {name: cells[index] for name, index in zip(places["name"], spot_of, strict=True)}


def zone_pieces(study: Study) -> dict[str, BaseGeometry]:
    """The land of each place that gets anything, as it is drawn."""
    cells = _cells(study.case)
    return {place: cells[place] for place in main_suppliers(study).index}


@lru_cache(maxsize=4)
def drawn_zone_lands(study: Study) -> dict[str, BaseGeometry]:
    """By site, the land of the places whose main supplier it is, as it is drawn."""
    pieces = np.array(list(zone_pieces(study).values()), object)
    main = main_suppliers(study)
    return {
        str(site): shapely.union_all(pieces[own], grid_size=1e-4) for site, own in main.groupby(main).indices.items()
    }


@lru_cache(maxsize=4)
def zone_lands(study: Study) -> dict[str, BaseGeometry]:
    """By site, its zone in true longitudes, cut in two where it crosses the 180th meridian."""
    if _seam(study.case) == -180:
        return drawn_zone_lands(study)
    world = shapely.box(-180, -90, 180, 90)
    return {
        site: shapely.union(land & world, shapely.transform(land - world, lambda corners: corners - _TURN))
        for site, land in drawn_zone_lands(study).items()
    }
