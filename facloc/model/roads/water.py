"""Where the seas and the large lakes are, to about a kilometre."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from facloc.case.globe import km_between, spots_of_vectors, vectors_of
from facloc.model.arrays import Bools, Floats, Ints, blocks, spans
from facloc.paths import DATA_FOLDER

FOLDER = DATA_FOLDER / "roads"
CELLS_PER_DEGREE = 120
COLUMNS = 360 * CELLS_PER_DEGREE
STEP_KM = 0.5  # between the points of a line that are looked at


@dataclass(frozen=True, eq=False)
class Water:
    """The world is a grid, whose cells are numbered from west to east and row by row from the south."""

    shores: Ints  # in order, each cell where water turns to land or land to water; the first cell is water

    def covers(self, spots: Floats) -> Bools:
        """Which of these longitudes and latitudes are on water."""
        column = np.floor((spots[..., 0] + 180) * CELLS_PER_DEGREE).astype(np.int64) % COLUMNS
        row = np.floor((spots[..., 1] + 90) * CELLS_PER_DEGREE).astype(np.int64)
        return np.searchsorted(self.shores, row * COLUMNS + column, side="right") % 2 == 0

    def km_along(self, start: Floats, end: Floats, most_steps: int = 400) -> Floats:
        """For each pair of spots, how much of the great circle between them is on water."""
        km = km_between(start, end)
        steps = np.clip(np.ceil(km / STEP_KM), 1, most_steps).astype(np.int64)
        wet_steps = np.zeros(len(km))
        for lines in blocks(len(km), int(steps.sum()) // max(len(km), 1)):
            line, spots = points_along(start[lines], end[lines], steps[lines])
            wet_steps[lines] = np.bincount(line, self.covers(spots))
        return km * wet_steps / steps


def points_along(start: Floats, end: Floats, steps: Ints) -> tuple[Ints, Floats]:
    """Great circles cut into so many steps each: for every step, the number of its line and the spot in its middle."""
    line = np.repeat(np.arange(len(steps)), steps)
    share = ((spans(np.zeros_like(steps), steps) + 0.5) / steps[line])[:, None]
    return line, spots_of_vectors(vectors_of(start)[line] * (1 - share) + vectors_of(end)[line] * share)


@cache
def water() -> Water:
    """The bundled map of water, read when it is first needed."""
    return Water(np.cumsum(pd.read_parquet(FOLDER / "water.parquet")["run"].to_numpy(), dtype=np.int64))
