"""The ways to take a cell for a town and the areas that it is in."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from facloc.case.meaning.gazetteer import key
from facloc.case.names import fold


def _words(listed: str) -> str:
    return "|".join(sorted((re.escape(fold(word)) for word in listed.split(", ")), key=len, reverse=True))


# Words of administration, which stand before or after a name and are no part of it.
_OF_TOWNS = _words(
    "city, town, village, borough, township, municipality, cdp, metro, metropolitan, urban, greater, district, "
    "county, ciudad, municipio, cidade, ville, commune, comune, citta, stadt, hansestadt, landeshauptstadt, "
    "kreisfreie, gemeinde, markt, landkreis, kreis, gemeente, kommune, kommun, miasto, gmina, mesto, oras, "
    "municipiul, opstina, grad, kabupaten, kab, kota, kotamadya, kecamatan, administrasi, adm, bandar, thanh pho, tp,"
    " thi xa, huyen, amphoe, mueang, merkez, ilcesi, shi, si, gun, г, гор, город, пгт, с, село, пос, п, рп, м, місто,"
    " смт, гр, δημος, مدينة, شهر"
)
_OF_AREAS = _words(
    "state, province, region, department, county, community, autonomous, federal, district, oblast, krai, republic, "
    "voivodeship, prefecture, governorate, canton, municipality, territory, special, metropolitan, city, estado, edo,"
    " provincia, prov, comunidad, autonoma, departamento, departement, regione, land, freistaat, kanton, provincie, "
    "provinsi, propinsi, daerah, istimewa, dki, wojewodztwo, woj, kraj, lan, fylke, megye, judetul, ili, tinh, ken, "
    "sheng, do, область, обл, край, республика, респ, автономный, округ, ао, г, محافظة, ولاية, منطقة, استان"
)
_LINKS = r"(?:of|the|de|del|do|da|di|d)"
# These scripts join such a word to the name.
_JOINED_TO_TOWNS = re.compile(
    r"(?<=..)(?:特别市|直辖市|市|区|區|町|村|县|縣|镇|특별시|광역시|시|군|구|읍)$|^(?:อำเภอ|เมือง)"
)
_JOINED_TO_AREAS = re.compile(
    r"(?<=..)(?:.族自治区|维吾尔自治区|自治区|省|市|県|縣|府|都|州|특별자치[도시]|특별시|광역시|도)$|^(?:จังหวัด|จ\.)"
)
_ROUND_TOWNS = re.compile(rf"^(?:(?:{_OF_TOWNS}) (?:{_LINKS} )?)+|(?: (?:{_OF_TOWNS}))+(?: {_LINKS})?$| cedex.*")
_IN_AREAS = re.compile(rf"(?<!\S)(?:{_OF_AREAS}|{_LINKS})(?!\S)")
_KINDS_OF_TOWN = tuple(map(key, ("city", "市", "시")))  # the gazetteer has some names only with one of these
_PART_OF_AN_ASIAN_ADDRESS = re.compile(r".{2,5}?(?:自治区|[都道府県省市区區郡县縣町村])")

_BETWEEN_PARTS = re.compile(r"\s*(?:[,;/()\n，、]| - | – )\s*")
_POSTAL_CODE = re.compile(
    r"""(?<![\w-])(?:
        [A-Z]{1,2}\d[A-Z\d]?\ ?\d[A-Z]{2}     # British
      | [A-Z]\d[A-Z]\ ?\d[A-Z]\d              # Canadian
      | \d{4}\ ?[A-Z]{2}(?=\ +[A-Z][a-z])     # Dutch, before its town
      | (?:[A-Z]{1,2}-)?(?:\d{2}-\d{3}|\d{3}-\d{4}|\d{4,6}(?:-\d{3,4})?|\d{3}\ \d{2,3}|\d{8})
    )(?![A-Za-z\d-])""",
    re.VERBOSE,
)
MOST_WORDS, MOST_AREAS = 4, 3  # in a name, and after it

_Way = tuple[str, tuple[str, ...], bool]  # a town, its areas, and whether those must be known to be no part of a name


class Spelling(NamedTuple):
    """One way to take a cell."""

    town: str  # a key
    areas: tuple[str, ...] = ()  # as they are written


def _spaced(name: str) -> str:
    return re.sub(r"[\s_.,:'()-]+", " ", fold(name)).strip()


def town_keys(name: str) -> list[str]:
    """The name as it is; then without words of administration; then with the one that the gazetteer may have."""
    bare = key(_ROUND_TOWNS.sub("", _spaced(_JOINED_TO_TOWNS.sub("", name.strip()))))
    return list(dict.fromkeys(filter(None, (key(name), bare, *(bare + kind for kind in _KINDS_OF_TOWN if bare)))))


@lru_cache(maxsize=65_536)
def area_keys(name: str) -> tuple[str, ...]:
    """The name as it is, and then without words of administration. A number loses its leading zeros."""
    bare = key(_IN_AREAS.sub(" ", _spaced(_JOINED_TO_AREAS.sub("", name.strip()))))
    return tuple(dict.fromkeys(filter(None, (key(name).lstrip("0"), bare.lstrip("0")))))


def names_a_county(text: str) -> bool:
    """Whether it begins like "Houston County", which is nowhere near Houston."""
    return bool(re.match(r"[^,\d]+ (?:county|parish)\b", text, re.IGNORECASE))


def postal_code_in(text: str) -> str:
    """The last thing in an address that is written like one, unless it is the number that the street begins with."""
    found = list(_POSTAL_CODE.finditer(text))
    if not found:
        return ""
    is_house_number = found[-1].start() == 0 and len(_BETWEEN_PARTS.split(text)[0].split()) > 2 and "," in text
    return "" if is_house_number else found[-1][0]


def spellings(text: str, is_area: Callable[[str], object]) -> list[Spelling]:
    """The likeliest first. `is_area` tells the last words of a name from a region after it."""
    if text.isalpha() and text.isascii():
        return [Spelling(town) for town in town_keys(text)]
    without_code = _POSTAL_CODE.sub(",", text) if re.search(r"[^\W\d]{2}", text) else text
    parts = [part for part in _BETWEEN_PARTS.split(without_code.strip()) if part]
    ways: list[_Way] = [(whole, (), False) for whole in dict.fromkeys((text, " ".join(parts)))]
    if re.search(r"\d", without_code) or len(parts) > MOST_AREAS + 1:
        in_address = _of_an_address(parts, MOST_AREAS)
        ways += [way for way in in_address if way[1]] + [(part, (), False) for part in parts[:0:-1]] + in_address
    elif len(parts) > 1:
        ways += [(part, tuple(parts[n + 1 :]), False) for n, part in enumerate(parts[:-1])]
        ways += _of_an_address(parts, MOST_AREAS) if without_code != text else []
    elif parts:
        ways += [(start, (end,), True) for start, end in _splits(parts[0])]
    if len(asian := _PART_OF_AN_ASIAN_ADDRESS.findall("".join(parts))) > 1:
        ways += [(asian[1], (asian[0],), True), (asian[0], (), False)]
    keyed = [
        [Spelling(one, areas) for one in town_keys(town)]
        for town, areas, must in ways
        if not must or all(map(is_area, areas))
    ]
    exact = [spelling for some in keyed for spelling in some[:1]]
    loose = [spelling for some in keyed for spelling in some[1:]]
    return list(dict.fromkeys(exact + loose))


def _splits(part: str) -> list[tuple[str, str]]:
    """The part's first words, and its last one, two or three."""
    words = part.split()
    return [(" ".join(words[:-count]), " ".join(words[-count:])) for count in (1, 2, 3) if len(words) > count]


def _of_an_address(parts: list[str], most_areas: int) -> list[_Way]:
    """It ends with its town and then any areas, with or without commas. The ways with most areas come first."""
    if not parts:
        return []
    *before, last = parts
    ways: list[_Way] = []
    peeled = [(before, last), *(([*before, start], end) for start, end in _splits(last))]
    for rest, area in peeled if most_areas else ():
        if not re.search(r"\d", area):
            ways += [(town, (*areas, area), True) for town, areas, _ in _of_an_address(rest, most_areas - 1)]
    words = last.split()
    endings = (" ".join(words[-count:]) for count in range(min(len(words), MOST_WORDS), 0, -1))
    ways += [(town, (), True) for town in endings if not re.search(r"\d", town)]
    return sorted(ways, key=lambda way: -len(way[1]))
