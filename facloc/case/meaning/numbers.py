"""Numbers and coordinates as people write them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

from facloc.errors import InputError

POINT, COMMA = ".", ","
Readings = dict[str, float]
"""What a cell means under each decimal mark that it makes sense with."""

BLANKS = ("", "-", "–", "—")
_NO_NUMBER = re.compile(r"(?i)nan|<?na>?|#?[nsk][/.][ad]\.?|nd|н/д|\(?(?:null|blank)\)?|none|nil|\\n|--|\.\.\.?")
_SIGNS = (
    r"(?:(?:us|mx|r|c|a)?\$|[€£¥₹₩₽₺]|eur(?:os?)?|usd|mxn|gbp|chf|brl|cop|ars|clp|pen|cad|pln|zł|kr|pesos?|km|t|°|º)"
)
_DRESSED = re.compile(rf"([+-]?) ?(?:{_SIGNS} ?)?([+-]?) ?([\d.,' ]*\d[.,]?)(e[+-]?\d+)? ?(?:(%)|{_SIGNS})?")
_PLAIN = {
    mark: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})(?:[{mark}]\d*)?")
    for mark, group in ((POINT, COMMA), (COMMA, POINT))
}
# Most cells of a large table. With three decimals, the point could be one that groups thousands.
_SIMPLE_DECIMAL = re.compile(r"-?[0-9]{1,20}\.(?:[0-9]{1,2}|[0-9]{4,20})")
_THREE_DECIMALS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(rf"([+-]?) ?{_PART}(?:(?: ?[°ºo˚d:] ?| )(?:{_PART}(?:(?: ?['m:] ?| )(?:{_PART} ?(?:''|\")?)?)?)?)?")
_SIDES = {
    "lat": {"n": 1, "north": 1, "norte": 1, "nord": 1, "s": -1, "south": -1, "sur": -1, "sul": -1, "sud": -1},
    "lon": {
        "e": 1,
        "east": 1,
        "este": 1,
        "leste": 1,
        "est": 1,
        "ost": 1,
        "w": -1,
        "west": -1,
        "o": -1,
        "oeste": -1,
        "ouest": -1,
    },
}
_ALIKE = str.maketrans(
    {
        "−": "-",
        "–": "-",
        "‐": "-",
        "’": "'",
        "‘": "'",
        "´": "'",
        "′": "'",
        "`": "'",
        "．": ".",
        "－": "-",
        "″": '"',
        "”": '"',
        "“": '"',
    }
)


def _tidy(text: str) -> str:
    alike = text.translate(_ALIKE)
    visible = alike if alike.isascii() else "".join(c for c in alike if unicodedata.category(c) != "Cf")
    return " ".join(visible.lower().split())


def readings(cell: Any) -> Readings:
    """None if it is not a number; two that differ if it is like 1,234."""
    if not isinstance(cell, str):
        return {} if isinstance(cell, bool) or not abs(cell) < 1e300 else dict.fromkeys((POINT, COMMA), float(cell))
    if _SIMPLE_DECIMAL.fullmatch(cell):
        return {POINT: float(cell)}
    if len(cell) < 20 and cell.isascii() and cell.isdigit():
        return dict.fromkeys((POINT, COMMA), float(cell))
    if _THREE_DECIMALS.fullmatch(cell):
        return {POINT: float(cell), COMMA: float(cell.replace(POINT, ""))}
    if not any(map(str.isnumeric, cell[:80])):
        return {}
    text = _tidy(cell[:80]).removeprefix("'")
    text = re.sub(r'^="(.*)"$', r"\1", re.sub(r"^\((.*)\)$", r"-\1", text))
    if len(cell) > 80 or not (dressed := _DRESSED.fullmatch(text)):
        return {}
    before, after, digits, exponent, percent = dressed.groups("")
    found = {}
    for mark, pattern in _PLAIN.items():
        if pattern.fullmatch(digits) and not (mark == COMMA and digits.count(COMMA) > 1) and len(before + after) < 2:
            plain = re.sub(rf"[^\d{mark}]", "", digits).replace(mark, POINT)
            found[mark] = float(before + after + plain + exponent) / (100 if percent else 1)
    return {mark: value for mark, value in found.items() if math.isfinite(value)}


def is_missing(cell: Any, in_words: bool = True) -> bool:
    """Whether a cell among numbers holds nothing: it is empty, a dash or, if `in_words` counts, such as NaN or N/A."""
    if not isinstance(cell, str):
        return in_words and cell != cell
    text = cell.strip()
    return text in BLANKS or (in_words and bool(_NO_NUMBER.fullmatch(text)))


def mostly_numbers(cells: Sequence[Any]) -> bool:
    """Of those that are filled, going by a sample."""
    sample = [cell for cell in cells[:: len(cells) // 200 + 1] if not is_missing(cell)]
    return sum(bool(readings(cell)) for cell in sample) > 0.7 * len(sample)


def decimal_marks(cells: Iterable[Any], is_angle: bool = False) -> set[str]:
    """The marks that some cell can only be read with. An angle has no thousands, so its mark is always decimal."""
    marks: set[str] = set()
    for cell in {cell for cell in cells if isinstance(cell, str) and (POINT in cell or COMMA in cell)}:
        found = {mark for mark in (POINT, COMMA) if mark in cell} if is_angle else set(readings(cell))
        marks |= found if len(found) == 1 else set()
    return marks


def number(cell: Any, marks: set[str]) -> float:
    """The cell's value, given the decimal marks in use around it."""
    found = readings(cell)
    if not found:
        raise InputError(f"“{cell}” is not a number; write it like 1234.5.")
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    if len(marks) == 1:
        return found[next(iter(marks))]
    low, high = sorted(found.values(), key=abs)
    raise InputError(
        f"“{cell}” is ambiguous: it could be {high:.12g} or {low:.12g}, and nothing else in the file decides it. "
        f"Write {high:.12g} without a separator, or {low:.4f} with a fourth decimal."
    )


def angle(cell: Any, axis: str) -> float:
    """Decimal degrees, or degrees, minutes and seconds, with a sign or a compass letter (O is oeste, west)."""
    if not isinstance(cell, str):
        return number(cell, set())
    if _SIMPLE_DECIMAL.fullmatch(cell) or _THREE_DECIMALS.fullmatch(cell):
        return round(float(cell), 12)
    lettered = re.fullmatch(r"(?:([a-z]+)\.? ?)?(.*?)(?: ?([a-z]+)\.?)?", _tidy(cell[:80]).removeprefix("'"))
    prefix, text, suffix = lettered.groups("") if lettered else ("", "", "")
    side, parts = prefix + suffix, _ANGLE.fullmatch(text)
    if side in _SIDES["lon" if axis == "lat" else "lat"]:
        raise InputError(f"“{cell}” has the other axis's compass letter; latitude and longitude look swapped.")
    if not parts and not side and (found := readings(cell)):
        return min(found.values(), key=abs)
    if not parts or (side and side not in _SIDES[axis]) or (parts[1] == "-" and _SIDES[axis].get(side) == 1):
        raise InputError(f"“{cell}” is not a coordinate; write it like -3.703 or 3°42′11″W.")
    given = [float(part.replace(COMMA, POINT)) for part in parts.groups()[1:] if part]
    if any(part > 60 for part in given[1:]) or not all(part.is_integer() for part in given[:-1]):
        raise InputError(
            f"“{cell}” is not a coordinate: minutes and seconds run from 0 to 60, and only the last part has decimals."
        )
    size = sum(part / 60**place for place, part in enumerate(given))
    return round(-size if parts[1] == "-" or _SIDES[axis].get(side) == -1 else size, 12)
