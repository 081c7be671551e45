"""The course of a ferry: the shortest path over a grid of water, pulled tight round the land."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from facloc.case.globe import km_between
from facloc.case.water import Water
from facloc.model.arrays import Floats
from facloc.model.roads.wet_lines import km_on_water, points_along

CELLS = 500  # along each side of the grid
LAND_COST = 30  # times that of water; ports lie a little inland
DRAWN_KM = 150  # a longer leg is cut up, so that it is drawn as the great circle that it is


def sea_path(start: Floats, end: Floats, water: Water) -> Floats:
    """The spots at which it turns, and its ends. Past the 180th meridian, longitudes go on counting."""
    end = np.array([start[0] + (end[0] - start[0] + 180) % 360 - 180, end[1]])
    corners = _tight(_over_the_grid(start, end, water), water)
    steps = np.ceil(km_between(corners[:-1], corners[1:]) / DRAWN_KM).astype(np.int64)
    leg, middles = points_along(corners[:-1], corners[1:], steps)
    path = np.vstack([np.vstack([corner, middles[(leg == n) & (steps[leg] > 1)]]) for n, corner in enumerate(corners)])
    path[:, 0] = np.unwrap(path[:, 0], period=360)
    return path


def _over_the_grid(start: Floats, end: Floats, water: Water) -> Floats:
    margin = 0.4 * np.abs(end - start).max() + 0.2
    west, south = np.minimum(start, end) - margin
    east, north = np.maximum(start, end) + margin
    axes = np.linspace(west, east, CELLS), np.linspace(max(south, -70), min(north, 82), CELLS)
    spots = np.dstack(np.meshgrid(*axes)).reshape(-1, 2)
    cost = np.where(water.covers(spots), 1, LAND_COST)
    cell = np.arange(len(spots)).reshape(CELLS, CELLS)
    sides = [(cell[:, :-1], cell[:, 1:]), (cell[:-1], cell[1:])]
    corners = [(cell[:-1, :-1], cell[1:, 1:]), (cell[:-1, 1:], cell[1:, :-1])]
    a, b = np.hstack([[one.ravel(), other.ravel()] for one, other in sides + corners])
    graph = csr_array((km_between(spots[a], spots[b]) * (cost[a] + cost[b]), (a, b)), shape=(len(spots),) * 2)
    first, last = (int(km_between(spots, spot).argmin()) for spot in (start, end))
    previous = dijkstra(graph, directed=False, indices=last, return_predecessors=True)[1]
    cells = [first]
    while cells[-1] != last:
        cells.append(previous[cells[-1]])
    return np.vstack([start, spots[cells[1:-1]], end])


def _tight(path: Floats, water: Water) -> Floats:
    """From each corner, go straight to the furthest spot that takes about no more land than the path does."""

    def km_on_land(start: Floats, end: Floats) -> Floats:
        return km_between(start, end) - km_on_water(water, start, end, most_steps=2000)

    land_so_far = np.r_[0, np.cumsum(km_on_land(path[:-1], path[1:]))]
    kept = [0]
    while (now := kept[-1]) < len(path) - 1:
        ahead = path[now + 1 :]
        direct = km_on_land(np.broadcast_to(path[now], ahead.shape), ahead)
        is_clear = direct <= land_so_far[now + 1 :] - land_so_far[now] + 1
        kept.append(now + 1 + int(np.flatnonzero(is_clear)[-1]))
    return path[kept]
