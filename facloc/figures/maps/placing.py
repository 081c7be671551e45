"""Laying a scene out in a frame: what every way of drawing it has in common."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from facloc.figures.maps.crowding import Symbol, symbols
from facloc.figures.maps.insets import BUTTONS, Box, Inset, insets
from facloc.figures.maps.labels import Label, labels
from facloc.figures.maps.scene import Frame, Line, Scene
from facloc.model.arrays import Floats

LABEL_SIZE = 13  # pixels
DASH, DASH_GAP = 6, 4
_FULL_SIZE_FROM = 600  # pixels across; markers are smaller on a narrower map


class Stroke(NamedTuple):
    """A line in pixels, with no more bends than can be seen."""

    line: Line
    points: Floats

    def arrowhead(self) -> Floats | None:
        """Three points halfway along it, if it wants an arrow and is not so stubby that one would be a blot."""
        if not self.line.arrow:
            return None
        path = shapely.LineString(self.points)
        size = 3 + self.line.width
        if path.length < max(36, 10 * self.line.width):
            return None
        around = path.length / 2 + np.array([-size, size / 2])
        tail, tip = shapely.get_coordinates(shapely.line_interpolate_point(path, around))
        ahead = (tip - tail) / (np.linalg.norm(tip - tail) or 1)
        aside = 0.7 * np.array([-ahead[1], ahead[0]])
        return np.array([tip - (ahead - aside) * size, tip, tip - (ahead + aside) * size])


class Panel(NamedTuple):
    """The whole map or an inset. Its lists are in the order of drawing, and its pixels count from its own corner."""

    frame: Frame
    strokes: list[Stroke]
    symbols: list[Symbol]
    labels: list[Label]
    label_size: float


class Layout(NamedTuple):
    """A map and its insets."""

    main: Panel
    insets: list[tuple[Inset, Panel]]

    @property
    def panels(self) -> list[tuple[tuple[float, float], Panel]]:
        """Every panel, with the position of its top left corner."""
        return [((0, 0), self.main), *(((inset.box.left, inset.box.top), panel) for inset, panel in self.insets)]

    @property
    def labels(self) -> list[Label]:
        """The names in all panels."""
        return [label for _, panel in self.panels for label in panel.labels]


@lru_cache(maxsize=4)
def arrange(scene: Scene, frame: Frame, label_size: float = LABEL_SIZE, is_whole: bool = True) -> Layout:
    """Every marker stands on its spot. A view that a reader has moved is not the whole, and gets no insets."""
    scale = 1.0 if scene.ground == "diagram" else float(np.clip(frame.width / _FULL_SIZE_FROM, 0.7, 1))
    enlarged = insets(scene, frame) if is_whole else []
    margin = max(frame.width, frame.height) / 2  # what comes into view while the map is dragged
    shown = symbols(scene, frame, scale, margin)
    panels = [(inset, _inset_panel(scene, inset.frame, scale, label_size - 2)) for inset in enlarged]
    centres = np.array([symbol.at for symbol in shown]).reshape(-1, 2)
    is_named = frame.holds(centres)
    for inset in enlarged:  # a name in a window that is crowded could be anyone's
        is_named &= ~inset.window.holds(centres)
    barred = [inset.box for inset in enlarged]
    barred += [Box(x, y, x, y) for inset in enlarged for x, y in np.linspace(inset.tie[0], inset.tie[1], 12)]
    if scene.ground != "diagram":
        barred.append(Box(frame.width - 180, 0, frame.width, BUTTONS - 4))
    if scene.credit:
        barred.append(Box(0, frame.height - 13, 5 * len(scene.credit), frame.height))
    names = labels(shown, [shown[number] for number in np.flatnonzero(is_named)], frame, label_size, barred)
    main = Panel(frame, _strokes(scene, frame, margin), _largest_lowest(shown), names, label_size)
    return Layout(main, panels)


def _inset_panel(scene: Scene, frame: Frame, scale: float, label_size: float) -> Panel:
    shown = symbols(scene, frame, scale, margin=-3)
    names = labels(shown, [symbol for symbol in shown if not symbol.marker.minor], frame, label_size, [])
    return Panel(frame, _strokes(scene, frame, margin=5), _largest_lowest(shown), names, label_size)


def _largest_lowest(shown: list[Symbol]) -> list[Symbol]:
    """The order of drawing in which none is hidden: minor symbols, and then the others from the largest down."""
    return sorted(shown, key=lambda symbol: (not symbol.marker.minor, -symbol.radius))


def _strokes(scene: Scene, frame: Frame, margin: float) -> list[Stroke]:
    if not scene.lines:
        return []
    owners = np.repeat(np.arange(len(scene.lines)), [len(line.path) for line in scene.lines])
    pixels = frame.pixels(np.vstack([line.path for line in scene.lines]))
    paths = shapely.simplify(shapely.linestrings(pixels, indices=owners), 0.3, preserve_topology=False)
    view = shapely.box(-margin, -margin, frame.width + margin, frame.height + margin)
    seen = np.flatnonzero(shapely.intersects(paths, view))
    points, owners = shapely.get_coordinates(paths[seen], return_index=True)
    each = np.split(points, np.flatnonzero(np.diff(owners)) + 1)
    return [Stroke(scene.lines[number], path) for number, path in zip(seen, each, strict=False)]
