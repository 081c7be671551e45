"""The bundled roads, and the shortest distances over them between many points at once.

The roads come with shortcuts (`scripts/roads/hierarchy.py`), so that between any two nodes some shortest path first
only climbs in level and then only descends. One pass up the nodes and one pass down then give the distances from a
start to all of them, with no queue, and for many starts side by side (Delling, Goldberg and Werneck 2011, RPHAST).
Only the nodes above a case's own points take part, so nothing is lost by cutting the world to a region.
"""

from dataclasses import dataclass
from functools import cache, cached_property, reduce
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial import KDTree

from facloc.case.globe import vectors_of
from facloc.case.water import FOLDER
from facloc.compiling import inner, kernel, span
from facloc.model.arrays import Bools, Floats, Indices, Ints, spans

Metres = NDArray[np.int32]  # whole numbers, so that every machine finds the same paths

NO_WAY = 1_000_000_000  # metres; twice this still fits
STARTS_AT_ONCE = 64
STORED_PER_DEGREE, STORED_METRES = 1000, 100  # the units of positions and lengths in the files


class Joins(NamedTuple):
    """By point, a few nodes and how far it is to each. One that is not used is `NO_WAY` off."""

    node: Ints
    metres: Metres

    def of(self, points: Ints | slice) -> "Joins":
        """Those of some of the points."""
        return Joins(self.node[points], self.metres[points])


@dataclass(frozen=True, eq=False)
class Network:
    """An edge runs both ways, and is listed under the end of it that has the lower level."""

    spots: Floats  # by node, like the next four
    level: Ints
    landmass: Ints  # the same for the nodes that roads join
    country: Ints
    winding: Floats  # kilometres of minor road for each one in a straight line
    first_edge: Ints  # by node, and then the number of edges
    upper: Ints  # by edge, like the next two
    metres: Metres
    is_road: Bools  # and not a shortcut

    @cached_property
    def vectors(self) -> Floats:
        """By node, its position on a sphere of radius 1."""
        return vectors_of(self.spots)

    @cached_property
    def tree(self) -> KDTree:
        """Finds the nodes near a vector."""
        return KDTree(self.vectors, leafsize=64, balanced_tree=False, compact_nodes=False)

    def edges_of(self, nodes: Ints) -> Ints:
        """The edges that climb from these nodes, one node's after another's."""
        return spans(self.first_edge[nodes], self.first_edge[nodes + 1])

    def table(self, joins: Joins, starts: Ints) -> Metres:
        """The shortest distances by road from some of these points to all of them."""
        nodes = self._above(joins.node)
        number = np.zeros(len(self.spots), np.uint32)
        number[nodes] = np.arange(len(nodes))
        edges = self.edges_of(nodes)
        first_edge = np.r_[0, np.cumsum(np.diff(self.first_edge)[nodes])]
        upper, metres, joined = number[self.upper[edges]], self.metres[edges], number[joins.node]

        table = np.empty((len(starts), len(joined)), np.int32)
        for first in range(0, len(starts), STARTS_AT_ONCE):
            some = starts[first : first + STARTS_AT_ONCE]
            best = np.full((len(nodes), len(some)), NO_WAY, np.int32)
            np.minimum.at(best, (joined[some], np.arange(len(some))[:, None]), joins.metres[some])
            _up_and_down(first_edge, upper, metres, best)
            arrivals = (best[node] + last_leg[:, None] for node, last_leg in zip(joined.T, joins.metres.T, strict=True))
            table[first : first + len(some)] = reduce(np.minimum, arrivals, np.int32(NO_WAY)).T
        return table

    def _above(self, nodes: Ints) -> Ints:
        """These nodes and all that can be climbed to from them, in order of level."""
        is_above = np.zeros(len(self.spots), np.bool_)
        new = np.unique(nodes)
        while len(new):
            is_above[new] = True
            next_up = self.upper[self.edges_of(new)]
            new = np.unique(next_up[~is_above[next_up]])
        found = np.flatnonzero(is_above)
        return found[np.argsort(self.level[found], kind="stable")]


@kernel
def _up_and_down(first_edge: Ints, upper: Indices, metres: Metres, best: Metres) -> None:
    """`best` is by node and start. On the way down, each node's row is final once the node has been passed."""
    for node in range(len(best)):
        for edge in span(first_edge, node):
            _shorten(best[upper[edge]], best[node], metres[edge])
    for node in range(len(best) - 1, -1, -1):
        for edge in span(first_edge, node):
            _shorten(best[node], best[upper[edge]], metres[edge])


@inner
def _shorten(there: Metres, here: Metres, further: np.int32) -> None:
    for start in range(len(there)):
        there[start] = min(there[start], np.int32(here[start] + further))


@cache
def network() -> Network:
    """The bundled network, read when it is first needed."""
    nodes, edges = (pd.read_parquet(FOLDER / f"{name}.parquet") for name in ("nodes", "edges"))
    counts = nodes["edges"].to_numpy(np.int64)
    return Network(
        spots=np.cumsum(nodes[["lon_step", "lat_step"]].to_numpy(), axis=0) / STORED_PER_DEGREE,
        level=nodes["level"].to_numpy(np.int64),
        landmass=nodes["landmass"].to_numpy(np.int64),
        country=nodes["country"].to_numpy(np.int64),
        winding=nodes["winding"].to_numpy() / 100,
        first_edge=np.r_[0, np.cumsum(counts)],
        upper=np.repeat(np.arange(len(nodes)), counts) + edges["upper_step"].to_numpy(),
        metres=edges["length"].to_numpy(np.int32) * STORED_METRES,
        is_road=edges["is_road"].to_numpy(),
    )


@cache
def world_crossings() -> pd.DataFrame:
    """By sea crossing: name, its nodes a and b, km, the sea_km of those, and the lon and lat of its course."""
    return pd.read_parquet(FOLDER / "crossings.parquet")
