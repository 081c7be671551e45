"""The roads and crossings that a plan's trips take, for drawing.

The table of distances does not keep its paths, so those from the few starts that a plan uses are traced here.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from facloc.case.globe import EARTH_RADIUS_KM, vectors_of
from facloc.model.arrays import Floats, Ints
from facloc.model.roads.network import NO_WAY, network
from facloc.model.roads.road_distances import RoadDistances
from facloc.model.roads.voyages import COST

SPARE_KM = 100  # a trip between neighbours is shorter than its way over the network


class Stretch(NamedTuple):
    """A piece of road, or a crossing, all of which carries the same trips from one start."""

    path: Floats  # longitudes and latitudes, in the direction of travel
    amount: float
    start: int
    ends: int  # how many points the trips go to
    end: int  # one of them
    by_sea: bool


class _Map(NamedTuple):
    """The roads and open crossings round some starts. After the nodes comes a vertex for each of those."""

    graph: csr_array
    vertex: Ints  # by node of the world; -1 outside
    spots: Floats  # by vertex
    courses: dict[tuple[int, int], Floats]  # of the crossings, by the vertices that each leaves and lands at


class _Tree(NamedTuple):
    """The paths from one start. The vertices are the map's, and then one for each end."""

    previous: Ints  # negative at the root
    spots: Floats
    course_to: dict[int, Floats]  # of each leg at sea, by the vertex that it lands at


def stretches(distances: RoadDistances, start: Ints, end: Ints, amount: Floats) -> list[Stretch]:
    """All that these trips pass over."""
    km = distances.between(start, end).km
    moves = np.flatnonzero(km > 0)
    if not len(moves):
        return []
    starts = np.unique(start[moves])
    around = _map_around(distances, starts, km[moves].max() + SPARE_KM)
    found: list[Stretch] = []
    for root, point in enumerate(starts.tolist(), len(around.spots) - len(starts)):
        own = moves[start[moves] == point]
        tree = _tree(distances, around, root, point, end[own])
        found += _stretches_of(tree, point, end[own], amount[own])
    return found


def _map_around(distances: RoadDistances, starts: Ints, reach_km: float) -> _Map:
    roads, region, sailings = network(), distances.region, distances.sailings
    vectors = vectors_of(region.spots[starts])
    radius = np.arccos(np.clip(vectors @ vectors[0], -1, 1)).max() + reach_km / EARTH_RADIUS_KM
    nodes = np.flatnonzero(roads.vectors @ vectors[0] >= np.cos(min(radius, np.pi)))
    vertex = np.full(len(roads.spots), -1)
    vertex[nodes] = np.arange(len(nodes))

    edges = roads.edges_of(nodes)
    lower = np.repeat(np.arange(len(nodes)), np.diff(roads.first_edge)[nodes])
    by_road = np.array([lower, vertex[roads.upper[edges]], roads.metres[edges] / 1000])[:, roads.is_road[edges]]
    port = vertex[region.joins.node[len(region.spots) :, 0]]
    by_sea = np.array([port[sailings.origin], port[sailings.landing], sailings.lengths[:, COST]])
    joins = region.joins.of(starts)
    root = np.repeat(len(nodes) + np.arange(len(starts)), joins.node.shape[1])
    setting_out = np.array([root, vertex[joins.node.ravel()], joins.metres.ravel() / 1000])

    arcs = np.hstack([by_road, by_road[[1, 0, 2]], by_sea, setting_out])
    size = len(nodes) + len(starts)
    kept = _cheapest_of_each_pair(arcs, size)
    tail, head = arcs[:2, kept].astype(np.int64)
    number = kept - 2 * by_road.shape[1]
    at_sea = np.flatnonzero((number >= 0) & (number < len(sailings.origin)))
    courses = {(int(tail[arc]), int(head[arc])): _course(distances, number[arc]) for arc in at_sea}
    graph = csr_array((arcs[2, kept], (tail, head)), shape=(size, size))
    return _Map(graph, vertex, np.vstack([roads.spots[nodes], region.spots[starts]]), courses)


