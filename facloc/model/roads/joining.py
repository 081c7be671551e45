"""How a case's points get onto the network."""

from typing import NamedTuple

import numpy as np

from facloc.case.globe import EARTH_RADIUS_KM, km_between, vectors_of
from facloc.case.water import Water
from facloc.model.arrays import Floats, Ints
from facloc.model.roads.network import NO_WAY, Joins, Network
from facloc.model.roads.wet_lines import km_on_water

JOINS = 4  # nodes for each point
USUAL_SEARCH = 8  # nodes that they are chosen from
WIDER_SEARCH = 32  # nodes, for a point that has water between it and the nearest few
MOST_WET_KM = 2.5  # on a way to the network that still counts as dry; coasts and positions are both rough
BORDER_KM = 9.0  # mapped borders can be off by almost this much
AS_DRY_KM = 0.6  # ways that differ by no more water than this are equally good


class Joined(NamedTuple):
    """A point at sea, or on an island with no town, is offshore: its trips begin and end over open sea."""

    joins: Joins
    offshore_km: Floats  # 0 for the others


def joined(spots: Floats, network: Network, water: Water) -> Joined:
    """Each spot joins a few of the nearest nodes that it can reach with the least water.

    They are all on one landmass and in one country, or the spot would be a way round a strait or a closed border.
    """
    country = _countries(spots, network)
    node, km, wet_km = _ways(spots, country, USUAL_SEARCH, network, water)
    if len(again := np.flatnonzero(wet_km[:, 0] > MOST_WET_KM)):
        node[again], km[again], wet_km[again] = _ways(spots[again], country[again], WIDER_SEARCH, network, water)
    offshore_km = np.where(wet_km[:, 0] > MOST_WET_KM, wet_km[:, 0], 0)
    is_used = wet_km <= wet_km[:, :1] + AS_DRY_KM
    for side in (network.landmass, network.country):
        is_used &= side[node] == side[node[:, :1]]
    metres = np.round(1000 * np.maximum(km - offshore_km[:, None], 0) * network.winding[node])
    return Joined(Joins(node, np.where(is_used, metres, NO_WAY).astype(np.int32)), offshore_km)


def _countries(spots: Floats, network: Network) -> Ints:
    """By spot, that of its nearest node. Where a border is too near to tell, the side with more of the other spots."""
    chord, node = network.tree.query(vectors_of(spots), USUAL_SEARCH)
    nearest = network.country[node[:, :1]]
    could_be = np.where(chord * EARTH_RADIUS_KM <= BORDER_KM, network.country[node], nearest)
    is_sure = (could_be == nearest).all(axis=1)
    votes = np.bincount(nearest[is_sure, 0], minlength=could_be.max() + 1)
    return could_be[np.arange(len(spots)), votes[could_be].argmax(axis=1)]


def _ways(spots: Floats, country: Ints, tried: int, network: Network, water: Water) -> tuple[Ints, Floats, Floats]:
    """By spot, the best of its nearest nodes, the best first: the node, the straight km, and those on water."""
    node = network.tree.query(vectors_of(spots), tried)[1]
    start, end = np.repeat(spots, tried, axis=0), network.spots[node.ravel()]
    km = km_between(start, end).reshape(node.shape)
    wet_km = km_on_water(water, start, end, most_steps=24).reshape(node.shape)
    more_water = np.maximum(wet_km - wet_km.min(axis=1, keepdims=True) - AS_DRY_KM, 0)
    is_abroad = network.country[node] != country[:, None]
    best = np.lexsort((is_abroad, more_water))[:, :JOINS]
    return np.take_along_axis(node, best, 1), np.take_along_axis(km, best, 1), np.take_along_axis(wet_km, best, 1)
