"""How much longer a road is than the straight line between its nodes.

    log(length ÷ straight) = on_the_flat + by_relief × relief + BY_EMPTINESS × log(spacing ÷ 20 km)

Roads wind more in hills, and less where highways are far apart. The terms were fitted, by least absolute relative
error, to real trips in 24 countries; `docs/roads.md` has the errors.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from facloc.case.globe import EARTH_RADIUS_KM, spots_of_vectors, vectors_of
from facloc.model.arrays import Floats, Ints
from scripts.roads import sources


class Terms(NamedTuple):
    """Those of one kind of road."""

    on_the_flat: float
    by_relief: float


BY_KIND = {
    "highway": Terms(0.21, 0.05),  # OpenStreetMap's
    "atlas": Terms(0.07, 0.6),  # Natural Earth's
    "in both": Terms(0.025, 0.6),
    "motorway": Terms(0.01, 0.6),
    "minor": Terms(0.27, 1.1),  # assumed
}
MOST_RELIEF_KM = 0.6
BY_EMPTINESS = -0.03
HIGHWAY_NODES = 12  # the spacing is the radius that holds this many
SPACING_KM, USUAL_SPACING_KM = (12, 100), 20
# A long minor road is less likely to exist, so its length grows faster than the line's, from this many km on.
USUAL_MINOR_KM, LONG_MINOR_POWER = 15, 0.19


class Winding:
    """For the roads between these nodes."""

    def __init__(self, spots: Floats, highway_nodes: Ints) -> None:
        self._vectors = vectors_of(spots)
        self._highways = KDTree(self._vectors[highway_nodes])

    def of(self, kind: str, spots: Floats) -> Floats:
        """The length of a road of this kind at each spot, for each kilometre of straight line."""
        on_the_flat, by_relief = BY_KIND[kind]
        relief = np.minimum(sources.relief(spots), MOST_RELIEF_KM)
        spacing_km = self._highways.query(vectors_of(spots), [HIGHWAY_NODES])[0][:, 0] * EARTH_RADIUS_KM
        emptiness = np.log(np.clip(spacing_km, *SPACING_KM) / USUAL_SPACING_KM)
        return np.maximum(np.exp(on_the_flat + by_relief * relief + BY_EMPTINESS * emptiness), 1)

    def measured(self, roads: pd.DataFrame) -> pd.DataFrame:
        """Roads of a `kind` between the nodes a and b, which are `km` apart, with their `length`."""
        middles = spots_of_vectors(self._vectors[roads["a"]] + self._vectors[roads["b"]])
        length = roads["km"].to_numpy(copy=True)
        is_minor = (roads["kind"] == "minor").to_numpy()
        length[is_minor] *= np.maximum(length[is_minor] / USUAL_MINOR_KM, 1) ** LONG_MINOR_POWER
        for kind, rows in roads.groupby("kind").indices.items():
            length[rows] *= self.of(kind, middles[rows])
        return roads.assign(length=length)
