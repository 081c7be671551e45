"""A contraction hierarchy of the roads (Geisberger, Sanders, Schultes and Delling 2008).

Nodes are taken out one at a time, the least important first. Where a shortest path led through one, a shortcut joins
its neighbours. Afterwards, between any two nodes some shortest path first only climbs in level and then only descends.
"""

import heapq
from typing import Any

import numba
import numpy as np
import pandas as pd

from facloc.model.arrays import Ints

MOST_SETTLED = 600  # nodes, in the search for another way that makes a shortcut needless
Graph = Any  # by node, a compiled dictionary from each neighbour to the length to it


def contracted(nodes: int, a: Ints, b: Ints, length: Ints) -> tuple[Ints, pd.DataFrame]:
    """Each node's level, and the edges: `low`, `high`, `length`, and whether it `is_road` and no shortcut."""
    level, edges = _contract(_graph(nodes, a, b, length))
    table = pd.DataFrame(np.array(edges), columns=["low", "high", "length"])
    roads = pd.MultiIndex.from_arrays([np.r_[a, b], np.r_[b, a], np.r_[length, length]])
    return level, table.assign(is_road=pd.MultiIndex.from_frame(table).isin(roads))


@numba.njit
def _graph(nodes: int, a: Ints, b: Ints, length: Ints) -> Graph:
    """Without the roads that are no shorter than another way between their ends."""
    graph = numba.typed.List([numba.typed.Dict.empty(numba.int64, numba.int64) for _ in range(nodes)])
    for road in np.argsort(length, kind="mergesort"):
        if b[road] not in _within(graph, a[road], length[road], -1):
            graph[a[road]][b[road]] = graph[b[road]][a[road]] = length[road]
    return graph


@numba.njit
def _within(graph: Graph, start: int, most: int, avoided: int) -> dict[int, int]:
    """The lengths of ways, up to `most`, from a node to those near it that do not pass the avoided node."""
    found, waiting = {start: 0}, [(0, start)]
    for _ in range(MOST_SETTLED):
        if not waiting:
            break
        so_far, node = heapq.heappop(waiting)
        if so_far > found[node]:
            continue
        for other, length in graph[node].items():
            if other != avoided and so_far + length < found.get(other, most + 1):
                found[other] = so_far + length
                heapq.heappush(waiting, (so_far + length, other))
    return found


@numba.njit
def _shortcuts(graph: Graph, node: int) -> list[tuple[int, int, int]]:
    """The ends and the length of each that taking out this node calls for."""
    neighbours, needed = [(other, length) for other, length in graph[node].items()], []
    for at, (one, first) in enumerate(neighbours[:-1]):
        others = neighbours[at + 1 :]
        round_about = _within(graph, one, first + max([length for _, length in others]), node)
        for other, second in others:
            if other not in round_about or round_about[other] > first + second:
                needed.append((one, other, first + second))
    return needed


@numba.njit
def _contract(graph: Graph) -> tuple[Ints, list[tuple[int, int, int]]]:
    """A node's importance is worked out again when its turn comes, and it waits on if that has risen."""
    level, edges = np.zeros(len(graph), np.int64), []
    waiting = [(0.0, node) for node in range(len(graph))]
    while waiting:
        node = heapq.heappop(waiting)[1]
        shortcuts = _shortcuts(graph, node)
        importance = len(shortcuts) / max(len(graph[node]), 1) + 0.04 * level[node]
        if waiting and importance > waiting[0][0]:
            heapq.heappush(waiting, (importance, node))
            continue
        for other, length in graph[node].items():
            edges.append((node, other, length))
            level[other] = max(level[other], level[node] + 1)
            del graph[other][node]
        for one, other, length in shortcuts:
            if other not in graph[one] or length < graph[one][other]:
                graph[one][other] = graph[other][one] = length
    return level, edges
