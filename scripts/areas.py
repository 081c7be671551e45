"""Countries, regions and districts, with every name and code that each goes by.

Regions are GeoNames' first level. Natural Earth's states and provinces give them more names where they are the same
area, and are districts where they are not, as with Italy's provinces or England's counties.
"""

import gettext
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pycountry
import shapefile
import shapely
from scipy.spatial import KDTree
from shapely.geometry import shape

from facloc.case.globe import unit_vectors
from facloc.case.placing.areas import COUNTRY, DISTRICT, REGION
from facloc.case.placing.spelling import area_keys

LANGUAGES = ("en", "es", "pt", "fr", "de", "it", "nl", "ru", "zh_CN", "ja", "ko", "ar")  # and each country's own
MORE_COUNTRY_NAMES = {
    "GB": "UK, Great Britain, Britain",
    "US": "America, EEUU, EUA, United States of America",
    "NL": "Holland, Netherlands",
    "AE": "UAE",
    "KR": "Korea, Korea Rep., 한국",
    "KP": "Korea Dem. Rep., Korea Dem. People's Rep., DPRK",
    "CD": "DRC, DR Congo, Congo Dem. Rep., Congo Kinshasa",
    "CG": "Congo Rep., Congo Brazzaville",
    "EG": "Egypt Arab Rep.",
    "IR": "Iran Islamic Rep.",
    "YE": "Yemen Rep.",
    "VE": "Venezuela RB",
    "LA": "Lao PDR",
    "HK": "Hong Kong China, Hong Kong SAR, Hong Kong SAR China",
    "MO": "Macau, Macao SAR, Macao SAR China",
    "PS": "Palestine, West Bank and Gaza",
    "SZ": "Swaziland",
    "MM": "Burma",
    "MK": "Macedonia",
    "CV": "Cape Verde",
    "TL": "East Timor",
    "RU": "Россия, РФ",
    "TR": "Turkey",
    "CZ": "Czech Republic",
    "CI": "Ivory Coast",
}
MORE_REGION_NAMES = {
    "DE-NW": "NRW",
    "DE-BW": "BaWü",
    "MX-CMX": "CDMX, DF",
    "MX-MEX": "Edomex, Edo Mex",
    **{"MX-AGU": "Ags", "MX-BCN": "BC", "MX-CAM": "Camp", "MX-CHH": "Chih", "MX-CHP": "Chis", "MX-COA": "Coah"},
    **{"MX-DUR": "Dgo", "MX-GUA": "Gto", "MX-HID": "Hgo", "MX-MIC": "Mich", "MX-NLE": "NL", "MX-QUE": "Qro"},
    **{"MX-ROO": "Q Roo, QR", "MX-TAM": "Tamps", "MX-TLA": "Tlax"},
    "IN-DL": "NCT, New Delhi",
    "US-DC": "Washington DC",
    "CA-QC": "PQ",
    "PH-00": "NCR, Metro Manila",
}
SAME_AREA = 0.8  # of the towns of each must be in the other
LEAST_VOTES = 0.6  # of the postal codes with a state's name must be in one region

Names = dict[int, set[str]]  # by area


def areas(
    towns: pd.DataFrame, regions: pd.DataFrame, countries: dict[str, Any], shapefiles: Path, postal: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame, np.ndarray]:
    """The areas, their keys, and each town's district or -1.

    `towns` have lat, lon and region, and `regions` a name and the `code` of a country. Areas are numbered: the regions,
    then the countries, then the districts.
    """
    codes = regions["code"].unique().tolist()
    rows = [(REGION, name, code) for name, code in regions[["name", "code"]].to_numpy()]
    rows += [(COUNTRY, countries[code]["name"], code) for code in codes]
    names: Names = defaultdict(set, {number: {name} for number, (_, name, _) in enumerate(rows)})
    for number, code in enumerate(codes, len(regions)):
        names[number] |= _country_names(countries[code])

    district = np.full(len(towns), -1)
    iso_areas = {}
    for record, own in _states(towns.assign(code=regions["code"].to_numpy()[towns["region"]]), shapefiles):
        region = _same_region(towns["region"].to_numpy(), own)
        number = len(rows) if region is None else region
        if region is None:
            district[own] = number
            rows.append((DISTRICT, record["name"], regions["code"][towns["region"][own[0]]]))
        names[number] |= _state_names(record)
        iso_areas[record["iso_3166_2"]] = number
    for number, name in _postal_names(towns, regions, postal):
        names[number].add(name)
    table = pd.DataFrame(rows, columns=["kind", "name", "code"])
    _add_iso_names(names, table, iso_areas, countries)
    keys = {(key, number) for number, some in names.items() for name in some for key in area_keys(name)}
    return table, pd.DataFrame(sorted(keys), columns=["key", "area"]), district


