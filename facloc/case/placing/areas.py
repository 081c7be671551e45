"""The bundled countries, regions and districts. Each is known by the towns that are in it."""

from collections import Counter
from collections.abc import Collection, Iterable
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from facloc.case.globe import EARTH_RADIUS_KM
from facloc.case.meaning.gazetteer import FOLDER, Town, gazetteer
from facloc.case.placing.spelling import area_keys

COUNTRY, REGION, DISTRICT = "country", "region", "district"
LONGEST_CODE = 3  # letters
MOST_EMPTY_KM = 40  # a centre of population that is further from every town may be at sea, and moves to the nearest
# Countries in the gazetteer that stand among another's regions too, as in ISO 3166-2.
TERRITORIES = {"US": ("PR", "GU", "VI", "AS", "MP"), "FR": ("GP", "MQ", "GF", "RE", "YT"), "CN": ("HK", "MO")}

AreaSet = frozenset[int]


class Areas:
    """Areas are numbered: the gazetteer's regions, then the countries, then the districts."""

    def __init__(self) -> None:
        self._world = world = gazetteer()
        table = pd.read_parquet(FOLDER / "areas.parquet")
        self.kind, self.name, self.code = (table[column].to_numpy(object) for column in ("kind", "name", "code"))
        countries = table[table["kind"] == COUNTRY]
        self.country_coded = dict(zip(countries["code"], countries.index, strict=True))
        self.country = table["code"].map(self.country_coded).to_numpy()  # by area, the area of its country
        coded = self.country_coded
        self.owner = {coded[code]: coded[owner] for owner, codes in TERRITORIES.items() for code in codes}
        self._centres: dict[int, Town] = {}
        self.of_town = np.column_stack([self.country[world.region], world.region, world.towns["district"]])

    @cached_property
    def _by_key(self) -> dict[str, list[int]]:
        keys = pd.read_parquet(FOLDER / "area_names.parquet")
        by_key: dict[str, list[int]] = {}
        for key, area in zip(keys["key"].tolist(), keys["area"].tolist(), strict=True):
            by_key.setdefault(key, []).append(area)
        return by_key

    def called(self, name: str) -> AreaSet:
        """All that have this name or code, in any country."""
        for key in area_keys(name):
            if key in self._by_key:
                return frozenset(self._by_key[key])
        return frozenset()

    def holding(self, town: int) -> AreaSet:
        """A town's country, region and district."""
        return frozenset(self.of_town[town].tolist())

    def towns_in(self, areas: Collection[int]) -> Any:
        """Their numbers, the largest first."""
        return _towns_in(self, frozenset(areas))

    def km_from(self, areas: Collection[int], vector: Any) -> float:
        """How far a point is from the nearest of their towns."""
        chords = np.linalg.norm(self._world.vectors[self.towns_in(areas)] - vector, axis=1)
        return float(chords.min(initial=2)) * EARTH_RADIUS_KM

    def label(self, area: int) -> str:
        """Its name, and its country's."""
        return ", ".join(dict.fromkeys(filter(None, self.name[[area, self.country[area]]])))

    def centre(self, area: int) -> Town:
        """Its centre of population."""
        if area not in self._centres:
            self._centres[area] = self._centre(area)
        return self._centres[area]

    def _centre(self, area: int) -> Town:
        world, towns = self._world, self.towns_in([area])
        middle = np.average(world.vectors[towns], axis=0, weights=world.population[towns] + 1)
        middle /= np.linalg.norm(middle)
        if self.km_from([area], middle) > MOST_EMPTY_KM:
            middle = world.vectors[towns[(world.vectors[towns] @ middle).argmax()]].astype(float)
        radians = [np.arcsin(middle[2]), np.arctan2(middle[1], middle[0])]
        lat, lon = np.degrees(radians).round(3).tolist()
        return Town(self.label(area), lat, lon)


@lru_cache(maxsize=512)
def _towns_in(known: Areas, areas: AreaSet) -> Any:
    return np.flatnonzero(np.isin(known.of_town, list(areas)).any(axis=1))


@cache
def areas() -> Areas:
    """Read when they are first needed."""
    return Areas()


class AreaColumn:
    """Reads a column as one kind throughout: CA is California among US states, and Canada among countries.

    The kind, and the countries that the regions are in, are those that fit most rows. A row fits an area if it has a
    town there; where no row has a town, every area that it names counts.
    """

    def __init__(self, rows: Iterable[tuple[str, AreaSet]]) -> None:
        """Each row is a cell, and the areas that hold any town that the row could be."""
        self._known = known = areas()
        named = [(known.called(text), holding) for text, holding in rows if text]
        placed = [(called, holding) for called, holding in named if holding]
        fitting = [called & holding for called, holding in placed] if placed else [called for called, _ in named]
        self.fit = sum(map(bool, fitting)) / max(len(fitting), 1)
        self._votes = Counter(home for found in fitting for home in {self._home(area) for area in found})
        as_countries = self._votes[None]
        self.holds_countries = 0 < as_countries >= sum(any(map(self._home, found)) for found in fitting) or (
            not placed and as_countries >= max(self._votes.values(), default=1)
        )
        self._kinds = Counter(kind for found in fitting for kind in {known.kind[area] for area in found})
        # Codes fit many countries by chance, so here a row counts only for the likeliest of its own.
        firsts = Counter(max(map(self._home, sorted(found)), key=self._votes.__getitem__) for found in fitting if found)
        self._homes = {home for home, count in firsts.items() if count >= max(2, 0.02 * len(fitting))}
        self._read: dict[str, AreaSet] = {}

    def _home(self, area: int) -> int | None:
        """The country of a region or district, and None for a country."""
        return None if self._known.kind[area] == COUNTRY else int(self._known.country[area])

    def __getitem__(self, text: str) -> AreaSet:
        """The areas that a cell may mean. A name may mean any that has it, and a code those of the column's kind."""
        if text not in self._read:
            named = self._known.called(text)
            self._read[text] = named if len(text) > LONGEST_CODE else self._of_the_kind(named)
        return self._read[text]

    def _of_the_kind(self, named: AreaSet) -> AreaSet:
        of_the_kind = {area for area in named if (self._home(area) is None) == self.holds_countries}
        at_home = {area for area in of_the_kind if self._home(area) in self._homes}
        owners = self._known.owner
        territories = {area for area in named if area in owners and owners[area] in self._homes}
        return frozenset(at_home or territories or of_the_kind or named)

    def votes(self, area: int) -> int:
        """How many rows fit a country, if this is one, or else a part of its country."""
        return self._votes[self._home(area)]

    def votes_for_kind(self, area: int) -> int:
        """How many rows fit a country, a region or a district, whichever this is."""
        return self._kinds[self._known.kind[area]]
