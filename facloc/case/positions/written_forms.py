"""Positions that are written in one cell, or spread over columns of degrees, minutes and seconds."""

import re
from typing import Any

from facloc.case.meaning import numbers
from facloc.case.meaning.headings import bare
from facloc.case.meaning.vocabulary import WORDS, column_words
from facloc.case.reading.draft import Draft, filled

LONGEST_PAIR = 300  # characters; a link to a web map is long
_PARTS = ("degrees", "minutes", "seconds", "hemisphere")
_SIDES = {"lat": "n s north south", "lon": "e w o east west"}
_WKT = re.compile(r"(?:SRID=\d+;)?\s*POINT\s*Z?\s*\(\s*(\S+)\s+([^\s)]+)[^)]*\)", re.IGNORECASE)
_PAIRS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"https?://\S*?[@=](-?\d+\.\d+),(-?\d+\.\d+)\S*",
        r"([^;/|]*\d[^;/|]*?)\s*[;/|]\s*([^;/|]*\d[^;/|]*)",
        r"(\d[^a-z]*[NS])[\s,]*(\d[^a-z]*[EWO])",
        r"([NS]\s?\d[^a-z]*?)[\s,]*([EWO]\s?\d[^a-z]*)",
        r"([-+−]?\d+[.,]\d+°?),?\s+([-+−]?\d+[.,]\d+°?)",
        r"([-+−]?\d+(?:\.\d+)?°?),\s+([-+−]?\d+(?:\.\d+)?°?)",
        r"([-+−]?\d+\.\d+),([-+−]?\d+\.\d+)",
    )
]


def halves(cell: Any) -> tuple[str, str] | None:
    """The two coordinates in a cell as they are written, except that well-known text is given latitude first."""
    if not isinstance(cell, str) or len(cell) > LONGEST_PAIR:
        return None
    if point := _WKT.fullmatch(cell.strip()):
        return point[2], point[1]
    text = cell.strip().strip("()[]{} ")
    return next(((found[1], found[2]) for pattern in _PAIRS if (found := pattern.fullmatch(text))), None)


def is_well_known_text(cell: Any) -> bool:
    """Whether the cell is like POINT (-3.7 40.4)."""
    return bool(_WKT.fullmatch(str(cell).strip()))


def order_in_heading(heading: str) -> str:
    """The axis, lat or lon, that comes first in a heading that names both. Nothing, if it does not."""
    axes = re.findall(r"(?<![a-z])(?:la?t|lo?n)|lat|lon|lng", heading.lower())
    if len(axes) < 2:
        return ""
    return "lon" if axes[0].endswith("n") or axes[0] == "lng" else "lat"


def join_parts(draft: Draft, axis: str) -> None:
    """Make an axis from degrees, minutes, seconds and a compass letter, if they have columns of their own."""
    names = "|".join(column_words("places", axis))
    texts = [
        bare(re.sub(r"[()\[\]]", " ", heading).replace("°", " deg").replace('"', " sec").replace("'", " min"))
        for heading in draft.headings
    ]
    at: dict[str, int] = {}
    for part in _PARTS:
        words = "|".join(WORDS[part])
        found = [
            n
            for n, text in enumerate(texts)
            if re.fullmatch(f"(?:{names}) ?(?:{words})|(?:{words}) (?:de )?(?:{names})", text)
        ]
        at |= {part: found[0]} if found else {}
    if (first := at.setdefault("degrees", draft.columns.get(axis, [-1])[0])) < 0:
        return
    for part, step in (("minutes", 1), ("seconds", 2)):  # or they follow, under headings that name no axis
        if part not in at and first + step < len(texts) and texts[first + step] in WORDS[part]:
            at[part] = first + step
    if "seconds" in at and not numbers.mostly_numbers(draft.at(at["seconds"])):
        del at["seconds"]
    for position in range(max(first - 1, 0), min(first + 4, len(texts))) if "hemisphere" not in at else ():
        if (letters := {str(cell).strip().lower() for cell in filled(draft.at(position)[:200])}) and letters <= {
            *_SIDES[axis].split()
        }:
            is_candidate_column = letters <= {"n", "s"} and position in draft.used  # sí or no
            at |= {} if is_candidate_column else {"hemisphere": position}
    if "minutes" in at or "hemisphere" in at:
        parts = [draft.at(at[part]) if part in at else [""] * len(draft.rows) for part in _PARTS]
        heading = " + ".join(draft.headings[position] for position in at.values())
        draft.make(axis, heading.replace("(", " ").replace(")", " "), map(_joined, *parts), *at.values())


def _joined(*parts: Any) -> str:
    degrees, minutes, seconds, side = (str(part).strip().removesuffix(".0") for part in parts)
    text = f"{degrees}°" if degrees else ""
    if minutes or seconds:
        text += f"{minutes or 0}'"
    if seconds:
        text += f'{seconds}"'
    return text + side if degrees else text
