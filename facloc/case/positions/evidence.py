"""What the world says of some points: whether they are on land, near towns, and near the towns named beside them."""

import re
from functools import cache, cached_property
from typing import Any

import numpy as np

from facloc.case.globe import EARTH_RADIUS_KM, distance_km, unit_vectors
from facloc.case.meaning.cells import as_text
from facloc.case.meaning.gazetteer import gazetteer, key
from facloc.case.meaning.headings import called
from facloc.case.meaning.numbers import mostly_numbers
from facloc.case.reading.draft import Draft
from facloc.case.water import water

IN_TOWN_KM = 30  # from its middle; a point so near is where its town says
FAR_KM = 50  # beyond the outskirts of any town
USUAL_KM = 8  # from the nearest town; people's places tend to be nearer, and points drawn by chance further
COAST_KM = 12  # nearer to a town than this, a point on water is on a quay or a small island
MOST_NAMING = 4  # columns that are searched for the names of towns
# The merit of one point. On land it is the logarithm of USUAL_KM over its distance from a town, within these bounds.
REMOTE, CENTRAL = -1.0, 1.5
AT_SEA, OFF_THE_GLOBE = -2.2, -4.0
AT_ITS_TOWN, AWAY_FROM_ITS_TOWN = 3.0, -0.7  # these are added


def is_on_globe(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """By point: whether these could be its latitude and longitude."""
    return (np.abs(lat) <= 90) & (np.abs(lon) <= 180)


@cache
def _town_tree() -> Any:
    from scipy.spatial import cKDTree

    return cKDTree(gazetteer().vectors, balanced_tree=False, compact_nodes=False)


def km_from_any_town(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """By point: the distance to the nearest town, or infinity if that is far."""
    chords, _ = _town_tree().query(unit_vectors(lat, lon), distance_upper_bound=FAR_KM / EARTH_RADIUS_KM)
    return chords * EARTH_RADIUS_KM


def is_at_sea(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """By point: whether it is on open water, away from any town."""
    at_sea = is_on_globe(lat, lon)
    at_sea[at_sea] = water().is_offshore(np.column_stack([lon, lat])[at_sea])
    if at_sea.any():
        at_sea[at_sea] = km_from_any_town(lat[at_sea], lon[at_sea]) > COAST_KM
    return at_sea


def ground_merit(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """By point: how much it looks like a place where people are."""
    on_globe = is_on_globe(lat, lon)
    merit = np.full(len(lat), OFF_THE_GLOBE)
    km = np.clip(km_from_any_town(lat[on_globe], lon[on_globe]), 0.1, FAR_KM)
    merit[on_globe] = np.clip(np.log(USUAL_KM / km), REMOTE, CENTRAL)
    merit[is_at_sea(lat, lon)] = AT_SEA
    return merit


class NamedTowns:
    """Every town that each cell of a column could mean. The gazetteer is read when it is first needed."""

    def __init__(self, cells: list[Any], is_headed: bool) -> None:
        self.cells = cells
        self.is_headed = is_headed  # its heading says that it holds towns; else they may be anybody's names

    @cached_property
    def _namesakes(self) -> tuple[np.ndarray, np.ndarray]:
        """Rows, and beside each a town of its name."""
        keys = {cell: _keys(as_text(cell)[:200]) for cell in set(self.cells)}
        named = gazetteer().called([name for names in keys.values() for name in names])
        numbers, by_key = named["town"].to_numpy(), named.groupby("key").indices
        nothing = np.zeros(0, np.int64)
        found = [next((by_key[name] for name in keys[cell] if name in by_key), nothing) for cell in self.cells]
        rows = np.repeat(np.arange(len(found)), list(map(len, found)))
        return rows, numbers[np.concatenate([nothing, *found])]

    def km_from(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        """By row: how far its point is from the nearest town of its name. NaN if either is not known."""
        rows, towns = self._namesakes
        world = gazetteer()
        km = np.full(len(lat), np.nan)
        np.fmin.at(km, rows, distance_km(lat[rows], lon[rows], world.lat[towns], world.lon[towns]))
        return np.where(is_on_globe(lat, lon) | np.isnan(km), km, np.inf)

    def merit(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        """By row: what its name says for or against its point."""
        km = self.km_from(lat, lon)
        against = AWAY_FROM_ITS_TOWN if self.is_headed else 0
        return np.select([km <= IN_TOWN_KM, km > FAR_KM], [AT_ITS_TOWN, against], 0)

    @property
    def share_known(self) -> float:
        """The share of the rows whose cell is the name of some town."""
        return len(np.unique(self._namesakes[0])) / max(len(self.cells), 1)


def _keys(text: str) -> list[str]:
    """Those of the whole cell, and of what stands before any region or country."""
    spellings = dict.fromkeys([text, re.split(r"[,;(/]", text)[0]])
    return [name for name in map(key, spellings) if name]


def naming_columns(draft: Draft) -> dict[int, bool]:
    """The columns that may name each row's town, and for each whether its heading says so."""
    usable = {*range(len(draft.headings))} - draft.used | {*draft.columns.get("name", ())}
    headed = [*draft.columns.get("town", ()), *(at for at in called("town", draft.headings, True) if at in usable)]
    others = [*draft.columns.get("name", ()), *draft.spare(numbers=False)[:2]]
    wordy = [at for at in dict.fromkeys([*headed, *others]) if not mostly_numbers(draft.at(at))]
    return {at: at in headed for at in wordy[:MOST_NAMING]}
