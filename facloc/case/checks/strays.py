"""Points that lie far from the rest of a case, and the slip of the pen that would explain it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from facloc.case.case import Case
from facloc.case.globe import EARTH_RADIUS_KM, distance_km, unit_vectors
from facloc.case.points import points_of
from facloc.case.water import water

FEWEST_POINTS = 4
LEAST_SPREAD_KM = 20
APART, FAR_APART = 1.2, 3  # in multiples of the usual distance from the middle
MOST_SENTENCES = 6  # about one point each; the others are named together
LEAST_NEGATIVE = 0.2  # with such a share of minus signs, it is the others that were lost


class Slip(NamedTuple):
    """A way to miswrite a position."""

    fault: str
    lat_sign: int = 1
    lon_sign: int = 1
    is_swap: bool = False

    def undone(self, lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The latitudes and longitudes that were meant."""
        return (lon, lat) if self.is_swap else (self.lat_sign * lat, self.lon_sign * lon)

    def suspicion(self, lat: float, lon: float) -> str:
        """What may be wrong with one point."""
        if self.is_swap:
            return "its latitude and longitude may be swapped"
        if self.lat_sign == self.lon_sign:
            return "its latitude and longitude may have the wrong signs"
        axis, value = ("latitude", lat) if self.lat_sign < 0 else ("longitude", lon)
        return f"its {axis} may have the wrong sign ({value:g} for {-value:g})"


SLIPS = (
    Slip("the longitude has the wrong sign", lon_sign=-1),
    Slip("the latitude has the wrong sign", lat_sign=-1),
    Slip("latitude and longitude are swapped", is_swap=True),
    Slip("latitude and longitude have the wrong signs", lat_sign=-1, lon_sign=-1),
)


def strays(case: Case) -> Iterator[str]:
    """Sentences that between them name every such point."""
    points = points_of(case)
    names, (lon, lat) = points.names[points.is_placed], points.spots[points.is_placed].T
    if len(names) < FEWEST_POINTS or points.surface != "globe":
        return
    is_named = np.zeros(len(names), bool)
    for slip in SLIPS:
        group = _slipped_group(lat, lon, slip) & ~is_named
        if group.sum() > 1:
            is_named |= group
            yield f"These lie far from the other places, perhaps because {slip.fault}: {', '.join(names[group])}."
    lone = [(names[row], words) for row, words in _lone_points(lat, lon) if not is_named[row]]
    yield from (f"{name} {words}" for name, words in lone[:MOST_SENTENCES])
    if others := lone[MOST_SENTENCES:]:
        yield f"These are far from all other places too: {', '.join(name for name, _ in others)}."


def _km_to_nearest(lat: np.ndarray, lon: np.ndarray, among: tuple[np.ndarray, np.ndarray], rank: int = 1) -> np.ndarray:
    from scipy.spatial import cKDTree

    tree = cKDTree(unit_vectors(*among), balanced_tree=False)
    chords, _ = tree.query(unit_vectors(lat, lon), [rank])
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords[:, 0] / 2, 1))


def _from_middle(lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, float]:
    """How far each point is from the middle of them all, and how far is usual."""
    km = distance_km(lat, lon, np.median(lat), np.median(lon))
    return km, max(float(np.median(km)), LEAST_SPREAD_KM)


def _lone_points(lat: np.ndarray, lon: np.ndarray) -> Iterator[tuple[int, str]]:
    """Rows with no other near them, the furthest first, and what to say of each."""
    from_middle, usual = _from_middle(lat, lon)
    outer = np.argsort(-from_middle)[: len(lat) // 2 + 1]
    for row, alone in zip(outer, _km_to_nearest(lat[outer], lon[outer], (lat, lon), rank=2), strict=True):
        if alone <= APART * usual:
            continue
        others = np.delete(lat, row), np.delete(lon, row)
        fitting = (slip for slip in SLIPS if distance_km(*slip.undone(lat[row], lon[row]), *others).min() < alone / 3)
        if slip := next(fitting, None):
            yield row, f"is {alone:,.0f} km from any other place; {slip.suspicion(lat[row], lon[row])}."
        elif alone > FAR_APART * usual:
            yield row, f"is far from all other places: {alone:,.0f} km from the nearest. Check its coordinates."


def _usual_value(values: np.ndarray) -> float:
    """A middling latitude or longitude. Signs are lost far more often than they are gained."""
    negative = values < 0
    return float(np.median(values[negative] if negative.mean() >= LEAST_NEGATIVE else values))


def _slipped_group(lat: np.ndarray, lon: np.ndarray, slip: Slip) -> np.ndarray:
    """By point: whether it is in a group that stands apart, and would be on land among the rest but for the slip."""
    meant_lat, meant_lon = slip.undone(lat, lon)
    middle = (np.median(lat), np.median(lon)) if slip.is_swap else (_usual_value(lat), _usual_value(lon))
    group = distance_km(meant_lat, meant_lon, *middle) < distance_km(lat, lon, *middle)
    group &= np.abs(meant_lat) <= 90
    if not 1 < group.sum() < len(group) - 1:
        return np.zeros_like(group)
    rest = lat[~group], lon[~group]
    gap = APART * _from_middle(*rest)[1]
    alone = _km_to_nearest(lat[group], lon[group], rest)
    group[group] = (alone > gap) & (_km_to_nearest(meant_lat[group], meant_lon[group], rest) < alone / 3)
    if group.any():
        group[group] = ~water().is_offshore(np.column_stack([meant_lon, meant_lat])[group])
    # A point that no slip explains vouches for its neighbours, and they for theirs.
    while group.any():
        is_apart = _km_to_nearest(lat[group], lon[group], (lat[~group], lon[~group])) > gap
        if is_apart.all():
            break
        group[group] = is_apart
    return group
