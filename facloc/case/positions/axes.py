"""The pairs of columns that could hold a position: by their headings, in one cell, in parts, or by their numbers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache, cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from facloc.case.meaning import numbers
from facloc.case.meaning.headings import bare, called, is_heading
from facloc.case.meaning.vocabulary import WORDS
from facloc.case.positions.written_forms import halves, is_well_known_text, order_in_heading
from facloc.case.reading.draft import Draft, filled
from facloc.errors import InputError

SAMPLE = 120  # rows that a reading is judged by
MOST_UNHEADED = 12  # columns of decimals that are tried in pairs
LEAST_NORTHING = 100_000  # metres, where only their size says that numbers are a grid
_OTHER_NUMBERS = ("demand", "quantity", "population", "capacity", "rate", "km", "travel_time", "id")


class Grounds(Enum):
    """Why two columns are thought to be a position."""

    DEGREES = auto()  # their headings say latitude and longitude
    DOUBTFUL = auto()  # their headings may say so, or only one does
    PLANE = auto()  # their headings say x and y
    ONE_CELL = auto()  # they are the halves of one cell, and nothing tells which is which
    NUMBERS = auto()  # they have decimals, and are small enough


@dataclass(frozen=True, eq=False)
class Axis:
    """The cells of one coordinate, row by row."""

    heading: str
    cells: list[Any]
    positions: tuple[int, ...]

    @cached_property
    def sample(self) -> np.ndarray:
        """The values of some rows, the same ones for every axis of a table."""
        return values_of(sample_of(self.cells))

    @cached_property
    def known(self) -> np.ndarray:
        """The sample without its gaps."""
        return self.sample[np.isfinite(self.sample)]

    def has_decimals(self, least: int) -> bool:
        """Whether some value needs at least so many."""
        return bool((np.round(self.known, least - 1) != self.known).any())


class Pair(NamedTuple):
    """Two axes, the way round that they are given."""

    north: Axis
    east: Axis
    grounds: Grounds

    @property
    def positions(self) -> set[int]:
        """The columns of the sheet that it is from."""
        return {*self.north.positions, *self.east.positions}

    def speaks_of(self, entry: str) -> bool:
        """Whether either heading has a word for an entry of the vocabulary."""
        words = f"{_spaced(self.north.heading)} {_spaced(self.east.heading)}".split()
        return not _words(entry).isdisjoint(words)


def sample_of(cells: list[Any]) -> list[Any]:
    """Evenly spread rows."""
    return cells[:: len(cells) // SAMPLE + 1]


def values_of(cells: list[Any]) -> np.ndarray:
    """The number or angle in each cell, or NaN."""
    known = {cell: _value(cell) for cell in set(cells)}
    return np.array([known[cell] for cell in cells], float)


def _value(cell: Any) -> float:
    for axis in ("lat", "lon"):
        try:
            return numbers.angle(cell, axis)
        except InputError:
            continue
    return np.nan


@cache
def _words(*entries: str) -> frozenset[str]:
    return frozenset(_spaced(word) for entry in entries for word in WORDS[entry])


def _spaced(heading: str) -> str:
    """Its plain words, also those in brackets, and apart where they were run together."""
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])|[()\[\]]", " ", heading[:200])
    return bare(apart)


def _axis_at(draft: Draft, position: int) -> Axis:
    return Axis(draft.headings[position], draft.at(position), (position,))


def named_pair(draft: Draft, north: str, east: str) -> list[Pair]:
    """The columns that the draft already has under these names, if it has just one of each."""
    axes = []
    for name in (north, east):
        if name in draft.made:
            axes.append(Axis(draft.heading(name), draft.cells(name), draft.made[name].positions))
        elif len(draft.columns.get(name, ())) == 1:
            axes.append(_axis_at(draft, draft.columns[name][0]))
    if len(axes) < 2:
        return []
    return [_in_degrees(*axes) if north == "lat" else Pair(axes[0], axes[1], Grounds.PLANE)]


def _in_degrees(north: Axis, east: Axis) -> Pair:
    doubtful = _words("doubtful_axis")
    is_doubtful = all(doubtful & {*_spaced(axis.heading).split()} for axis in (north, east))
    return Pair(north, east, Grounds.DOUBTFUL if is_doubtful else Grounds.DEGREES)


def _rests(draft: Draft, free: list[int], words: frozenset[str], whole: bool = False) -> dict[int, str]:
    """For each heading that holds one of the words, what else it says."""
    either = "|".join(sorted(words, key=len, reverse=True))
    pattern = re.compile(rf"\b(?:{either})\b" if whole else either)
    found = {at: pattern.subn("", _spaced(draft.headings[at]), count=1) for at in free}
    return {at: rest for at, (rest, count) in found.items() if count}


def _alike(draft: Draft, norths: dict[int, str], easts: dict[int, str]) -> Iterator[tuple[Axis, Axis]]:
    """The columns whose headings differ only in the axis that they name."""
    for north, rest in norths.items():
        for east in (east for east in easts if east != north and easts[east].split() == rest.split()):
            yield _axis_at(draft, north), _axis_at(draft, east)


def headed_pairs(draft: Draft, free: list[int]) -> list[Pair]:
    """Columns whose headings name the axes, with any prefix or suffix and in any language that is known."""
    lat_words, lon_words = _words("lat", "lat_elsewhere"), _words("lon", "lon_elsewhere")
    pairs = [
        _in_degrees(*axes) for axes in _alike(draft, _rests(draft, free, lat_words), _rests(draft, free, lon_words))
    ]
    norths = _rests(draft, free, lat_words - _words("doubtful_axis"), whole=True)
    easts = _rests(draft, free, lon_words - _words("doubtful_axis"), whole=True)
    if not pairs and len(norths) == len(easts) == 1 and norths.keys() != easts.keys():
        pairs.append(Pair(_axis_at(draft, min(norths)), _axis_at(draft, min(easts)), Grounds.DEGREES))
    if not pairs:
        beside = [(at, at + step) for at in norths for step in (1, -1)]
        beside += [(at + step, at) for at in easts for step in (-1, 1)]
        axes = ((_axis_at(draft, north), _axis_at(draft, east)) for north, east in beside if {north, east} <= {*free})
        pairs += [Pair(*both, Grounds.DOUBTFUL) for both in axes if all(map(_could_be_degrees, both))]
    pairs += _plane_pairs(draft, free)
    return [pair for pair in pairs if len(pair.north.known) and len(pair.east.known)]


def _plane_pairs(draft: Draft, free: list[int]) -> Iterator[Pair]:
    norths = _rests(draft, free, _words("y", "grid_north") | {"y"}, whole=True)
    easts = _rests(draft, free, _words("x", "grid_east") | {"x"}, whole=True)
    for north, east in _alike(draft, norths, easts):
        pair = Pair(north, east, Grounds.PLANE)
        if any(map(pair.speaks_of, ("grid", "grid_axis", "coordinate"))) or _is_bare_grid(pair):
            yield pair
        elif _could_be_degrees(north) and _could_be_degrees(east):
            yield pair._replace(grounds=Grounds.DOUBTFUL)


def _is_bare_grid(pair: Pair) -> bool:
    """Whether it is headed just East and North, and has the large and close numbers of a map's grid."""
    north = pair.north.known
    is_bare = _spaced(pair.north.heading) in _words("grid_north")
    return is_bare and len(north) > 2 and bool(np.ptp(north) < north.min() and north.min() > LEAST_NORTHING)


