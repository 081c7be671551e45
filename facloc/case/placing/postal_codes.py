"""The bundled postal codes, and the villages that they name. They are read from disk when first needed."""

import math
import re
from bisect import bisect_left
from collections.abc import Collection, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from facloc.paths import DATA_FOLDER

FOLDER = DATA_FOLDER / "postal_codes"
STORED_PER_DEGREE = 100
# Territories whose codes are part of another country's system.
SYSTEM_OF = {
    territory: country
    for country, territories in {
        "US": "PR GU VI AS MP PW MH FM",
        "FR": "GP MQ GF RE YT PM NC PF WF MC",
        "GB": "IM JE GG",
        "FI": "AX",
        "NO": "SJ",
        "CH": "LI",
        "IT": "SM VA",
        "AU": "CC CX NF",
    }.items()
    for territory in territories.split()
}
# Where only a code's district is known, the part of the whole code that is that.
_DISTRICTS = {
    "US": r"(\d{3,5})\d{4}",
    "GB": r"([A-Z]{1,2}\d[A-Z\d]?)\d[A-Z]{2}",
    "CA": r"([A-Z]\d[A-Z])\d[A-Z]\d",
    "IE": r"([A-Z]\d[\dW])[A-Z\d]{4}",
    "NL": r"(\d{4})[A-Z]{2}",
    "MT": r"([A-Z]{3})\d{4}",
    "AR": r"[A-Z](\d{4})(?:[A-Z]{3})?",
    "BR": r"(\d{4,5})\d{3}",
    "CL": r"(\d{3})\d{4}",
    "CN": r"(\d{3,4})\d{2}",
}
_BY_RANGES = ("BR",)  # only the first code of each town's range is known
WHOLE_RANGE_CODE = 8  # digits, which no other country has
MOST_LOST_ZEROS, SHORTEST_START = 2, 2
ABOUT_AS_LIKELY = 100  # times less likely than the best
LOST_ZEROS = 0.1  # how likely a list is to have lost them
A_MISS = 1e-3  # how likely a code is to be none that is known
LEAST_KNOWN = 0.75  # of a list's codes; the fullest systems have two in five of any numbers
SAMPLE, FEW = 200, 20  # codes


class Spot(NamedTuple):
    """Where a code is."""

    country: str
    lat: float
    lon: float
    is_exact: bool  # or else it is unknown, and stands among the codes that begin like it
    is_wide: bool = False  # some of its places are far from there


def cleaned(code: str) -> str:
    """In capitals, without spaces, hyphens, a country's letters before its digits, or a CEDEX after them."""
    bare = re.sub(r"CEDEX.*|\.0$", "", code.upper().strip())
    bare = re.sub(r"^(?:[A-Z]{1,3} ?- ?|(?:AD|AZ|HT|LV|MD) ?)(?=\d{3}[\d -]*$)", "", bare)
    return re.sub(r"[^A-Z\d]", "", bare)


def district_of(code: str, country: str) -> str:
    """As much of a cleaned code as the bundled ones of that country have."""
    whole = re.fullmatch(_DISTRICTS[country], code) if country in _DISTRICTS else None
    return whole[1] if whole else code


