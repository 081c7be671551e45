"""Placing a scene's markers and names in a frame, so that none covers another."""

import unicodedata
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from facloc.figures.maps.scene import Frame, Marker, Scene, Spot
from facloc.figures.words.formats import clipped
from facloc.model.arrays import Floats

LABEL_SIZE, HALO, LARGE = 13, 3.5, 10  # pixels
MOST_LABELS, MOST_MOVED = 70, 400
FIRST_NAMED = 3  # the largest are named before any other marker is placed
_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (0.9, 0.8), (-0.9, -0.8), (0.9, -0.8), (-0.9, 0.8)])
_TURNS = np.arange(700)
_STEPS = 2.2 * np.sqrt(_TURNS)[:, None] * np.c_[np.cos(2.4 * _TURNS), np.sin(2.4 * _TURNS)]  # a spiral, nearest first


class Label(NamedTuple):
    """A name, centred this far from its place."""

    text: str
    spot: Spot
    shift: tuple[float, float]


class Layout(NamedTuple):
    """Markers in the order of drawing, halos among them, with the shifts that they ended up with."""

    markers: list[Marker]
    labels: list[Label]

    @property
    def counts(self) -> list[Label]:
        """What is written on markers."""
        return [Label(marker.text, marker.spot, marker.shift) for marker in self.markers if marker.text]


def half_width(text: str, size: float) -> float:
    """Of a label, roughly: the font is the viewer's."""
    return sum(map(_ems, text)) * size / 2


def _ems(letter: str) -> float:
    if letter in "mwMW" or unicodedata.east_asian_width(letter) in "WF":
        return 0.9
    return 0.32 if letter in "fijlrtíI .,'’-" else 0.66 if letter.isupper() else 0.57


@lru_cache(maxsize=4)
def arrange(scene: Scene, frame: Frame, size: float = LABEL_SIZE) -> Layout:
    """The most important go first, and the others step aside as little as they can. Past `MOST_MOVED` they stay."""
    scale = 1.0 if scene.ground == "diagram" else float(np.clip(frame.width / 600, 0.6, 1))  # smaller on a phone
    ranked, page, large = [_scaled(m, scale) for m in scene.markers[::-1]], _Page(frame, size), LARGE * scale
    for is_large in (True, False):
        turn = [n for n, marker in enumerate(ranked[:MOST_MOVED]) if (marker.size >= large) == is_large]
        for order, number in enumerate(turn):
            ranked[number] = marker = page.put(ranked[number], may_move=scene.ground != "diagram")
            if len(page.labels) < FIRST_NAMED and marker.shape != "cross":
                page.name(marker, [ranked[n] for n in turn[order + 1 : 60]])
        dots = [marker for marker in ranked[:MOST_MOVED] if marker.size < large] * is_large
        for number in sorted(turn, key=lambda n: not (ranked[n].halo or ranked[n].shape == "cross")):
            page.name(ranked[number], dots[:150])
    halos = [m._replace(colour=m.halo, shape="ring", size=m.size + 2 * HALO, text="") for m in ranked if m.halo]
    return Layout(halos + ranked[::-1], list(page.labels.values()))


class _Page:
    def __init__(self, frame: Frame, size: float) -> None:
        self._frame, self._size = frame, size
        self._discs, self._boxes = np.empty((0, 3)), np.empty((0, 4))  # centres, with a radius or half of each side
        self.labels: dict[tuple[str, Spot], Label] = {}

    def put(self, marker: Marker, may_move: bool) -> Marker:
        """The marker, shifted to the nearest free spot."""
        centre, radius = self._frame.pixels(marker.spot) + marker.shift, _radius(marker) - 0.5
        step = _STEPS[0]
        if may_move and self._covered(centre[None], radius)[0]:
            step = _STEPS[self._covered(centre + _STEPS, radius).argmin()]
        self._discs = np.vstack([self._discs, [*(centre + step), radius]])
        return marker._replace(shift=(round(marker.shift[0] + step[0], 1), round(marker.shift[1] + step[1], 1)))

    def _covered(self, centres: Floats, radius: float) -> Floats:
        near = self._discs[np.abs(self._discs[:, :2] - centres[0]).max(axis=1) < 100]
        apart = np.linalg.norm(centres[:, None] - near[:, :2], axis=2)
        count: Floats = (apart < near[:, 2] + radius).sum(axis=1) + _overlaps(centres, np.full(2, radius), self._boxes)
        return count

    def name(self, marker: Marker, waiting: list[Marker]) -> None:
        """On a side that is free, if there is one; of those, where fewest of the `waiting` would have to move."""
        frame, size = self._frame, self._size
        if not marker.named or (marker.place, marker.spot) in self.labels or len(self.labels) >= MOST_LABELS:
            return
        text = clipped(marker.place, 26 if marker.side is None else int(min(150, 0.26 * frame.width) / size / 0.56))
        half = np.array([half_width(text, size) + 2, size * 0.6])
        offsets = _SIDES * (half + _radius(marker) + 1) + marker.shift
        centres = frame.pixels(marker.spot) + offsets
        outside = ~((centres > half) & (centres + half < [frame.width, frame.height])).all(axis=1)
        discs = np.c_[self._discs, self._discs[:, 2]] - [0, 0, 1, 1]
        barred = outside | (_overlaps(centres, half, np.vstack([discs, self._boxes])) > 0)
        radii = [other.size / 2 for other in waiting]
        others = np.c_[frame.pixels(np.array([other.spot for other in waiting]).reshape(-1, 2)), radii, radii]
        side = (999 * barred + _overlaps(centres, half, others)).argmin() if marker.side is None else marker.side
        if marker.side is not None or not barred[side]:
            self._boxes = np.vstack([self._boxes, [*centres[side], *half]])
            shift = round(offsets[side, 0], 1), round(offsets[side, 1], 1)
            self.labels[marker.place, marker.spot] = Label(text, marker.spot, shift)


def _scaled(marker: Marker, scale: float) -> Marker:
    if scale == 1:
        return marker
    size, shift = scale * marker.size, (scale * marker.shift[0], scale * marker.shift[1])
    return marker._replace(size=size, shift=shift, text=marker.text * (size > 11))


def _radius(marker: Marker) -> float:
    return marker.size / 2 + HALO * bool(marker.halo)


def _overlaps(centres: Floats, half: Floats, boxes: Floats) -> Floats:
    count: Floats = (np.abs(centres[:, None] - boxes[:, :2]) < boxes[:, 2:] + half).all(axis=2).sum(axis=1)
    return count
