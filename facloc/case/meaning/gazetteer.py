"""The bundled list of the world's towns. It is read from disk when it is first asked something, and never online."""

import re
from collections.abc import Sequence
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from facloc.case.globe import EARTH_RADIUS_KM, unit_vectors
from facloc.case.names import fold
from facloc.paths import DATA_FOLDER

FOLDER = DATA_FOLDER / "gazetteer"
_SHORT_FORMS = {
    "st": "saint sankt sint",
    "ste": "sainte",
    "sta": "santa",
    "sto": "santo",
    "ft": "fort",
    "mt": "mount",
    "cd": "ciudad cdad",
    "pto": "puerto",
    "pt": "port",
    "gral": "general",
    "hts": "heights",
    "n": "north",
    "s": "south",
    "e": "east",
    "w": "west",
}
_SHORTENED = {word: short for short, words in _SHORT_FORMS.items() for word in words.split()}


def key(name: str) -> str:
    """What spellings of a name have in common: no case, accents, punctuation or spaces, and usual words short."""
    return "".join(_SHORTENED.get(word, word) for word in re.findall(r"[^\W_]+", fold(name)))


_area_key = lru_cache(maxsize=4096)(key)


class Town(NamedTuple):
    """Its label has its region and country."""

    label: str
    lat: float
    lon: float


class Gazetteer:
    """Towns are rows of `towns`, the largest first. An *area* is a region; a country is all of its regions."""

    def __init__(self) -> None:
        self.towns = pd.read_parquet(FOLDER / "towns.parquet")
        self.regions = pd.read_parquet(FOLDER / "regions.parquet")
        self.lat, self.lon = (self.towns[axis].to_numpy() / 1000 for axis in ("lat", "lon"))
        self.region = self.towns["region"].to_numpy()
        self.country = pd.factorize(self.regions["country"])[0][self.region]

    @cached_property
    def _names(self) -> pd.DataFrame:
        """key, town, and whether that is its `main` name."""
        return pd.read_parquet(FOLDER / "names.parquet")

    @cached_property
    def _areas(self) -> dict[str, set[int]]:
        areas: dict[str, set[int]] = {}
        for region, names in enumerate(self.regions["keys"]):
            for name in names.split():
                areas.setdefault(name, set()).add(region)
        return areas

    @cached_property
    def vectors(self) -> Any:
        """By town."""
        return unit_vectors(self.lat, self.lon).astype(np.float32)

    def many(self, numbers: Any) -> list[Town]:
        """These towns."""
        numbers = np.asarray(numbers, np.int64)
        names = zip(self._town_names[numbers], *self._region_names[self.region[numbers]].T, strict=True)
        labels = (", ".join(dict.fromkeys(filter(None, parts))) for parts in names)
        return list(map(Town, labels, self.lat[numbers].tolist(), self.lon[numbers].tolist()))

    @cached_property
    def _town_names(self) -> Any:
        return self.towns["name"].to_numpy(object)

    @cached_property
    def _region_names(self) -> Any:
        return self.regions[["name", "country"]].to_numpy(object)

    def called(self, keys: Sequence[str]) -> pd.DataFrame:
        """key, town and main, for every town that has one of these keys."""
        return self._names[self._names["key"].isin(set(keys))]

    def regions_called(self, name: str) -> set[int]:
        """For the name or code of a country, a state or a province."""
        return self._areas.get(_area_key(name), set())

    def like(self, names: Sequence[str], countries: Sequence[int], most: int = 3) -> list[list[int]]:
        """For each name, the towns of these countries, or large ones anywhere, that are spelled most like it."""
        from rapidfuzz import fuzz, process

        towns = self._names["town"].to_numpy()
        known = self._names[
            np.isin(self.country[towns], countries) | ((towns < 3000) & (self._names["main"] | (not countries)))
        ]
        spellings, towns, found = known["key"].tolist(), known["town"].to_numpy(), []
        for name in names:
            close = process.extract(key(name), spellings, scorer=fuzz.ratio, limit=40, score_cutoff=72)
            close = [match for match in close if match[1] >= close[0][1] - 6]
            ranked = sorted(close, key=lambda match: 3 * np.log10(towns[match[2]] + 100) - match[1])
            found.append(list(dict.fromkeys(int(towns[at]) for _, _, at in ranked))[:most])
        return found

    def km_from_towns(self, lat: Any, lon: Any) -> float:
        """How far a typical one of these points is from the nearest town. A few of them are enough to tell."""
        some = unit_vectors(lat, lon)[:: len(lat) // 15 + 1]
        chords = [
            np.linalg.norm(self.vectors[(self.vectors @ point.astype(np.float32)).argmax()] - point) for point in some
        ]
        return float(np.median(chords)) * EARTH_RADIUS_KM


@cache
def gazetteer() -> Gazetteer:
    """Read once."""
    return Gazetteer()
