"""Enlarging the most crowded parts of a map, in corners that hold nothing."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from facloc.figures.maps.drawing.crowding import elbow_room
from facloc.figures.maps.drawing.scene import CREDIT_LINE, Frame, Scene
from facloc.model.arrays import Bools, Floats

MOST_INSETS = 2
FEWEST_RELIEVED = 3  # markers that an inset must make readable
LEAST_RELIEVED_SHARE = 0.1  # of all that are cramped
MOST_CRAMPED = 150  # among more, enlarging a few explains nothing
COMFORT = 1.25  # times the space that a marker needs, which leaves some for rings and names
AMPLE = 1.6  # times that space, beyond which an inset is not enlarged
ZOOMS = (2, 2.5, 3, 4, 5, 7, 10, 15, 25, 40)
SMALLEST, LARGEST = (115, 95), (400, 300)  # pixels across and down
EDGE = 6  # kept free around the map
BUTTONS = 37  # kept free along the top for the live map's buttons
CLEARANCE = 20  # between an inset and anything on the map
PADDING = 20  # between an inset's edge and the markers that it is there for
ROOM_FOR_NAMES = (50, 36)  # the same, across and down, where the corner has that to spare


class Box(NamedTuple):
    """A rectangle of a picture, in pixels."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def size(self) -> Floats:
        """Its width and height."""
        return np.array([self.right - self.left, self.bottom - self.top])

    @property
    def corners(self) -> Floats:
        """Its corners, clockwise from the top left."""
        left, top, right, bottom = self
        return np.array([(left, top), (right, top), (right, bottom), (left, bottom)])

    def holds(self, points: Floats) -> Bools:
        """Whether each point lies in it."""
        return np.asarray(((points >= self[:2]) & (points <= self[2:])).all(axis=-1))


class Inset(NamedTuple):
    """A `window` of the map, drawn again and larger in a `box`."""

    window: Box
    box: Box
    frame: Frame

    @property
    def tie(self) -> Floats:
        """The shortest line from the window to the box."""
        start = np.clip(self.box.corners.mean(axis=0), self.window[:2], self.window[2:])
        return np.array([start, np.clip(start, self.box[:2], self.box[2:])])


class _Choice(NamedTuple):
    box: Box
    relieved: Bools
    worth: float


def insets(scene: Scene, frame: Frame) -> list[Inset]:
    """Insets for the markers that are too close together to be read, as far as the map has room for them."""
    if scene.ground == "diagram":
        return []
    centres, room = elbow_room(scene, frame)
    cramped = (room < 1) & frame.holds(centres)
    needed = max(FEWEST_RELIEVED, LEAST_RELIEVED_SHARE * cramped.sum())
    if not needed <= cramped.sum() <= MOST_CRAMPED:
        return []
    taken = _occupied(scene, frame)
    foot = EDGE + CREDIT_LINE * len(scene.credit_lines(frame))
    enlarged = np.zeros(len(centres), np.bool_)
    found: list[Inset] = []
    while len(found) < MOST_INSETS and cramped.any():
        choices = [_best_use(box, centres, room, cramped, enlarged) for box in _empty_corners(frame, taken, foot)]
        best = max(choices, key=lambda choice: choice.worth, default=None)
        if best is None or best.relieved.sum() < needed:
            break
        inset = _inset_of(centres[best.relieved], room[best.relieved].min(), best.box, frame)
        found.append(inset)
        enlarged |= inset.window.holds(centres)
        cramped &= ~enlarged
        taken = np.vstack([taken, _dotted(inset.box), _dotted(inset.window)])
    return found


def _occupied(scene: Scene, frame: Frame) -> Floats:
    """Points of everything that an inset must not hide: all places, drawn or not, and the flows between them."""
    along = np.linspace(0, 1, 12)[:, None]
    flows = [line.path for line in scene.lines if line.tip]
    spots = [path if len(path) > 2 else path[0] + along * (path[1] - path[0]) for path in flows]
    pixels = frame.pixels(np.vstack([scene.spots, *spots]))
    return np.unique(np.round(pixels / 4) * 4, axis=0)


