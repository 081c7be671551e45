"""The ways over water: the known ferries and bridges, and then those that are assumed.

The gaps between neighbouring nodes are taken from the narrowest up, as in a greedy spanner. One becomes a way if
nothing joins its sides yet, or if it is short, within one country, and saves a long way round.
"""

import heapq
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from facloc.case.globe import km_between, vectors_of
from facloc.case.water import Water
from facloc.model.arrays import Floats, Ints
from scripts.roads import sources
from scripts.roads.overland import DRY_KM, Overland
from scripts.roads.sea_paths import sea_path

USUAL_SEA, USUAL_PORT_KM = 2.0, 50.0  # the default prices, by which a crossing is judged
WIDEST_BRIDGED_KM = 2.5  # an island that is no further out, and has no known ferry, is taken to have a bridge
WIDEST_HOP_KM = 60.0  # between islands that are joined already
WIDEST_FJORD_KM = 12.0  # within one landmass
# The way round must cost this many times as much. Between islands, the main ferries are among the known ones.
FJORD_SAVING, HOP_SAVING = 1.6, 3.0
ON_LAND = 1.4  # kilometres of road to the shore, for each one in a straight line


class Crossing(NamedTuple):
    """`km` is all of it from node to node, and `sea_km` the part that is at sea."""

    a: int
    b: int
    name: str
    km: float
    sea_km: float
    path: Floats

    @property
    def usual_cost(self) -> float:
        """What it costs at the default prices, in road kilometres."""
        return self.km + (USUAL_SEA - 1) * self.sea_km + USUAL_PORT_KM


def landmasses(nodes: int, roads: pd.DataFrame) -> Ints:
    """For each node, a number that it shares with those that roads join it to."""
    graph = csr_array((np.ones(len(roads)), (roads["a"], roads["b"])), shape=(nodes, nodes))
    return connected_components(graph, directed=False)[1]


class _Ways:
    """All ways so far, at their usual costs."""

    def __init__(self, roads: pd.DataFrame, landmass: Ints) -> None:
        self._from: dict[int, list[tuple[int, float]]] = defaultdict(list)
        self._landmass = landmass
        self._joined = DisjointSet(np.unique(landmass).tolist())
        for a, b, length in zip(roads["a"].tolist(), roads["b"].tolist(), roads["length"].tolist(), strict=True):
            self._from[a].append((b, length))
            self._from[b].append((a, length))

    def add(self, a: int, b: int, cost: float) -> None:
        self._from[a].append((b, cost))
        self._from[b].append((a, cost))
        self._joined.merge(self._landmass[a], self._landmass[b])

    def join(self, a: int, b: int) -> bool:
        return bool(self._joined.connected(self._landmass[a], self._landmass[b]))

    def join_within(self, a: int, b: int, most: float) -> bool:
        waiting, seen = [(0.0, a)], set()
        while waiting and waiting[0][0] <= most:
            cost, node = heapq.heappop(waiting)
            if node == b:
                return True
            if node not in seen:
                seen.add(node)
                for other, further in self._from[node]:
                    heapq.heappush(waiting, (cost + further, other))
        return False


def over_water(land: Overland, water: Water) -> tuple[pd.DataFrame, list[Crossing]]:
    """The roads with their bridges, and the crossings. Together they join every town to every other."""
    towns, known = sources.towns(), _known_links(land)
    known_bridges = known.query("kind == 'bridge'")[["a", "b", "km"]].assign(kind="motorway")
    roads = pd.concat([land.roads, land.winding.measured(known_bridges)], ignore_index=True)
    landmass = landmasses(len(land.spots), roads)
    ways = _Ways(roads, landmass)

    crossings = []
    for ferry in known.query("kind == 'ferry'").to_dict("records"):
        path = sea_path(land.spots[ferry["a"]], land.spots[ferry["b"]], water)
        km = float(km_between(path[:-1], path[1:]).sum())
        crossings.append(Crossing(ferry["a"], ferry["b"], _name(ferry["from"], ferry["to"]), km, km, path))
        ways.add(ferry["a"], ferry["b"], crossings[-1].usual_cost)

    bridges, assumed = _assumed(land, landmass, ways)
    roads = pd.concat([roads, land.winding.measured(pd.DataFrame(bridges).assign(kind="minor"))], ignore_index=True)
    town_at = _TownFinder(land, towns, landmasses(len(land.spots), roads))
    for crossing in assumed:
        first = town_at(crossing.a)
        crossings.append(crossing._replace(name=_name(first, town_at(crossing.b, other_than=first))))
    return roads, crossings


def _known_links(land: Overland) -> pd.DataFrame:
    """They end at the nearest nodes."""
    links, nodes = sources.known_links(), KDTree(vectors_of(land.spots))
    for node, end in (("a", "from"), ("b", "to")):
        links[node] = nodes.query(vectors_of(links[[f"{end}_lon", f"{end}_lat"]].to_numpy()))[1]
    return links.assign(km=km_between(land.spots[links["a"]], land.spots[links["b"]])).query("a != b")


def _assumed(land: Overland, landmass: Ints, ways: _Ways) -> tuple[list[Any], list[Crossing]]:
    """The gaps that are taken to be bridged, and those that are taken to have a crossing."""
    has_town = np.isin(landmass, landmass[land.town_node])
    is_narrow = land.gaps["wet_km"] <= WIDEST_BRIDGED_KM
    gaps = land.gaps[is_narrow | (has_town[land.gaps["a"]] & has_town[land.gaps["b"]])]
    bridges, crossings = [], []
    for gap in gaps.iloc[np.argsort(gaps["km"] + 3 * gaps["wet_km"], kind="stable")].itertuples(index=False):
        a, b, wet_km = gap.a, gap.b, gap.wet_km
        is_apart, is_one_landmass = not ways.join(a, b), landmass[a] == landmass[b]
        if (is_apart and wet_km <= WIDEST_BRIDGED_KM) or (is_one_landmass and wet_km <= DRY_KM):
            bridges.append(gap)
            ways.add(a, b, gap.km * ON_LAND)
            continue
        crossing = Crossing(a, b, "", wet_km + (gap.km - wet_km) * ON_LAND, wet_km, land.spots[[a, b]])
        is_short = gap.km <= 2 * WIDEST_HOP_KM and wet_km <= (WIDEST_FJORD_KM if is_one_landmass else WIDEST_HOP_KM)
        is_local = is_short and land.country[a] == land.country[b] and has_town[a] and has_town[b]
        saving = FJORD_SAVING if is_one_landmass else HOP_SAVING
        if is_apart or (is_local and not ways.join_within(a, b, saving * crossing.usual_cost)):
            crossings.append(crossing)
            ways.add(a, b, crossing.usual_cost)
    return bridges, crossings


class _TownFinder:
    """Names a node for the nearest town, on its own landmass if one of the nearest few is."""

    def __init__(self, land: Overland, towns: pd.DataFrame, landmass: Ints) -> None:
        self._land, self._names, self._landmass = land, towns["name"].to_numpy(), landmass
        self._tree = KDTree(vectors_of(towns[["lon", "lat"]].to_numpy()))

    def __call__(self, node: int, other_than: str = "") -> str:
        nearest = self._tree.query(vectors_of(self._land.spots[[node]])[0], 200)[1]
        nearest = nearest[self._names[nearest] != other_than]
        is_ashore = self._landmass[self._land.town_node[nearest]] == self._landmass[node]
        return str(self._names[nearest[is_ashore.argmax()]])


def _name(one: str, other: str) -> str:
    return "~".join(sorted((one, other)))
