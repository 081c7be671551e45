"""Positions that are not two plain columns of degrees."""

import re
from typing import Any

import numpy as np

from facloc.case.meaning import numbers
from facloc.case.meaning.gazetteer import gazetteer
from facloc.case.meaning.headings import bare, called
from facloc.case.meaning.units import ANGLES, unit_of
from facloc.case.meaning.vocabulary import WORDS, column_words
from facloc.case.reading.draft import Draft, filled
from facloc.case.reading.remarks import Remarks
from facloc.errors import InputError

NEAR = 25  # km from a town, where people's places are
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


def find_position(draft: Draft, remarks: Remarks, chosen: dict[str, str]) -> None:
    """Give it `lat` and `lon` or `x` and `y`, if it has a position in any form. What is `chosen` stays."""
    for axis in (axis for axis in ANGLES if axis not in chosen):
        _from_parts(draft, axis)
    if not {*ANGLES} & {*chosen}:
        if draft.columns.get("lat") != draft.columns.get("lon") and not draft.has("lat", "lon"):
            _from_one_cell(draft, remarks, [*draft.columns.get("lat", []), *draft.columns.get("lon", [])])
        elif not draft.has("lat", "lon") and not draft.has("x", "y"):
            _from_one_cell(draft, remarks, range(len(draft.headings)))
    if draft.has("lat", "lon") and filled(draft.cells("lat")):
        for axis in ("x", "y"):  # some map projection's
            draft.columns.pop(axis, None)
        _in_radians(draft, remarks)
    elif draft.has("x", "y") and not {"x", "y", *ANGLES} & {*chosen}:
        _degrees_as_x_and_y(draft, remarks)


def guess_position(draft: Draft, chosen: dict[str, str]) -> None:
    """Two columns side by side that have decimals and could be degrees."""

    def could_be(position: int) -> bool:
        values = degrees(filled(draft.at(position)))
        return len(values) > 0 and bool(np.nan_to_num(np.abs(values), nan=999).max() <= 180 and (values % 1 != 0).any())

    free = [position for position in range(len(draft.headings)) if position not in draft.used]
    first = next((at for at in free if at + 1 in free and could_be(at) and could_be(at + 1)), None)
    if first is not None and not {*ANGLES, "x", "y"} & {*chosen}:
        turned = is_turned(draft.at(first), draft.at(first + 1))
        draft.columns |= {"lat": [first + turned], "lon": [first + 1 - turned]}


def _from_parts(draft: Draft, axis: str) -> None:
    """Degrees, minutes, seconds and a compass letter, in columns of their own."""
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
    return (
        f"{degrees}°" * bool(degrees)
        + f"{minutes or 0}'" * bool(minutes or seconds)
        + f'{seconds}"' * bool(seconds)
        + side * bool(degrees)
    )


def _pair(cell: Any) -> tuple[str, str] | None:
    """In the order that they are written, except that well-known text, with its longitude first, is turned round."""
    if not isinstance(cell, str) or len(cell) > 300:
        return None
    if point := _WKT.fullmatch(cell.strip()):
        return point[2], point[1]
    text = cell.strip().strip("()[]{} ")
    return next(((found[1], found[2]) for pattern in _PAIRS if (found := pattern.fullmatch(text))), None)


def degrees(cells: list[Any], axis: str = "lon") -> np.ndarray:
    """A sample of them, with NaN for what is no angle."""

    def angle(cell: Any) -> float:
        try:
            return numbers.angle(cell, axis)
        except InputError:
            return np.nan

    return np.array([angle(cell) for cell in cells[:: len(cells) // 300 + 1]])


def from_towns(lat: np.ndarray, lon: np.ndarray) -> float:
    """How far such points typically are from a town; infinite if they are not on the globe."""
    known = np.isfinite(lat + lon)
    on_globe = known.any() and np.abs(lat[known]).max() <= 90 and np.abs(lon[known]).max() <= 180
    return gazetteer().km_from_towns(lat[known], lon[known]) if on_globe else np.inf


def is_turned(first: list[Any], second: list[Any]) -> bool:
    """Whether the second is the latitude, going by which way round puts the points among towns."""
    one, other = degrees(first), degrees(second)
    return from_towns(other, one) < from_towns(one, other) / 3


def _from_one_cell(draft: Draft, remarks: Remarks, positions: Any) -> None:
    for position in positions:
        sample = filled(draft.at(position)[:50])
        pairs = [
            pair
            for pair in map(_pair, sample)
            if pair and np.isfinite(degrees([pair[0]], "lat") + degrees([pair[1]]))[0]
        ]
        if not sample or len(pairs) <= len(sample) / 2:
            continue
        heading, cells = draft.headings[position], draft.at(position)
        lat, lon = map(list, zip(*(_pair(cell) or (cell, cell) for cell in cells), strict=True))
        order = [word[:3] for word in re.findall(r"la?t|lo?n", heading.lower())]
        said = order[:2] in (["lon", "lat"], ["ln", "lat"]) if len(order) > 1 else None
        is_wkt, lettered = bool(_WKT.fullmatch(str(sample[0]).strip())), bool(re.search("[NSns]", pairs[0][0]))
        if not (is_wkt or lettered) and (is_turned(lat, lon) if said is None else said):
            lat, lon = lon, lat
            remarks.notes.append(f"{draft.table.name}: {draft.label(position)} was read with the longitude first.")
        for name in [name for name, found in draft.columns.items() if found == [position]]:
            del draft.columns[name]
        draft.make("lat", heading, lat, position)
        draft.make("lon", heading, lon, position)
        return


def _in_radians(draft: Draft, remarks: Remarks) -> None:
    """Points that would all be in the sea off Africa, under headings that give no unit."""
    lat, lon, name = degrees(draft.cells("lat"), "lat"), degrees(draft.cells("lon")), draft.table.name
    could_be = np.isfinite(lat + lon).all() and np.abs(lat).max() < np.pi / 2 and np.abs(lon).max() < np.pi
    precise = could_be and (np.round(lat, 4) != lat).any() and unit_of(draft.heading("lat"), "lat").factor == 1
    if precise and not remarks.said(f"{name}.lat.unit") and from_towns(np.degrees(lat), np.degrees(lon)) < NEAR:
        remarks.correct({f"{name}.{axis}.unit": "radians" for axis in ANGLES})


def _degrees_as_x_and_y(draft: Draft, remarks: Remarks) -> None:
    """A mapping program writes them so. Points on a plane seldom have many decimals and all fall beside towns."""
    x, y, headings = degrees(draft.cells("x")), degrees(draft.cells("y")), draft.heading("x") + draft.heading("y")
    in_degrees = bool(re.search("°|deg|grad|wgs", headings, re.IGNORECASE))
    if not in_degrees and (
        re.search(r"[(\[]|km", headings) or not (np.round(x, 2) != x).any() or not _beside_towns(draft, y, x)
    ):
        return
    draft.columns["lon"], draft.columns["lat"] = draft.columns.pop("x"), draft.columns.pop("y")
    remarks.notes.append(
        f"{draft.table.name}: “{draft.heading('lon')}” and “{draft.heading('lat')}” were read as longitude and "
        f"latitude. If they are kilometres on a plane, set {draft.table.name}.x to “{draft.heading('lon')}”."
    )


def _beside_towns(draft: Draft, lat: np.ndarray, lon: np.ndarray) -> bool:
    return from_towns(lat, lon) < (5 if called("town", draft.headings) else 3) and bool(
        (np.minimum(lat, lon) < 0).any() or np.ptp(lat) < np.abs(lat).min()
    )
