"""Where the seas and the large lakes are, to about a kilometre."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from facloc.paths import DATA_FOLDER

FOLDER = DATA_FOLDER / "roads"
CELLS_PER_DEGREE = 120
COLUMNS = 360 * CELLS_PER_DEGREE
_AROUND = np.array([(east, north) for east in (-0.04, 0, 0.04) for north in (-0.04, 0, 0.04)])  # in degrees


@dataclass(frozen=True, eq=False)
class Water:
    """The world is a grid, whose cells are numbered from west to east and row by row from the south."""

    shores: NDArray[np.int64]  # in order, each cell where water turns to land or land to water; the first cell is water

    def covers(self, spots: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Which of these longitudes and latitudes are on water."""
        column = np.floor((spots[..., 0] + 180) * CELLS_PER_DEGREE).astype(np.int64) % COLUMNS
        row = np.floor((spots[..., 1] + 90) * CELLS_PER_DEGREE).astype(np.int64)
        return np.searchsorted(self.shores, row * COLUMNS + column, side="right") % 2 == 0

    def is_offshore(self, spots: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Which of these longitudes and latitudes have water for some kilometres on every side."""
        return np.asarray(self.covers(spots[:, None] + _AROUND).all(axis=1))


@cache
def water() -> Water:
    """The bundled map of water, read when it is first needed."""
    return Water(np.cumsum(pd.read_parquet(FOLDER / "water.parquet")["run"].to_numpy(), dtype=np.int64))