def _dotted(box: Box) -> Floats:
    across, down = np.meshgrid(np.linspace(box.left, box.right, 8), np.linspace(box.top, box.bottom, 8))
    return np.c_[across.ravel(), down.ravel()]


def _empty_corners(frame: Frame, taken: Floats, foot: float) -> list[Box]:
    """The largest box in each corner that keeps clear of what is taken, where one is large enough to use."""
    left, right, bottom = EDGE, frame.width - EDGE, frame.height - foot
    corners = [((left, bottom), (1, -1)), ((right, bottom), (-1, -1)), ((left, EDGE), (1, 1))]
    corners.append(((right, BUTTONS), (-1, 1)))
    widths = np.arange(SMALLEST[0], min(LARGEST[0], 0.5 * frame.width), 5)
    boxes = []
    for corner, inwards in corners if len(widths) else ():
        across, down = ((taken - corner) * inwards - CLEARANCE).T
        heights = np.array([down[across < width].min(initial=LARGEST[1]) for width in widths])
        heights = np.minimum(heights, np.minimum(1.2 * widths, 0.6 * frame.height))
        areas = np.where(heights >= np.maximum(SMALLEST[1], 0.5 * widths), widths * heights, 0)
        if areas.any():
            far = np.add(corner, np.multiply(inwards, (widths[areas.argmax()], heights[areas.argmax()])))
            boxes.append(Box(*np.minimum(corner, far).tolist(), *np.maximum(corner, far).tolist()))
    return boxes


def _best_use(box: Box, centres: Floats, room: Floats, cramped: Bools, enlarged: Bools) -> _Choice:
    """The view in this box that does most for the cramped markers, and least repeats those that are enlarged."""
    importance = 1 + 5 / (1 + np.arange(len(centres)))
    best = _Choice(box, np.zeros(len(centres), np.bool_), 0.0)
    tried = centres[cramped][:40]
    corners = np.array([(x, y) for x in tried[:, 0] for y in tried[:, 1]])
    relevant = np.flatnonzero(cramped | enlarged)
    across, down = (centres[relevant, axis] - corners[:, [axis]] for axis in (0, 1))
    is_beyond_corner = (across >= 0) & (down >= 0)
    for zoom in ZOOMS:
        is_helped = cramped & (zoom * room >= COMFORT)
        weights = np.select([is_helped, enlarged], [importance, -0.5])
        width, height = (box.size - 2 * PADDING) / zoom
        inside = is_beyond_corner & (across <= width) & (down <= height)
        worths = inside @ weights[relevant]
        if worths.max() > best.worth:
            is_inside = np.isin(np.arange(len(centres)), relevant[inside[worths.argmax()]])
            best = _Choice(box, is_helped & is_inside, float(worths.max()))
    return best


def _inset_of(centres: Floats, least_room: float, corner: Box, frame: Frame) -> Inset:
    """A view of these markers that is as close as they need or the corner allows, in the least box for that."""
    low, high = centres.min(axis=0), centres.max(axis=0)
    fitting = ((corner.size - 2 * PADDING) / np.maximum(high - low, 1e-9)).min()
    zoom = float(min(fitting, AMPLE / least_room))
    size = np.clip(zoom * (high - low) + 2 * np.array(ROOM_FOR_NAMES), SMALLEST, corner.size)
    left = corner.left if corner.left <= EDGE else corner.right - size[0]
    top = corner.top if corner.top <= BUTTONS else corner.bottom - size[1]
    width, height = size.tolist()
    middle = (low + high) / 2
    x, y = frame.centre + (middle - np.array([frame.width, frame.height]) / 2) / frame.scale
    return Inset(
        window=Box(*(middle - size / zoom / 2).tolist(), *(middle + size / zoom / 2).tolist()),
        box=Box(left, top, left + width, top + height),
        frame=replace(frame, width=width, height=height, centre=(x, y), scale=zoom * frame.scale),
    )