def _translated(name: str, domain: str, country: dict[str, Any]) -> set[str]:
    own = (language.partition("-")[0] for language in country["languages"].split(","))
    forms = {_translation(domain, language).gettext(name) for language in (*LANGUAGES, *filter(None, own))}
    return {part for form in forms | {name} for part in re.split(r"[\[\]/;]", form)}


@cache
def _translation(domain: str, language: str) -> gettext.NullTranslations:
    return gettext.translation(domain, pycountry.LOCALES_DIR, [language], fallback=True)


def _country_names(country: dict[str, Any]) -> set[str]:
    names = {country["iso"], country["iso3"], *MORE_COUNTRY_NAMES.get(country["iso"], "").split(", ")}
    iso = pycountry.countries.get(alpha_2=country["iso"])
    for name in filter(None, (getattr(iso, field, "") for field in ("name", "common_name", "official_name"))):
        names |= _translated(name, "iso3166-1", country)
    return names


def _states(towns: pd.DataFrame, shapefiles: Path) -> Iterator[tuple[dict[str, Any], np.ndarray]]:
    """Each one's record, and the towns that are in it or nearest to it among those of their country."""
    reader = shapefile.Reader(shapefiles / "natural_earth/cultural/ne_10m_admin_1_states_provinces_lakes")
    by_country = defaultdict(list)
    for state in reader.iterShapeRecords():
        by_country[state.record["iso_a2"]].append((state.record.as_dict(), shape(state.shape)))
    for code, own in towns.groupby("code").indices.items():
        if len(states := by_country[code]) < 2:
            continue
        lands, points = [land for _, land in states], shapely.points(towns[["lon", "lat"]].to_numpy()[own])
        holder = np.full(len(own), -1)
        land, inside = shapely.STRtree(points).query(lands, "contains")
        holder[inside] = land
        holder[holder < 0] = shapely.STRtree(lands).nearest(points[holder < 0])
        yield from ((states[number][0], own[holder == number]) for number in np.unique(holder))


def _same_region(region: np.ndarray, towns: np.ndarray) -> int | None:
    counts = np.bincount(region[towns])
    main = int(counts.argmax())
    return main if counts[main] >= SAME_AREA * max(len(towns), (region == main).sum()) else None


def _state_names(record: dict[str, Any]) -> set[str]:
    fields = [field for field in record if field.startswith("name") and field != "name_len"]
    names = {part for field in fields for part in str(record[field] or "").split("|")}
    if record["iso_a2"] == "GB":  # its councils are better known by their counties
        names.add(record["region_sub"] or "")
    return names | {record["iso_3166_2"], record["gn_name"] or ""}


def _postal_names(towns: pd.DataFrame, regions: pd.DataFrame, postal: pd.DataFrame) -> Iterable[tuple[int, str]]:
    """The lists of postal codes name regions in their own languages."""
    sample = postal[postal["state"] != ""].sample(frac=0.2, random_state=0)
    nearest = KDTree(unit_vectors(towns["lat"], towns["lon"])).query(unit_vectors(sample["lat"], sample["lon"]))[1]
    sample = sample.assign(region=towns["region"].to_numpy()[nearest])
    sample = sample[regions["code"].to_numpy()[sample["region"]] == sample["country"]]
    shares = sample.groupby(["country", "state"])["region"].value_counts(normalize=True)
    return ((region, name) for _, name, region in shares[shares >= LEAST_VOTES].index)


def _add_iso_names(names: Names, table: pd.DataFrame, iso_areas: dict[str, int], countries: dict[str, Any]) -> None:
    """A subdivision of ISO 3166 is the area that has one of its names, or else its code."""
    parts = table[table["kind"] != COUNTRY]
    for code, own in parts.groupby("code"):
        keys = {number: {key for name in names[number] for key in area_keys(name)} for number in own.index}
        for part in pycountry.subdivisions.get(country_code=code) or []:
            forms = _translated(part.name, "iso3166-2", countries[code])
            its_keys = {key for form in forms for key in area_keys(form)}
            alike = {number for number in keys if keys[number] & its_keys}
            by_code = {iso_areas[part.code]} if part.code in iso_areas else set()
            for number in by_code & alike or alike or by_code:
                names[number] |= forms | {part.code, part.code[3:], *MORE_REGION_NAMES.get(part.code, "").split(", ")}