def _course(distances: RoadDistances, sailing: int) -> Floats:
    crossings, number = distances.region.crossings, distances.sailings.crossing[sailing]
    course = np.column_stack([crossings["lon"][number], crossings["lat"][number]])
    return course if distances.sailings.origin[sailing] == crossings["one"][number] else course[::-1]


def _cheapest_of_each_pair(arcs: Floats, size: int) -> Ints:
    """Among arcs that have a row each of tails, heads and costs, and that have both ends on the map."""
    inside = np.flatnonzero((arcs[:2] >= 0).all(axis=0))
    in_order = inside[np.argsort(arcs[2, inside], kind="stable")]
    return in_order[np.unique(arcs[0, in_order] * size + arcs[1, in_order], return_index=True)[1]]


def _tree(distances: RoadDistances, around: _Map, root: int, start: int, ends: Ints) -> _Tree:
    region, starts = distances.region, np.full(len(ends), start)
    cost_km = distances.from_shore_to_shore(starts, ends).cost_km
    cost, previous = dijkstra(around.graph, indices=root, limit=cost_km.max() + SPARE_KM, return_predecessors=True)
    joins = region.joins.of(ends)
    vertex = around.vertex[joins.node]
    arrival = np.where((vertex >= 0) & (joins.metres < NO_WAY), cost[vertex] + joins.metres / 1000, np.inf)
    is_offshore = region.offshore_km > 0
    is_direct = (cost_km < arrival.min(axis=1) - 0.01) | (is_offshore[start] & is_offshore[ends])
    last = np.where(is_direct, root, vertex[np.arange(len(ends)), arrival.argmin(axis=1)])
    previous = np.r_[previous, last]

    course_to = {head: course for (tail, head), course in around.courses.items() if previous[head] == tail}
    over_open_sea = (is_offshore[ends] | (is_direct & is_offshore[start])) & (
        distances.between(starts, ends).sea_km > 0
    )
    landings = len(around.spots) + np.flatnonzero(over_open_sea)
    if is_offshore[start]:
        landings = np.r_[landings, np.flatnonzero(previous[: len(around.spots)] == root)]
    spots = np.vstack([around.spots, region.spots[ends]])
    course_to |= {landing: spots[[previous[landing], landing]] for landing in landings.tolist()}
    return _Tree(previous, spots, course_to)


def _stretches_of(tree: _Tree, start: int, ends: Ints, amount: Floats) -> Iterator[Stretch]:
    """A stretch runs back from where trips part or end, for as long as it is on land and carries just those."""
    load, trips, an_end = np.zeros(len(tree.spots)), np.zeros(len(tree.spots), np.int64), np.full(len(tree.spots), -1)
    trip = np.arange(len(ends))
    vertex = len(tree.spots) - len(ends) + trip
    while len(trip):
        np.add.at(load, vertex, amount[trip])
        np.add.at(trips, vertex, 1)
        an_end[vertex] = ends[trip]
        vertex = tree.previous[vertex]
        is_on_the_way = tree.previous[vertex] >= 0
        trip, vertex = trip[is_on_the_way], vertex[is_on_the_way]

    used = np.flatnonzero(trips)
    before = tree.previous[used]
    by_sea = np.isin([used, before], list(tree.course_to)).any(axis=0)
    inner = set(before[(trips[before] == trips[used]) & ~by_sea].tolist())
    for last in (vertex for vertex in used.tolist() if vertex not in inner):
        backwards = [last, int(tree.previous[last])]
        while backwards[-1] in inner:
            backwards.append(int(tree.previous[backwards[-1]]))
        path = tree.course_to.get(last, tree.spots[backwards[::-1]])
        yield Stretch(path, float(load[last]), start, int(trips[last]), int(an_end[last]), last in tree.course_to)