def pairs_in_one_cell(draft: Draft, free: list[int]) -> Iterator[Pair]:
    """Columns most of whose cells hold two coordinates."""
    for position in free:
        cells = draft.at(position)
        first_cells = filled(cells[:50])
        found = [both for both in map(halves, first_cells) if both and np.isfinite(values_of([*both])).all()]
        if len(found) <= len(first_cells) / 2:
            continue
        heading = draft.headings[position]
        split = [halves(cell) or (cell, cell) for cell in cells]
        first, second = (Axis(heading, [both[half] for both in split], (position,)) for half in (0, 1))
        is_plain = is_well_known_text(first_cells[0]) or re.search("[NSns]", found[0][0])
        order = "lat" if is_plain else order_in_heading(heading)
        if order == "lon":
            yield Pair(second, first, Grounds.DEGREES)
        elif order or called("position", [heading], loosely=True):
            yield Pair(first, second, Grounds.DEGREES if order else Grounds.ONE_CELL)
        elif _could_be_degrees(first) and _could_be_degrees(second):
            yield Pair(first, second, Grounds.ONE_CELL)


def _could_be_degrees(axis: Axis) -> bool:
    is_numeric = len(axis.known) > 0.7 * len(filled(sample_of(axis.cells)))
    return is_numeric and axis.has_decimals(1) and np.median(np.abs(axis.known)) <= 180


def unheaded_pairs(draft: Draft, free: list[int]) -> list[Pair]:
    """Columns of small decimals whose headings say nothing that is known."""
    meant = {at for entry in _OTHER_NUMBERS for at in called(entry, draft.headings, loosely=True)}
    unknown = (_axis_at(draft, at) for at in free if at not in meant and not is_heading(draft.headings[at]))
    axes = [axis for axis in unknown if _could_be_degrees(axis)]
    pairs = (Pair(first, second, Grounds.NUMBERS) for first, second in combinations(axes[:MOST_UNHEADED], 2))
    return [pair for pair in pairs if not _is_of_a_series(pair, axes)]


def _is_of_a_series(pair: Pair, axes: list[Axis]) -> bool:
    """Whether a third column has numbers like both, as in a table of travel times or of scores."""

    def overlap(one: Axis, other: Axis) -> bool:
        low, high = np.quantile(one.known, [0.1, 0.9])
        other_low, other_high = np.quantile(other.known, [0.1, 0.9])
        shared = min(high, other_high) - max(low, other_low)
        return bool(shared > 0.3 * max(high - low, other_high - other_low))

    others = (axis for axis in axes if axis is not pair.north and axis is not pair.east)
    return any(overlap(axis, pair.north) and overlap(axis, pair.east) for axis in others)
