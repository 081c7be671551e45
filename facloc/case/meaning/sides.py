"""Which end of a shipment a heading is about: "toCity", "dest_zip", "Ship From State"."""

import re
from functools import lru_cache
from typing import NamedTuple

from facloc.case.meaning.amount_headings import spelled_out
from facloc.case.meaning.vocabulary import SIDE_WORDS, WORDS, column_words

WHOLE = "whole"  # what a heading such as "Destination" holds
SIDES = ("from", "to", "supplier", "payer", "customer")
AXES = ("lat", "lon", "x", "y")
_PARTS = {
    **dict.fromkeys(SIDE_WORDS["whereabouts"], "whereabouts"),
    **{word: part for part in ("id", "country", "region", "place", "town", "name") for word in WORDS[part]},
    **dict.fromkeys(("zip", "zip code", "postcode", "postal code", "plz", "cp"), "whereabouts"),
    **{word: axis for axis in AXES for word in column_words("places", axis)},
    "": WHOLE,
}
LOCATING = ("whereabouts", "country", "region", "place", "town", *AXES)
_PATTERNS = [
    (side, re.compile(pattern))
    for side in SIDES
    for word in SIDE_WORDS[side]
    for pattern in (f"{word} ?(.*)", f"(.*?) (?:(?:of|de|d|di|do) )?{word}")
]


class Sided(NamedTuple):
    """What a heading says: whose whereabouts its column holds, and which part of them. Either may be nothing."""

    side: str
    part: str


@lru_cache(maxsize=1024)
def sided(heading: str) -> Sided:
    """The side and the part that a heading names."""
    words = spelled_out(heading)
    for side, pattern in _PATTERNS:
        if (found := pattern.fullmatch(words)) and (part := _part(found[1])):
            return Sided(side, part)
    return Sided("", _part(words) if words else "")


def _part(words: str) -> str:
    """A part may be followed by what it is written as: "city name", "state code"."""
    return _PARTS.get(words) or _PARTS.get(re.sub(r" (?:name|code|id|abbr|\d)$", "", words), "")


def says_where(headings: list[str]) -> bool:
    """Whether some heading names a town, a postal code, an address or a latitude, on any side or on none."""
    return any(side.part in ("town", "whereabouts", "lat") or side == ("to", WHOLE) for side in map(sided, headings))
