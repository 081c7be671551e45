"""How much of a straight line lies on water."""

import numpy as np

from facloc.case.globe import km_between, spots_of_vectors, vectors_of
from facloc.case.water import Water
from facloc.model.arrays import Floats, Ints, blocks, spans

STEP_KM = 0.5  # between the points of a line that are looked at


def km_on_water(water: Water, start: Floats, end: Floats, most_steps: int = 400) -> Floats:
    """For each pair of spots, how much of the great circle between them is on water."""
    km = km_between(start, end)
    steps = np.clip(np.ceil(km / STEP_KM), 1, most_steps).astype(np.int64)
    wet_steps = np.zeros(len(km))
    for lines in blocks(len(km), int(steps.sum()) // max(len(km), 1)):
        line, spots = points_along(start[lines], end[lines], steps[lines])
        wet_steps[lines] = np.bincount(line, water.covers(spots))
    return km * wet_steps / steps


def points_along(start: Floats, end: Floats, steps: Ints) -> tuple[Ints, Floats]:
    """Great circles cut into so many steps each: for every step, the number of its line and the spot in its middle."""
    line = np.repeat(np.arange(len(steps)), steps)
    share = ((spans(np.zeros_like(steps), steps) + 0.5) / steps[line])[:, None]
    return line, spots_of_vectors(vectors_of(start)[line] * (1 - share) + vectors_of(end)[line] * share)
