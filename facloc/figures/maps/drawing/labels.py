"""Finding room for names. A name may move away from its marker, and is then tied to it by a line."""

import unicodedata
from typing import NamedTuple

import numpy as np

from facloc.figures.maps.drawing.crowding import Symbol
from facloc.figures.maps.drawing.insets import Box
from facloc.figures.maps.drawing.scene import Frame, Spot
from facloc.figures.words.formats import clipped
from facloc.model.arrays import Floats, Ints

MOST_LABELS, MOST_TRIED = 70, 250
FIRST_NAMED = 3  # the largest are named even before those that have changed
MOST_TIED = 16  # only the names that matter most are worth a line
_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (0.9, 0.8), (-0.9, -0.8), (0.9, -0.8), (-0.9, 0.8)])
_SLANTS = np.array([(1, 0.4), (-1, -0.4), (1, -0.4), (-1, 0.4), (0.5, 1), (-0.5, -1), (0.5, -1), (-0.5, 1)])
_WAYS = np.vstack([_SIDES, _SLANTS])
_GAPS = (0, 10, 20, 32, 46, 62)  # pixels between a marker and its name
_DEAREST = 1000  # any free position costs less
_DEAREST_MINOR = 0.5  # a minor marker's name may cover a line, but no dot, and must be plainly its own
_MINOR_SHARE = 0.85  # of the usual size of type, so that the names of sites stand out
_ALONG = np.linspace(0.05, 1, 12)[:, None]


class Label(NamedTuple):
    """A name, centred `shift` pixels from its marker."""

    place: str
    text: str
    spot: Spot
    shift: tuple[float, float]
    size: float  # the height of its type
    bold: bool
    tie: Floats | None = None  # the ends of a line to the marker, from the marker's centre


def half_width(text: str, size: float) -> float:
    """Roughly half the width of a label, whose font is the viewer's."""
    return sum(map(_ems, text)) * size / 2


def _ems(letter: str) -> float:
    if letter in "mwMW" or unicodedata.east_asian_width(letter) in "WF":
        return 0.86
    if letter in "fijlrtíI .,'’-":
        return 0.3
    return 0.63 if letter.isupper() else 0.54


class Surroundings(NamedTuple):
    """What names must make way for."""

    frame: Frame
    symbols: list[Symbol]
    barred: list[Box]
    lines: Floats  # points along those that are better not covered


def labels(named: list[Symbol], around: Surroundings, size: float) -> list[Label]:
    """Names for as many symbols as have room, clear of each other, of major symbols and of what is barred."""
    page = _Page(around, size)
    rest = sorted(named[FIRST_NAMED:], key=lambda symbol: not (symbol.marker.halo or symbol.marker.shape == "cross"))
    placed: dict[tuple[str, Spot], Label] = {}
    for turn, symbol in enumerate((named[:FIRST_NAMED] + rest)[:MOST_TRIED]):
        identity = symbol.marker.place, symbol.marker.spot
        if identity in placed or len(placed) == MOST_LABELS:
            continue
        may_be_tied = turn < MOST_TIED and not symbol.marker.minor
        if label := page.name(symbol, _GAPS if may_be_tied else _GAPS[:1]):
            placed[identity] = label
    return list(placed.values())


class _Page:
    """What is taken, as rows of a centre and half of each side."""

    def __init__(self, around: Surroundings, size: float) -> None:
        self._frame, shown, barred, lines = around
        self._lines = np.c_[lines, np.zeros_like(lines)]
        self._size = size
        squares = np.array([(*symbol.at, symbol.radius - 1, symbol.radius - 1) for symbol in shown]).reshape(-1, 4)
        is_minor = np.array([symbol.marker.minor for symbol in shown], np.bool_)
        self._symbols = squares[~is_minor]
        self._dots = squares[is_minor][:300]
        self._written = np.array([(*box.corners.mean(axis=0), *box.size / 2) for box in barred]).reshape(-1, 4)

    def name(self, symbol: Symbol, gaps: tuple[int, ...]) -> Label | None:
        """The label in the free position that costs least, if one is free."""
        marker = symbol.marker
        longest = 26 if marker.side is None else int(min(135, 0.26 * self._frame.width) / self._size / 0.54)
        text = clipped(marker.place, longest)
        size = self._size * (_MINOR_SHARE if marker.minor else 1)
        half = np.array([half_width(text, size) + 2, 0.58 * size])
        gap_of = np.repeat(gaps, len(_WAYS))
        offsets = np.tile(_WAYS, (len(gaps), 1)) * (half + symbol.radius + 0.5 + gap_of[:, None])
        ends = np.clip(0, offsets - half, offsets + half)
        best = marker.side
        if best is None:
            costs = self._costs(symbol, offsets, ends, half, gap_of)
            best = int(costs.argmin())
            if costs[best] > (_DEAREST_MINOR if marker.minor else _DEAREST):
                return None
        self._written = np.vstack([self._written, [*(offsets[best] + symbol.at), *half]])
        tie = self._tie(symbol, ends[best]) if gap_of[best] else None
        return Label(marker.place, text, marker.spot, tuple(offsets[best].tolist()), size, not marker.minor, tie)

    def _costs(self, symbol: Symbol, offsets: Floats, ends: Floats, half: Floats, gaps: Ints) -> Floats:
        """A position costs more for its gap, for dots and lines that it hides, and for being near another marker."""
        centres = offsets + symbol.at
        reach = np.abs(offsets).max(axis=0) + half + 5
        others, dots, written = (_near(boxes, symbol.at, reach) for boxes in (self._symbols, self._dots, self._written))
        others = others[(others[:, :2] != symbol.at).any(axis=1)]
        taken = np.vstack([others, written])
        costs = gaps / 8 + 2 * (gaps > 0) + _overlaps(centres, half, dots) + 2 * _overlaps(centres, half + 3, others)
        costs += 0.5 * (_overlaps(centres, half, _near(self._lines, symbol.at, reach)) > 0)
        is_free = self._frame.holds(centres - half) & self._frame.holds(centres + half)
        is_free &= _overlaps(centres, half, taken) == 0
        if gaps.any():  # a line through another marker would seem to end there
            edges = ends * symbol.radius / np.linalg.norm(ends, axis=1, keepdims=True)
            steps = (edges[:, None] + (ends - edges)[:, None] * _ALONG + symbol.at).reshape(-1, 2)
            crosses = _overlaps(steps, np.zeros(2), taken).reshape(len(ends), -1).any(axis=1)
            is_free &= (gaps == 0) | ~crosses
        return np.where(is_free, costs, np.inf)

    def _tie(self, symbol: Symbol, end: Floats) -> Floats:
        """The line from a marker's edge to its name, across which no later name is written."""
        start = end * symbol.layers[-1].size / 2 / np.linalg.norm(end)
        steps = start + (end - start) * _ALONG + symbol.at
        self._written = np.vstack([self._written, np.c_[steps, np.ones_like(steps)]])
        return np.array([start, end])


def _near(boxes: Floats, centre: tuple[float, float], reach: Floats) -> Floats:
    return boxes[(np.abs(boxes[:, :2] - centre) < boxes[:, 2:] + reach).all(axis=1)]


def _overlaps(centres: Floats, half: Floats, boxes: Floats) -> Floats:
    """For each centre, how many of the boxes a rectangle of twice `half` there would touch."""
    across, down = (np.abs(centres[:, [axis]] - boxes[:, axis]) < boxes[:, 2 + axis] + half[axis] for axis in (0, 1))
    return (across & down).sum(axis=1)
