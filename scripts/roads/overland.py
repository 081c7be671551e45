"""The roads: mapped ones, and the minor ones that are assumed between neighbouring nodes on dry land."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import ConvexHull, KDTree

from facloc.case.globe import EARTH_RADIUS_KM, km_between, spots_of_vectors, vectors_of
from facloc.case.water import Water
from facloc.model.arrays import Floats, Ints, spans
from facloc.model.roads.wet_lines import km_on_water
from scripts.roads import borders, sources
from scripts.roads.sources import Segments
from scripts.roads.winding import Winding

NODE_SPACING_KM = 5.0  # towns and junctions that are closer than this are one node
LONGEST_PIECE_KM = 12.0  # of a mapped road, between nodes
LONGEST_BRIDGE_KM = 45.0  # a longer straight line of highway over water only cuts the corner of a coast
LONGEST_MINOR_KM = 400.0
DRY_KM = 1.2  # this much of a line may be on water, for rivers and for the errors of the maps


class Overland(NamedTuple):
    """Both tables have the nodes a < b, and the straight `km` between them."""

    spots: Floats  # by node, like the next
    country: np.ndarray
    town_node: Ints
    winding: Winding
    roads: pd.DataFrame  # also their kind and their own `length`
    gaps: pd.DataFrame  # neighbouring nodes with water between them; also `wet_km`


def overland(shapefiles: Path, water: Water) -> Overland:
    """Every town is at a node, and so is every junction."""
    towns = sources.towns()[["lon", "lat"]].to_numpy()
    mapped = {
        "highway": _pieces(sources.highways(), water, LONGEST_BRIDGE_KM),
        "motorway": _pieces(sources.atlas_roads(shapefiles, motorways=True), water, 0),
        "atlas": _pieces(sources.atlas_roads(shapefiles, motorways=False), water, 0),
    }
    groups = [towns, *(ends for pieces in mapped.values() for ends in pieces)]
    spots, node = _nodes(np.vstack(groups), water)
    town_node, *ends = np.split(node, np.cumsum([len(group) for group in groups[:-1]]))
    countries = sources.countries(shapefiles)
    spots = np.vstack([spots, borders.along_closed_borders(countries)])
    country = borders.countries_of(spots, countries)

    by_kind = {
        kind: _pairs(spots, country, start, end) for kind, start, end in zip(mapped, ends[::2], ends[1::2], strict=True)
    }
    by_kind["in both"] = by_kind["highway"].merge(by_kind["atlas"])
    neighbours = _pairs(spots, country, *_neighbours(spots))
    wet_km = km_on_water(water, spots[neighbours["a"]], spots[neighbours["b"]], most_steps=1000)
    by_kind["minor"] = neighbours[(wet_km == 0) & (neighbours["km"] <= LONGEST_MINOR_KM)]
    roads = pd.concat([pairs.assign(kind=kind) for kind, pairs in by_kind.items()], ignore_index=True)
    winding = Winding(spots, np.unique(by_kind["highway"][["a", "b"]]))
    gaps = neighbours.assign(wet_km=wet_km)[wet_km > 0]
    return Overland(spots, country, town_node, winding, winding.measured(roads), gaps)


def _pieces(segments: Segments, water: Water, longest_bridge_km: float) -> Segments:
    """The segments cut into short pieces, without those that are on water and are no bridge."""
    km = km_between(*segments)
    count = np.maximum(np.ceil(km / LONGEST_PIECE_KM), 1).astype(np.int64)
    segment = np.repeat(np.arange(len(km)), count)
    number = spans(np.zeros_like(count), count)
    first, last = (vectors_of(spots)[segment] for spots in segments)

    def after(pieces: Ints) -> Floats:
        share = (pieces / count[segment])[:, None]
        return spots_of_vectors(first + (last - first) * share).round(3)

    start, end = after(number), after(number + 1)
    kept = (km[segment] <= longest_bridge_km) | (km_on_water(water, start, end) < DRY_KM)
    return Segments(start[kept], end[kept])


def _nodes(spots: Floats, water: Water) -> tuple[Floats, Ints]:
    """Some of the spots, well apart and the earlier ones first; and for each spot, the one that stands for it."""
    number, distinct = pd.MultiIndex.from_arrays(spots.T).factorize()
    spots = distinct.to_frame().to_numpy()
    points = vectors_of(spots) * EARTH_RADIUS_KM
    tree = KDTree(points)
    is_covered, chosen = np.zeros(len(spots), np.bool_), []
    for spot, point in enumerate(points):
        if not is_covered[spot]:
            chosen.append(spot)
            is_covered[tree.query_ball_point(point, NODE_SPACING_KM)] = True
    node = KDTree(points[chosen]).query(points)[1]
    over_water = np.flatnonzero(km_on_water(water, spots, spots[chosen][node]) > DRY_KM)
    node[over_water] = len(chosen) + np.arange(len(over_water))
    return np.vstack([spots[chosen], spots[over_water]]), node[number]


def _neighbours(spots: Floats) -> tuple[Ints, Ints]:
    """The sides of the Delaunay triangles, which on a sphere are the faces of the convex hull."""
    triangles = ConvexHull(vectors_of(spots)).simplices
    return triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()


def _pairs(spots: Floats, country: np.ndarray, start: Ints, end: Ints) -> pd.DataFrame:
    """Each pair of different nodes once, unless a closed border lies between them."""
    a, b = np.unique(np.sort([start, end], axis=0)[:, start != end], axis=1)
    pairs = pd.DataFrame({"a": a, "b": b, "km": km_between(spots[a], spots[b])})
    return pairs[~borders.are_closed(country[a], country[b])]
