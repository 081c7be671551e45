"""The ways to read two columns as a position, and which of them fits best.

A reading's merit is what its headings say for it, less a doubt for each thing that it supposes (that the axes are
swapped, say), plus the mean merit of its points: on land, near towns, near the towns named beside them. That mean is
shrunk by n / (n + 1), so that a few points overrule little. A reading needs a merit above 0 to be taken at all.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from facloc.case.meaning.units import unit_of
from facloc.case.names import fold
from facloc.case.positions.axes import Axis, Grounds, Pair, sample_of
from facloc.case.positions.evidence import NamedTowns, ground_merit, is_at_sea, is_on_globe

HEADING_MERIT = {Grounds.DEGREES: 3.0, Grounds.ONE_CELL: 2.5, Grounds.PLANE: 2.5, Grounds.DOUBTFUL: 1.2}
UNDER_OTHER_HEADINGS, UNDER_NO_HEADINGS = -0.7, 0.5
FOR_FOUR_DECIMALS = 0.7  # few other numbers are so exact
# The doubts.
SWAPPED = {Grounds.DEGREES: 1.4, Grounds.DOUBTFUL: 1.0, Grounds.PLANE: 0.7, Grounds.ONE_CELL: 0.5, Grounds.NUMBERS: 0.3}
SIGN_LOST = 1.3
APART = 1.0  # the two columns are not side by side
WHOLE_NUMBERS = 2.5  # under doubtful headings
EXACT_X_AND_Y_AS_DEGREES, X_AND_Y_AS_DEGREES, COARSE_X_AND_Y_AS_DEGREES = -0.6, 0.5, 2.0
LEAST_FIT_FOR_SIGNS = 0.4  # the mirror image of a sea is often land, so being on land is not enough
MOST_AT_SEA = 0.1  # of the points, where nothing but their values speaks for a reading


class Scale(NamedTuple):
    """A unit of angle."""

    words: str
    degrees: float
    doubt: float = 0


DEGREES = Scale("degrees", 1)
RADIANS = Scale("radians", 180 / np.pi, 1.0)
FRACTIONS = (Scale("millionths of a degree", 1e-6, 2.4), Scale("ten-millionths of a degree", 1e-7, 2.4))


class PositionReading(NamedTuple):
    """One way to read a pair of axes. With no scale, it is on a plane."""

    pair: Pair
    prior: float  # the merit before the points are looked at
    scale: Scale | None = DEGREES
    is_turned: bool = False
    signs: tuple[int, int] = (1, 1)  # of latitude and longitude

    @property
    def axes(self) -> tuple[Axis, Axis]:
        """The one that is taken for north, and the one that is taken for east."""
        return (self.pair.east, self.pair.north) if self.is_turned else (self.pair.north, self.pair.east)

    @property
    def factors(self) -> tuple[float, float]:
        """What it multiplies the latitudes and the longitudes by, besides what their headings say."""
        degrees = self.scale.degrees if self.scale else 1
        return self.signs[0] * degrees, self.signs[1] * degrees

    @property
    def sample(self) -> tuple[np.ndarray, np.ndarray]:
        """The latitudes and longitudes of some rows."""
        lat, lon = (axis.sample * stated_factor(axis) for axis in self.axes)
        return lat * self.factors[0], lon * self.factors[1]


def stated_factor(axis: Axis) -> float:
    """What its heading multiplies an angle by: it may say radians, or degrees west or south."""
    words = set(re.findall(r"\w+", fold(axis.heading)))
    is_reversed = words & {"w", "o", "west", "oeste", "s", "south", "sur"} and not (
        words & {"n", "e", "north", "east", "norte", "este"} or _is_signed(axis)
    )
    factor = unit_of(axis.heading, "lat").factor
    return -factor if is_reversed else factor


def _is_signed(axis: Axis) -> bool:
    return any(re.search("[-−–a-zA-Z]", str(cell)) for cell in sample_of(axis.cells))


def readings_of(pair: Pair, prior: float, is_lenient: bool) -> Iterator[PositionReading]:
    """Those that its numbers allow, the plainest first. Only a lenient reader goes against the headings."""
    if pair.grounds is Grounds.PLANE:
        if not _says(pair, r"°|deg|grad|wgs"):
            yield PositionReading(pair, prior, None)
            if _says(pair, r"[(\[]|km") or _largest(pair) > 180:
                return
            doubt = _doubt_of_degrees(pair)
            if doubt == COARSE_X_AND_Y_AS_DEGREES and not is_lenient:
                return
            prior -= doubt
    elif _largest(pair) > 1000 and pair.north.positions == pair.east.positions:
        yield PositionReading(pair, prior - 0.1, None)
    may_turn = is_lenient or pair.grounds in (Grounds.ONE_CELL, Grounds.NUMBERS)
    for scale in _scales(pair):
        plain = PositionReading(pair, prior - scale.doubt, scale)
        yield plain
        if may_turn:
            yield plain._replace(prior=plain.prior - SWAPPED[pair.grounds], is_turned=True)
        if is_lenient and pair.grounds is not Grounds.NUMBERS:
            yield from (plain._replace(prior=plain.prior - SIGN_LOST, signs=signs) for signs in _lost_signs(pair))


def prior_of(pair: Pair, has_headings: bool) -> float:
    """What speaks for a pair before its points are looked at."""
    if pair.grounds is Grounds.NUMBERS:
        prior = UNDER_OTHER_HEADINGS if has_headings else UNDER_NO_HEADINGS
        if pair.north.has_decimals(4) and pair.east.has_decimals(4):
            prior += FOR_FOUR_DECIMALS
        return prior - APART if max(pair.positions) - min(pair.positions) > 1 else prior
    prior = HEADING_MERIT[pair.grounds]
    if pair.grounds is Grounds.DOUBTFUL and not (pair.north.has_decimals(2) or pair.east.has_decimals(2)):
        prior -= WHOLE_NUMBERS
    return prior


def _says(pair: Pair, pattern: str) -> bool:
    return bool(re.search(pattern, pair.north.heading + pair.east.heading, re.IGNORECASE))


def _largest(pair: Pair) -> float:
    """The size of a usual value, on the axis where that is larger."""
    return max((float(np.median(np.abs(axis.known))) for axis in pair[:2] if len(axis.known)), default=0)


def _doubt_of_degrees(pair: Pair) -> float:
    """A mapping program calls degrees x and y. Points on a plane have few decimals, and start near its origin."""
    north, east = pair.north.known, pair.east.known
    if not (pair.east.has_decimals(3) and len(north)):
        return COARSE_X_AND_Y_AS_DEGREES
    off_origin = np.abs(north).min() / max(np.ptp(north), 1e-9)
    is_signed = min(north.min(), east.min()) < 0
    if pair.east.has_decimals(4) and off_origin > (1 if is_signed else 3):
        return EXACT_X_AND_Y_AS_DEGREES
    return X_AND_Y_AS_DEGREES if is_signed or off_origin > 1 else COARSE_X_AND_Y_AS_DEGREES


def _scales(pair: Pair) -> Iterator[Scale]:
    yield DEGREES
    if pair.grounds not in (Grounds.DEGREES, Grounds.ONE_CELL) or abs(stated_factor(pair.north)) != 1:
        return
    north, east = np.abs(pair.north.known), np.abs(pair.east.known)
    if (north < np.pi / 2).all() and (east < np.pi).all() and pair.north.has_decimals(5):
        yield RADIANS
    if _largest(pair) > 100_000 and not pair.north.has_decimals(1):
        yield from FRACTIONS


def _lost_signs(pair: Pair) -> Iterator[tuple[int, int]]:
    """The ways to give a minus sign to columns that have none at all."""
    is_bare = [not _is_signed(axis) and stated_factor(axis) == 1 for axis in (pair.north, pair.east)]
    if is_bare[1]:
        yield 1, -1
    if is_bare[0]:
        yield -1, 1
    if all(is_bare):
        yield -1, -1


def fit_of(reading: PositionReading, towns: list[NamedTowns]) -> float:
    """What the points of a reading say for it. `towns` are of the sample's rows. A plane has no say either way."""
    if reading.scale is None:
        return 0
    lat, lon = reading.sample
    given = np.flatnonzero(np.isfinite(lat + lon) & ((lat != 0) | (lon != 0)))
    if not len(given):
        return -np.inf
    _, firsts = np.unique(np.column_stack([lat, lon])[given], axis=0, return_index=True)
    rows = given[firsts]
    named = max((float(column.merit(lat, lon)[rows].mean()) for column in towns), key=abs, default=0)
    lat, lon = lat[rows], lon[rows]
    if reading.pair.grounds is Grounds.NUMBERS and named < 1:
        is_nowhere = is_at_sea(lat, lon) | ~is_on_globe(lat, lon)
        if is_nowhere.mean() > MOST_AT_SEA:
            return -np.inf
    fit = (float(ground_merit(lat, lon).mean()) + named) * len(rows) / (len(rows) + 1)
    return -np.inf if reading.signs != (1, 1) and fit < LEAST_FIT_FOR_SIGNS else fit
