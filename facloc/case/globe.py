"""Distances on the Earth."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

EARTH_RADIUS_KM, KM_PER_MILE = 6371.0, 1.609344


def distance_km(lat: ArrayLike, lon: ArrayLike, other_lat: ArrayLike, other_lon: ArrayLike) -> NDArray[np.float64]:
    """Along the great circle, by the haversine formula. The arguments are degrees, and broadcast."""
    a, b, c, d = (np.radians(np.asarray(angle, np.float64)) for angle in (lat, lon, other_lat, other_lon))
    chord = np.sin((a - c) / 2) ** 2 + np.cos(a) * np.cos(c) * np.sin((b - d) / 2) ** 2
    km: NDArray[np.float64] = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(chord, 0, 1)))
    return km


def unit_vectors(lat: ArrayLike, lon: ArrayLike) -> NDArray[np.float64]:
    """A row for each point, on a sphere of radius 1."""
    north, east = np.radians(np.asarray(lat, np.float64)), np.radians(np.asarray(lon, np.float64))
    return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def km_between(spots: NDArray[np.float64], others: NDArray[np.float64]) -> NDArray[np.float64]:
    """`distance_km` for spots, which have their longitude and latitude along the last axis."""
    return distance_km(spots[..., 1], spots[..., 0], others[..., 1], others[..., 0])


def vectors_of(spots: NDArray[np.float64]) -> NDArray[np.float64]:
    """`unit_vectors` for rows of longitude and latitude."""
    return unit_vectors(spots[:, 1], spots[:, 0])


def spots_of_vectors(vectors: NDArray[np.float64]) -> NDArray[np.float64]:
    """The longitude and latitude that each vector points to, whatever its length."""
    x, y, z = vectors.T
    return np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))
