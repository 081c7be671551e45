"""The bundled list of the world's towns. It is read from disk when it is first asked something, and never online."""

import re
from collections.abc import Iterable, Sequence
from functools import cache, cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from facloc.case.globe import EARTH_RADIUS_KM, unit_vectors
from facloc.case.names import fold
from facloc.paths import DATA_FOLDER

FOLDER = DATA_FOLDER / "gazetteer"
_START = 2  # letters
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


class Town(NamedTuple):
    """Its label has its region and country."""

    label: str
    lat: float
    lon: float


class Gazetteer:
    """Towns are rows of `towns`, the largest first."""

    def __init__(self) -> None:
        self.towns = pd.read_parquet(FOLDER / "towns.parquet")
        self.regions = pd.read_parquet(FOLDER / "regions.parquet")
        self.lat, self.lon = (self.towns[axis].to_numpy() / 1000 for axis in ("lat", "lon"))
        self.region = self.towns["region"].to_numpy()
        self.population = self.towns["population"].to_numpy()

    @cached_property
    def names(self) -> pd.DataFrame:
        """key, town, and whether that is its `main` name."""
        names = pd.read_parquet(FOLDER / "names.parquet")
        names["key"] = names["key"].array.take(np.arange(len(names)))  # joins Arrow's chunks, or every look-up would
        return names

    @cached_property
    def starts(self) -> tuple[Any, pd.Index]:
        """For each of `names` a number, and the first letters that those stand for. They rule out most names."""
        return pd.factorize(self.names["key"].str[:_START])

    @cached_property
    def vectors(self) -> Any:
        """By town."""
        return unit_vectors(self.lat, self.lon).astype(np.float32)

    def town(self, number: int) -> Town:
        """The town of this number."""
        parts = (self._town_names[number], *self._region_names[self.region[number]])
        return Town(", ".join(dict.fromkeys(filter(None, parts))), float(self.lat[number]), float(self.lon[number]))

    def many(self, numbers: Iterable[int]) -> list[Town]:
        """These towns."""
        return list(map(self.town, numbers))

    @cached_property
    def _town_names(self) -> Any:
        return self.towns["name"].to_numpy(object)

    @cached_property
    def _region_names(self) -> Any:
        return self.regions[["name", "country"]].to_numpy(object)

    def called(self, keys: Sequence[str]) -> pd.DataFrame:
        """key, town and main, for every town that has one of these keys."""
        return self.names.take(_rows_called(self, frozenset(keys)))

    def nearest(self, lat: Any, lon: Any, count: int = 1) -> Any:
        """For each point, the town that is nearest to it, or a row of so many."""
        return self._tree.query(unit_vectors(lat, lon), count)[1]

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.vectors, balanced_tree=False, compact_nodes=False)

    def like(self, name: str, among: Any, most: int = 3) -> list[int]:
        """Those of these towns that are spelled most like the name."""
        from rapidfuzz import fuzz, process

        spellings, towns = _spellings_of(self, np.asarray(among, np.int64).tobytes())
        close = process.extract(key(name), spellings, scorer=fuzz.ratio, limit=40, score_cutoff=72)
        close = [match for match in close if match[1] >= close[0][1] - 6]
        ranked = sorted(close, key=lambda match: 3 * np.log10(towns[match[2]] + 100) - match[1])
        return list(dict.fromkeys(int(towns[at]) for _, _, at in ranked))[:most]

    def km_from_towns(self, lat: Any, lon: Any) -> float:
        """How far a typical one of these points is from the nearest town. A few of them are enough to tell."""
        some = unit_vectors(lat, lon)[:: len(lat) // 15 + 1]
        chords = [
            np.linalg.norm(self.vectors[(self.vectors @ point.astype(np.float32)).argmax()] - point) for point in some
        ]
        return float(np.median(chords)) * EARTH_RADIUS_KM


@lru_cache(maxsize=16)
def _rows_called(world: Gazetteer, keys: frozenset[str]) -> Any:
    """Reading one list asks about the same names several times."""
    start_of, starts = world.starts
    likely = np.flatnonzero(starts.isin({key[:_START] for key in keys})[start_of])
    return likely[world.names["key"].take(likely).isin(keys)]


@lru_cache(maxsize=4)
def _spellings_of(world: Gazetteer, packed_towns: bytes) -> tuple[list[str], Any]:
    """The keys of some towns, and the town of each."""
    names = world.names[np.isin(world.names["town"].to_numpy(), np.frombuffer(packed_towns, np.int64), kind="table")]
    return names["key"].tolist(), names["town"].to_numpy()


@cache
def gazetteer() -> Gazetteer:
    """Read once."""
    return Gazetteer()
