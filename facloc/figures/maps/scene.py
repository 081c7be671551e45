"""A map described apart from how it is drawn, with the geometry of fitting it into a frame."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from facloc.analysis.geography import Outline
from facloc.figures.palette import Theme
from facloc.model.arrays import Floats

Spot = tuple[float, float]
"""Longitude and latitude."""
Shape = Literal["circle", "diamond", "square", "ring", "cross", "line", "dashes", "area"]


class Area(NamedTuple):
    """A coloured piece of land."""

    geometry: BaseGeometry
    colour: str
    tip: str
    place: str
    opacity: float = 0.8


class Line(NamedTuple):
    """A line. Sizes here and below are in pixels."""

    start: Spot
    end: Spot
    colour: str
    width: float
    tip: str = ""
    dashed: bool = False
    arrow: bool = False
    curved: bool = False  # it leaves and arrives level, as in a flow diagram

    @property
    def opacity(self) -> float:
        """Hairlines are background."""
        return 0.9 if self.width > 0.9 else 0.5

    def strokes(self, frame: "Frame") -> list[Floats]:
        """In pixels: its dashes or the whole of it, and an arrowhead halfway if it is long enough for one."""
        start, end = frame.pixels(np.array([self.start, self.end]))
        length, dashes = math.dist(start, end), self.dashed
        steps = 2 * min(max(int(length / 11), 2), 200) if dashes else 25 if self.curved else 2
        along = np.linspace(0, 1, steps)[:, None]
        path = start + (end - start) * (np.hstack([along, along**2 * (3 - 2 * along)]) if self.curved else along)
        strokes = list(path.reshape(-1, 2, 2)) if dashes else [path]
        if self.arrow and length > max(30, 10 * self.width):  # on a stubby line it would be a blot
            ahead, size = (end - start) / length, 4 + self.width
            aside, tip = np.array([-ahead[1], ahead[0]]), (start + end) / 2 + ahead * size / 2
            strokes.append(np.array([tip - (ahead - 0.7 * aside) * size, tip, tip - (ahead + 0.7 * aside) * size]))
        return strokes


class Marker(NamedTuple):
    """A symbol at a place. Later ones are drawn on top, and are the first to get a label."""

    place: str
    spot: Spot
    colour: str
    size: float
    tip: str
    shape: Shape = "circle"
    text: str = ""
    shift: tuple[float, float] = (0, 0)
    named: bool = True
    side: int | None = None  # where its label must go: right, left, below or above
    halo: str = ""  # a colour that sets it off, as one that has changed


class Key(NamedTuple):
    """One entry of a legend."""

    label: str
    colour: str
    shape: Shape = "circle"


@dataclass(eq=False)
class Scene:
    """Everything on a map."""

    outline: Outline
    spots: Floats  # what the map must fit
    areas: list[Area] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    markers: list[Marker] = field(default_factory=list)
    legend: list[Key] = field(default_factory=list)
    ground: Literal["globe", "plane", "diagram"] = "globe"

    def frame(self, width: float, height: float) -> "Frame":
        """The view of all of it. A diagram is stretched to fill that."""
        if self.ground != "diagram":
            return Frame.around(self.spots, width, height)
        across, down = np.ptp(mercator(self.spots), axis=0)
        scale = (width - min(340, 0.52 * width)) / across
        return replace(Frame.around(self.spots, width, height), scale=scale, stretch=(height - 70) / down / scale)

    def background(self, theme: Theme) -> str:
        """The colour where there is no land."""
        return {"globe": theme.water, "plane": theme.abroad, "diagram": theme.home}[self.ground]


def mercator(spots: Floats) -> Floats:
    """Web Mercator, with the world one unit wide and y pointing down."""
    lon, lat = np.radians(spots[..., 0]), np.radians(np.clip(spots[..., 1], -85, 85))
    return np.stack([lon, -np.arcsinh(np.tan(lat))], axis=-1) / (2 * np.pi)


@dataclass(frozen=True)
class Frame:
    """The part of the world that a picture of this many pixels shows."""

    width: float
    height: float
    centre: tuple[float, float]
    scale: float  # the width of the world in pixels
    stretch: float = 1.0  # how much larger that is from top to bottom

    @classmethod
    def around(cls, spots: Floats, width: float, height: float) -> "Frame":
        """The closest view that leaves room for markers and labels at the edges."""
        flat = mercator(spots)
        low, high = flat.min(axis=0), flat.max(axis=0)
        room = np.array([width - min(130, width / 6), height - min(70, height / 7)])
        return cls(width, height, tuple((low + high) / 2), float((room / np.maximum(high - low, 2e-4)).min()))

    @property
    def middle(self) -> Spot:
        """The centre in degrees."""
        x, y = 2 * np.pi * np.array(self.centre)
        return math.degrees(x), math.degrees(math.atan(math.sinh(-y)))

    def pixels(self, spots: Floats | Spot) -> Floats:
        """Where spots fall, from the top left corner."""
        offset = (mercator(np.asarray(spots)) - self.centre) * self.scale * (1, self.stretch)
        pixels: Floats = offset + np.array([self.width, self.height]) / 2
        return pixels

    def spots_at(self, pixels: Floats) -> Floats:
        """Where a map that is not stretched must draw something for it to fall at these pixels."""
        flat = 2 * np.pi * ((pixels - np.array([self.width, self.height]) / 2) / self.scale + self.centre)
        return np.degrees(np.stack([flat[..., 0], np.arctan(np.sinh(-flat[..., 1]))], axis=-1))


def crowded_part(spots: Floats) -> Floats:
    """The third of the spots that lie closest together."""
    flat, count = mercator(spots), max(len(spots) // 3, 2)

    def apart(centre: Floats) -> Floats:
        return np.linalg.norm(flat - centre, axis=1)

    tried = flat[:: len(flat) // 300 + 1]
    centre = min(tried, key=lambda spot: np.partition(apart(spot), min(count, len(flat)) - 1)[:count].sum())
    return spots[np.argsort(apart(centre))[:count]]


def polygons(geometry: BaseGeometry) -> Iterator[list[Floats]]:
    """The rings of every polygon in a geometry, the outer one first."""
    for part in shapely.get_parts(shapely.get_parts(geometry)):
        if isinstance(part, shapely.Polygon) and not part.is_empty:
            yield [shapely.get_coordinates(ring) for ring in shapely.get_rings(part)]


def paths(geometry: BaseGeometry) -> list[Floats]:
    """The points of every line in a geometry."""
    return [shapely.get_coordinates(part) for part in shapely.get_parts(shapely.get_parts(geometry)) if part.length]
