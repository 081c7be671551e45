"""From one cell to its value."""

import unicodedata
from typing import Any

from facloc.case.meaning import numbers, times
from facloc.case.meaning.headings import meaning
from facloc.case.meaning.units import ANGLES
from facloc.case.meaning.vocabulary import VALUE_WORDS
from facloc.case.schema import Column, Value
from facloc.errors import InputError

LONGEST_TEXT = 200
_INVISIBLE = dict.fromkeys(
    [
        *range(9),
        11,
        12,
        *range(14, 32),
        127,
        0xAD,
        0x200B,
        0x200E,
        0x200F,
        0x2060,
        0xFEFF,
        0xFFFE,
        0xFFFF,
        *range(0xD800, 0xE000),
    ]
)


def is_blank(cell: Any) -> bool:
    """Whether it holds nothing, or a dash for nothing."""
    return isinstance(cell, str) and cell.strip() in numbers.BLANKS


def as_text(cell: Any) -> str:
    """Without padding or invisible characters. A workbook holds the name 7 as the number 7.0."""
    text = str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
    if text.isascii() and text.isprintable():
        return " ".join(text.split())
    return " ".join(unicodedata.normalize("NFC", text.translate(_INVISIBLE)).split())


def parse_cell(cell: Any, column: Column, marks: set[str], factor: float = 1) -> Value:
    """The cell's value, or the column's default if it is empty. A number is multiplied by `factor`."""
    text = as_text(cell)
    if len(text) > LONGEST_TEXT:
        raise InputError(f"“{text[:30]}…” is too long; the limit is {LONGEST_TEXT} characters.")
    if not text or (text in ("-", "–", "—") and column.kind != "text" and column.default is not None):
        if column.default is None:
            raise InputError(
                "the cell is empty; fill it in"
                + (", with 0 if there is none." if column.kind == "number" and column.name not in ANGLES else ".")
            )
        return column.default
    if choices := ("yes", "no") if column.kind == "yes/no" else column.choices:
        if (word := meaning(text, {choice: VALUE_WORDS.get(choice, ()) for choice in choices})) is None:
            raise InputError(f"“{text}” should be {' or '.join(choices)}.")
        return word == "yes" if column.kind == "yes/no" else word
    if column.kind == "text":
        return text
    if column.name == "minutes" and (minutes := times.written_minutes(cell)) is not None:
        return _within_range(float(f"{minutes:.15g}"), text, column)
    value = numbers.angle(cell, column.name) if column.name in ANGLES else numbers.number(cell, marks)
    if factor == 0.01 and ("%" in text or (not isinstance(cell, str) and value <= 1)):
        factor = 1  # the cell is a percentage itself
    return _within_range(float(f"{value * factor:.15g}") + 0.0, text, column)  # a workbook keeps 15 digits


def _within_range(value: float, text: str, column: Column) -> float:
    if column.kind == "count" and not value.is_integer():
        raise InputError(f"“{text}” should be a whole number.")
    if column.positive and value < 1e-6:
        raise InputError(f"“{text}” should be more than 0 (at least 0.000001).")
    if value < column.least:
        raise InputError(f"“{text}” should be at least {column.least:g}.")
    if value > column.most:
        raise InputError(
            f"“{text}” should be at most {column.most:g}"
            + (f"; for a percentage write {text}%." if column.most == 1 else ".")
        )
    return value
