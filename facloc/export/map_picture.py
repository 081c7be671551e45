"""A scene as a PNG, without its text: slides lay that on top as text of their own."""

import io
import math

import numpy as np
from PIL import Image, ImageDraw
from shapely.geometry.base import BaseGeometry

from facloc.figures.maps.placing import arrange
from facloc.figures.maps.scene import Frame, Line, Marker, Scene, paths, polygons
from facloc.figures.palette import LIGHT, rgba
from facloc.model.arrays import Floats

OVERSIZE = 5  # drawn this much larger than the frame, then halved to smooth the edges
_CORNERS = {
    "diamond": [(0, -1), (1, 0), (0, 1), (-1, 0)],
    "square": [(-0.85, -0.85), (0.85, -0.85), (0.85, 0.85), (-0.85, 0.85)],
}


def map_png(scene: Scene, frame: Frame) -> bytes:
    """About 240 dots an inch across a slide."""
    image = Image.new("RGB", (round(frame.width * OVERSIZE), round(frame.height * OVERSIZE)), scene.background(LIGHT))
    painter = _Painter(ImageDraw.Draw(image, "RGBA"), frame)
    painter.land(scene.outline.abroad, LIGHT.abroad, LIGHT.border)
    painter.land(scene.outline.home, LIGHT.home, LIGHT.border)
    for path in paths(scene.outline.borders):
        painter.stroke(path, LIGHT.border, 0.7, 0.55)
    for area in scene.areas:
        painter.land(area.geometry, area.colour, opacity=area.opacity)
    for line in scene.lines:
        painter.line(line)
    for marker in arrange(scene, frame).markers:
        painter.marker(marker)
    file = io.BytesIO()
    image.reduce(2).save(file, "PNG", compress_level=3)
    return file.getvalue()


class _Painter:
    def __init__(self, draw: ImageDraw.ImageDraw, frame: Frame) -> None:
        self._draw, self._frame = draw, frame

    def _points(self, spots: Floats) -> list[float]:
        return [float(value) for value in (self._frame.pixels(spots) * OVERSIZE).ravel()]

    def stroke(self, spots: Floats, colour: str, width: float, opacity: float = 1) -> None:
        self._draw.line(self._points(spots), tuple(rgba(colour, opacity)), round(width * OVERSIZE))

    def land(self, geometry: BaseGeometry, colour: str, edge: str = "", opacity: float = 1) -> None:
        for outer, *holes in polygons(geometry):
            self._draw.polygon(self._points(outer), tuple(rgba(colour, opacity)))
            for ring in (outer, *holes) if edge else ():
                self.stroke(ring, edge, 0.7)

    def line(self, line: Line) -> None:
        ink = tuple(rgba(line.colour, line.opacity))
        for stroke in line.strokes(self._frame):
            self._draw.line((stroke * OVERSIZE).ravel().tolist(), ink, round(line.width * OVERSIZE), "curve")

    def marker(self, marker: Marker) -> None:
        centre, radius = (self._frame.pixels(marker.spot) + marker.shift) * OVERSIZE, marker.size * OVERSIZE / 2
        hole = [(0.55 * radius, "#FFFFFF")] * (marker.shape == "ring")
        if marker.shape == "cross":
            for side in (1, -1):
                arm = np.array([0.7, 0.7 * side]) * radius
                self._draw.line([*(centre - arm), *(centre + arm)], marker.colour, math.ceil(radius / 2.3))
            return
        for size, colour in ((radius, "#FFFFFF"), (0.86 * radius, marker.colour), *hole):
            if marker.shape in _CORNERS:
                self._draw.polygon((centre + size * np.array(_CORNERS[marker.shape])).ravel().tolist(), colour)
            else:
                self._draw.circle(tuple(centre), size, colour)
