"""What all scenarios of a case share: the crossings near it, and the distances by land among its points and ports."""

import threading
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from facloc.case.globe import EARTH_RADIUS_KM, km_between
from facloc.case.water import water
from facloc.model.arrays import Floats, Ints, blocks
from facloc.model.roads.joining import JOINS, joined
from facloc.model.roads.network import NO_WAY, Joins, Metres, Network, network, world_crossings

NEAR_KM = 300  # a crossing counts if it ends this near to a point, or within half the case's width
NEIGHBOURS_METRES = 15_000  # of network between two points, beyond their own ways onto it: about one edge

_searching = threading.Lock()  # a roomful of viewers must not each search


@dataclass(frozen=True, eq=False)
class Region:
    """A *stop* is a point, or after those a port. The rows of `metres` are the starts, and after those the ports."""

    spots: Floats  # by point, like the next two
    offshore_km: Floats
    row: Ints  # -1 for one that is no start
    joins: Joins  # by stop, like the next
    landmass: Ints
    crossings: pd.DataFrame  # rows of `world_crossings`, with the ports `one` and `other` at their nodes a and b
    metres: Metres  # by row and stop

    @property
    def ports(self) -> int:
        """How many ports there are."""
        return len(self.landmass) - len(self.spots)


def region_of(spots: Floats, starts: Ints) -> Region:
    """The network is searched once for the same points, whatever else differs between cases."""
    with _searching:
        return _searched(np.ascontiguousarray(spots, np.float64).tobytes(), starts.astype(np.int64).tobytes())


def searches() -> int:
    """How often this process has searched the network."""
    return _searched.cache_info().misses


@lru_cache(maxsize=4)
def _searched(packed_spots: bytes, packed_starts: bytes) -> Region:
    spots, starts = np.frombuffer(packed_spots).reshape(-1, 2), np.frombuffer(packed_starts, np.int64)
    roads = network()
    joins, offshore_km = joined(spots, roads, water())
    crossings = _crossings_near(joins.node[:, 0], roads)
    port_nodes, ports = np.unique(crossings[["a", "b"]].to_numpy(np.int64), return_inverse=True)
    one, other = ports.reshape(-1, 2).T
    stops = Joins(
        np.vstack([joins.node, np.tile(port_nodes[:, None], JOINS)]),
        np.vstack([joins.metres, np.zeros((len(port_nodes), JOINS), np.int32)]),
    )
    metres = roads.table(stops, np.r_[starts, len(spots) + np.arange(len(port_nodes))])
    _straighten_neighbours(metres[: len(starts), : len(spots)], starts, spots, joins, roads)
    row = np.full(len(spots), -1)
    row[starts] = np.arange(len(starts))
    landmass = roads.landmass[stops.node[:, 0]]
    return Region(spots, offshore_km, row, stops, landmass, crossings.assign(one=one, other=other), metres)


def _straighten_neighbours(metres: Metres, starts: Ints, spots: Floats, joins: Joins, roads: Network) -> None:
    """Points that lie closer than the nodes do need not go by way of those, and take a minor road of their own."""
    own_way = np.where(joins.metres < NO_WAY, joins.metres, 0).max(axis=1)
    winding = roads.winding[joins.node[:, 0]]
    for rows in blocks(len(starts), len(spots)):
        block = metres[rows]
        row, end = np.nonzero(block <= own_way[starts[rows], None] + own_way + NEIGHBOURS_METRES)
        start = starts[rows][row]
        direct = 1000 * km_between(spots[start], spots[end]) * (winding[start] + winding[end]) / 2
        block[row, end] = np.minimum(block[row, end], np.round(direct))


def _crossings_near(nodes: Ints, roads: Network) -> pd.DataFrame:
    """The crossings that could serve trips between these nodes; from further off if they do not join them all."""
    every, vectors = world_crossings(), roads.vectors[nodes]
    ends = every[["a", "b"]].to_numpy()
    km_off = KDTree(vectors).query(roads.vectors[ends])[0].min(axis=1) * EARTH_RADIUS_KM
    near_km = max(NEAR_KM, float(np.linalg.norm(np.ptp(vectors, axis=0))) * EARTH_RADIUS_KM / 2)
    shores, homes = roads.landmass[ends], np.unique(roads.landmass[nodes])
    while not _joins_all(shores[km_off <= near_km], homes) and near_km < km_off.max():
        near_km *= 2
    return every.iloc[_without_dead_ends(np.flatnonzero(km_off <= near_km), shores, homes)].reset_index(drop=True)


def _joins_all(shores: Ints, homes: Ints) -> bool:
    """Whether crossings between these pairs of landmasses lead from each of the homes to the others."""
    size = max(shores.max(initial=0), homes.max()) + 1
    graph = csr_array((np.ones(len(shores)), tuple(shores.T)), shape=(size, size))
    return len(np.unique(connected_components(graph, directed=False)[1][homes])) == 1


def _without_dead_ends(crossings: Ints, shores: Ints, homes: Ints) -> Ints:
    """An island that is no home, and leads to just one other landmass, is of no use."""
    while True:
        pairs = np.unique(np.sort(shores[crossings], axis=1), axis=0)
        landmass, neighbours = np.unique(pairs[pairs[:, 0] != pairs[:, 1]], return_counts=True)
        is_kept = np.isin(shores[crossings], np.r_[homes, landmass[neighbours > 1]]).all(axis=1)
        if is_kept.all():
            return crossings
        crossings = crossings[is_kept]
