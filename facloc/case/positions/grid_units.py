"""Whether the x and y of a plane are kilometres or metres."""

import re

import numpy as np

from facloc.case.meaning.numbers import POINT, decimal_marks, readings
from facloc.case.meaning.vocabulary import UNIT_PATTERNS
from facloc.case.names import fold
from facloc.case.positions.axes import Pair
from facloc.case.positions.slips import row_names
from facloc.case.reading.draft import Draft
from facloc.case.reading.remarks import Remarks

LONGEST_KM = 20_000  # nothing on Earth is further
WIDEST_GRID_KM = 1000  # the eastings of a national grid or a UTM zone stay below it
_LENGTHS = ("kilometres", "metres", "miles", "nautical_miles", "feet", "yards")


def settle_grid_unit(draft: Draft, remarks: Remarks, pair: Pair) -> None:
    """Give a draft its `x` and `y`. Where nobody says their unit, it follows from their size and their headings."""
    table = draft.table.name
    said = remarks.said(f"{table}.x.unit", f"{table}.y.unit")
    unit = "" if _states_unit(pair) else said or _likeliest_unit(remarks, pair)
    for name, axis in (("x", pair.east), ("y", pair.north)):
        if unit or pair.east.positions == pair.north.positions:
            draft.make(name, f"{axis.heading} ({unit})" if unit else axis.heading, axis.cells, *axis.positions)
        else:
            draft.columns[name] = [*axis.positions]
    if unit:
        remarks.correct({f"{table}.{name}.unit": unit for name in ("x", "y")})
    if unit and not said:
        remarks.notes.append(
            f"{table}: the positions have no unit, and were read as {unit} on a grid. "
            f"To change that, set {table}.x.unit."
        )
    if remarks.is_own_list:
        _name_rows_at_origin(draft, remarks, pair)


def _states_unit(pair: Pair) -> bool:
    words = fold(pair.east.heading).replace("_", " ")
    return any(re.search(UNIT_PATTERNS[unit], words) for unit in _LENGTHS)


def _likeliest_unit(remarks: Remarks, pair: Pair) -> str:
    """Nothing, for plain x and y that may well be the kilometres of our own format."""
    if of_places := remarks.corrections.get("places.x.unit"):
        return of_places if remarks.is_own_list or _is_on_grid(pair) else ""
    east, north = (np.nanmax(np.abs(lengths), initial=0) for lengths in _lengths(pair))
    if _is_on_grid(pair):
        return "metres" if east > WIDEST_GRID_KM or north > LONGEST_KM else "kilometres"
    return "metres" if remarks.is_own_list and max(east, north) > LONGEST_KM else ""


def _lengths(pair: Pair) -> list[np.ndarray]:
    """The eastings and the northings, with NaN for what is no number. Unlike angles, they may group their thousands."""
    mark = max(decimal_marks([*pair.east.cells, *pair.north.cells]), default=POINT)
    return [np.array([readings(cell).get(mark, np.nan) for cell in axis.cells]) for axis in (pair.east, pair.north)]


def _is_on_grid(pair: Pair) -> bool:
    return pair.speaks_of("grid") or pair.speaks_of("grid_axis")


def _name_rows_at_origin(draft: Draft, remarks: Remarks, pair: Pair) -> None:
    """On a map's grid, 0 and 0 lies far outside the land that it is for."""
    from_origin = np.hypot(*_lengths(pair))
    at_origin = from_origin == 0
    if at_origin.any() and (from_origin > 0).any() and from_origin[from_origin > 0].min() > LONGEST_KM:
        remarks.notes.append(
            f"{draft.table.name}: the position is 0 and 0, far from the rest, for {row_names(draft, at_origin)}. "
            "It was kept; if it is missing, fill it in or remove the row."
        )
