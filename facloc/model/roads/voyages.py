"""The cheapest mix of land and sea, at one scenario's prices.

A trip drives to a port, crosses, drives on, and so forth. The distances by land are in the region's table, so this
only chooses among the ports: from each start, crossings are tried until none lands anywhere more cheaply than it can
be reached already (Bellman and Ford), and each point is then reached from the start or from one of those landings.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from facloc.compiling import inner, kernel
from facloc.model.arrays import Bools, Floats, Ints
from facloc.model.roads.network import NO_WAY, Metres
from facloc.model.roads.region import Region

BY_LAND = -1  # in place of a port, for a trip with no crossing
KM, COST, SEA_KM = range(3)  # the lengths of a trip, in the order of `Lengths`


class Sailings(NamedTuple):
    """The crossings that are open, once in each direction."""

    crossing: Ints  # its row among the region's
    origin: Ints  # a port, like the next
    landing: Ints
    lengths: Floats  # by sailing and KM, COST or SEA_KM


class _Ashore(NamedTuple):
    """The stops of one kind in order of landmass, and for each port where those of its own begin and end."""

    stops: Ints
    first: Ints
    end: Ints


class Voyages(NamedTuple):
    """Each table is by start first."""

    metres: Metres  # the region's
    last_port: NDArray[np.int16]  # by stop: where the last drive to it begins, or BY_LAND
    landed_by: NDArray[np.int32]  # by port: the sailing that lands there
    landed: Floats  # by port and KM, COST or SEA_KM: the trip up to that landing

    def lengths(self, row: Ints, stop: Ints) -> Floats:
        """By KM, COST or SEA_KM, and by pair of a start's row and a stop."""
        lengths = np.empty((3, len(row)))
        _fill_lengths(self, row, stop, lengths)
        return lengths


def open_sailings(region: Region, multiplier: Floats, is_open: Bools, port_km: float) -> Sailings:
    """From each of the region's crossings' own multiplier, and whether it is open."""
    crossing = np.flatnonzero(is_open)
    km, sea_km = region.crossings[["km", "sea_km"]].to_numpy(np.float64)[crossing].T
    one, other = region.crossings[["one", "other"]].to_numpy(np.int64)[crossing].T
    cost = km - sea_km + multiplier[crossing] * sea_km + port_km
    lengths = np.tile(np.column_stack([km, cost, sea_km]), (2, 1))
    return Sailings(np.r_[crossing, crossing], np.r_[one, other], np.r_[other, one], np.ascontiguousarray(lengths))


def cheapest_voyages(region: Region, sailings: Sailings) -> Voyages:
    """From every start to every stop."""
    points, starts = len(region.spots), len(region.metres) - region.ports
    voyages = Voyages(
        region.metres,
        np.full((starts, len(region.landmass)), BY_LAND, np.int16),
        np.full((starts, region.ports), -1, np.int32),
        np.zeros((starts, region.ports, 3)),
    )
    stops = np.arange(len(region.landmass))
    _choose(voyages, sailings, _ashore(region, stops[:points]), _ashore(region, stops[points:]), np.empty(len(stops)))
    return voyages


def sailings_on(voyages: Voyages, sailings: Sailings, row: Ints, port: Ints) -> tuple[Ints, Ints]:
    """For trips that have these starts and last ports: each trip's number, and a sailing that it takes."""
    first_port = voyages.last_port.shape[1] - voyages.landed_by.shape[1]
    trip = np.arange(len(row))
    trips, taken = [trip[:0]], [trip[:0]]
    while len(trip := trip[port != BY_LAND]):
        sailing = voyages.landed_by[row[trip], port[port != BY_LAND]]
        trips.append(trip)
        taken.append(sailing)
        port = voyages.last_port[row[trip], first_port + sailings.origin[sailing]]
    return np.concatenate(trips), np.concatenate(taken)


def _ashore(region: Region, stops: Ints) -> _Ashore:
    stops = stops[np.argsort(region.landmass[stops], kind="stable")]
    in_order, of_ports = region.landmass[stops], region.landmass[len(region.spots) :]
    return _Ashore(stops, np.searchsorted(in_order, of_ports), np.searchsorted(in_order, of_ports, side="right"))


@kernel
def _choose(voyages: Voyages, sailings: Sailings, points: _Ashore, ports: _Ashore, cost: Floats) -> None:
    """`cost` is by stop, and holds that of the cheapest trip so far from the start in hand."""
    first_port = len(points.stops)
    for row in range(len(voyages.last_port)):
        for stop in range(len(cost)):
            cost[stop] = _km(voyages.metres[row, stop])
        while _sail(voyages, sailings, ports, row, cost):
            pass
        for port in range(len(ports.stops)):
            if voyages.last_port[row, first_port + port] == port:
                _drive_on(voyages, points, row, port, cost)


@inner
def _sail(voyages: Voyages, sailings: Sailings, ports: _Ashore, row: int, cost: Floats) -> bool:
    """Take each sailing that is the cheapest way so far to where it lands. Returns whether there was any."""
    first_port = len(cost) - len(ports.stops)
    has_gained = False
    for sailing in range(len(sailings.origin)):
        origin = first_port + sailings.origin[sailing]
        port = sailings.landing[sailing]
        if cost[origin] + sailings.lengths[sailing, COST] < cost[first_port + port] - 1e-6:
            for length in range(3):
                so_far = _length(voyages, row, origin, length)
                voyages.landed[row, port, length] = so_far + sailings.lengths[sailing, length]
            voyages.landed_by[row, port] = sailing
            _drive_on(voyages, ports, row, port, cost)
            has_gained = True
    return has_gained


@inner
def _drive_on(voyages: Voyages, ashore: _Ashore, row: int, port: int, cost: Floats) -> None:
    """Reach the stops of the port's landmass from there, where that is cheaper."""
    metres = voyages.metres[len(voyages.last_port) + port]
    so_far = voyages.landed[row, port, COST]
    for stop in ashore.stops[ashore.first[port] : ashore.end[port]]:
        arrival = so_far + _km(metres[stop])
        if arrival < cost[stop]:
            cost[stop] = arrival
            voyages.last_port[row, stop] = port


@kernel
def _fill_lengths(voyages: Voyages, row: Ints, stop: Ints, lengths: Floats) -> None:
    for pair in range(len(row)):
        for length in range(3):
            lengths[length, pair] = _length(voyages, row[pair], stop[pair], length)


@inner
def _length(voyages: Voyages, row: int, stop: int, length: int) -> float:
    """KM, COST or SEA_KM of the cheapest trip so far."""
    port = voyages.last_port[row, stop]
    if port == BY_LAND:
        return 0.0 if length == SEA_KM else _km(voyages.metres[row, stop])
    last_drive = 0.0 if length == SEA_KM else _km(voyages.metres[len(voyages.last_port) + port, stop])
    return float(voyages.landed[row, port, length] + last_drive)


@inner
def _km(metres: int) -> float:
    return np.inf if metres >= NO_WAY else metres * 0.001
