"""Countries, and the land borders between them that no lorry can cross."""

from collections.abc import Mapping

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from facloc.model.arrays import Bools, Floats

# For want of a road, or because they are shut. The codes are Natural Earth's.
CLOSED = (
    "PRK-KOR ARM-AZE ARM-TUR DZA-MAR DZA-SAH ISR-LBN ISR-SYR COL-PAN GUY-VEN IND-PAK IND-CHN IND-KAS PAK-KAS CHN-KAS "
    "AFG-CHN BTN-CHN RUS-UKR BLR-UKR FIN-RUS ERI-ETH DJI-ERI CUB-USG"
)
_SIDES = [(one, other) for pair in CLOSED.split() for one, other in (pair.split("-"), pair.split("-")[::-1])]
INSIDE_DEGREES, APART_DEGREES = 0.015, 0.05  # the nodes along a closed border: from it, and from each other


def are_closed(country: np.ndarray, other: np.ndarray) -> Bools:
    """For pairs of codes."""
    return np.isin(np.char.add(country, other), ["".join(sides) for sides in _SIDES])


def along_closed_borders(countries: Mapping[str, BaseGeometry]) -> Floats:
    """Spots just inside both sides. With nodes there, a place's nearest node is never beyond such a border."""
    spots = []
    for one, other in _SIDES:
        edge = countries[one].buffer(-INSIDE_DEGREES).boundary
        facing = shapely.line_merge(edge.intersection(countries[other].buffer(2 * INSIDE_DEGREES)))
        for line in shapely.get_parts(facing):
            points = shapely.line_interpolate_point(line, np.arange(0, line.length, APART_DEGREES))
            spots.append(shapely.get_coordinates(points))
    return np.vstack(spots).round(3)


def countries_of(spots: Floats, countries: Mapping[str, BaseGeometry]) -> np.ndarray:
    """For each spot, the code of the country that it is in or nearest to."""
    lands, country = shapely.get_parts(list(countries.values()), return_index=True)
    points = shapely.points(spots)
    holder = np.full(len(spots), -1)
    land, inside = shapely.STRtree(points).query(lands, "contains")
    holder[inside] = land
    holder[holder < 0] = shapely.STRtree(lands).nearest(points[holder < 0])
    return np.array(list(countries))[country[holder]]