class System:
    """The codes of one country."""

    def __init__(self, country: str, rows: pd.DataFrame) -> None:
        self.country = country
        self._codes = rows["code"].tolist()  # in order
        self._spots = rows[["lat", "lon"]].to_numpy() / STORED_PER_DEGREE
        self._is_wide = rows["is_wide"].tolist()
        self._digits = int(rows["code"].str.len().mode()[0]) if self._codes[0].isdecimal() else 0

    def _whole(self, code: str) -> str:
        """With the zeros that a spreadsheet took from its front."""
        code = district_of(code, self.country)
        return code.zfill(self._digits) if code.isdecimal() and len(code) >= self._digits - MOST_LOST_ZEROS else code

    def has(self, code: str) -> bool:
        """Whether a cleaned code, or its district, is known."""
        at = bisect_left(self._codes, whole := self._whole(code))
        return self._codes[at : at + 1] == [whole]

    def likelihood(self, codes: Sequence[str]) -> float:
        """The logarithm of the chance that so many of its codes, drawn at random, are these."""
        known = [code for code in codes if self.has(code)]
        beyond_district = sum(len(code) - len(district_of(code, self.country)) for code in known)
        unknown_digits = sum(map(len, codes)) - sum(map(len, known))
        chance = -len(known) * math.log(len(self._codes)) - (beyond_district + unknown_digits) * math.log(10)
        chance += (len(codes) - len(known)) * math.log(A_MISS)
        return chance + math.log(LOST_ZEROS) if any(map(self._has_lost_zeros, known)) else chance

    def _has_lost_zeros(self, code: str) -> bool:
        return len(district_of(code, self.country)) < self._digits

    def count_as_written(self, codes: Sequence[str]) -> int:
        """How many of the codes it has just as they are."""
        return sum(self.has(code) and self._whole(code) == code for code in codes)

    def spots(self, codes: Collection[str]) -> dict[str, Spot]:
        """For the cleaned codes that can be placed. If all are too short and few are known, they are beginnings."""
        are_beginnings = all(len(code) < self._digits for code in codes) and sum(map(self.has, codes)) < len(codes) / 2
        found = {code: self._among(code, len(code)) if are_beginnings else self._spot(code) for code in codes}
        return {code: spot for code, spot in found.items() if spot}

    def _spot(self, code: str) -> Spot | None:
        whole = self._whole(code)
        at = bisect_left(self._codes, whole)
        if self.has(code):
            return self._at(self._spots[at])._replace(is_exact=True, is_wide=self._is_wide[at])
        if not whole.isdecimal():
            return self._among(whole, len(whole) - 1) if not self._digits else None
        if len(whole) != self._digits:
            return self._among(whole, len(whole))
        if self.country in _BY_RANGES and at:
            return self._at(self._spots[at - 1])
        return self._among(whole, len(whole) - MOST_LOST_ZEROS)

    def _among(self, code: str, shortest: int) -> Spot | None:
        """The middle of the codes that share the longest beginning with it."""
        for length in range(len(code), max(shortest, SHORTEST_START) - 1, -1):
            first, end = bisect_left(self._codes, code[:length]), bisect_left(self._codes, code[:length] + "~")
            if first < end:
                return self._at(np.median(self._spots[first:end], axis=0))
        return None

    def _at(self, position: np.ndarray) -> Spot:
        lat, lon = position.round(2).tolist()
        return Spot(self.country, lat, lon, is_exact=False)


@cache
def systems() -> dict[str, System]:
    """By the two letters of each country."""
    table = pd.read_parquet(FOLDER / "codes.parquet")
    return {str(country): System(str(country), rows) for country, rows in table.groupby("country")}


def system_of(country: str) -> System | None:
    """That of a country or a territory, if it is known."""
    return systems().get(SYSTEM_OF.get(country, country))


def likeliest_systems(codes: Sequence[str]) -> list[System]:
    """Those that have most of these cleaned codes, and fit them about as well as the best does; the best first."""
    sample = list(dict.fromkeys(codes))
    sample = sample[:: len(sample) // SAMPLE + 1]
    known = {system: sum(map(system.has, sample)) for system in systems().values()}
    chances = {system: system.likelihood(sample) for system in known if known[system] >= LEAST_KNOWN * len(sample)}
    if not chances:
        are_whole_ranges = all(len(code) == WHOLE_RANGE_CODE and code.isdecimal() for code in sample)
        return [systems()[country] for country in _BY_RANGES] if are_whole_ranges else []
    best, *others = sorted(chances, key=chances.__getitem__, reverse=True)

    def fits_alike(system: System) -> bool:
        # A few codes are seldom drawn at random: they are those of large towns, and round in every country.
        has_as_many = len(sample) <= FEW and system.count_as_written(sample) >= known[best]
        return has_as_many or chances[system] >= chances[best] - math.log(ABOUT_AS_LIKELY)

    return [best, *filter(fits_alike, others)]


@lru_cache(maxsize=4)
def villages(countries: frozenset[str]) -> pd.DataFrame:
    """key, lat and lon of the places in these countries that have a postal code and are too small for the gazetteer."""
    table = pd.read_parquet(FOLDER / "villages.parquet", filters=[("country", "in", [*countries, ""])])
    return table.assign(lat=table["lat"] / STORED_PER_DEGREE, lon=table["lon"] / STORED_PER_DEGREE)
