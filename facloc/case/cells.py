"""From the text of one cell to its value."""

import re
import unicodedata

from facloc.case.names import fold
from facloc.case.schema import Column, Value
from facloc.errors import InputError

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_YES_NO = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(("no", "n", "false", "0"), False)


def parse_cell(text: str, column: Column) -> Value:
    """The cell's value, or the column's default if it is empty."""
    text = unicodedata.normalize("NFC", text.strip())
    if not text:
        if column.default is None:
            raise InputError("the cell is empty; fill it in.")
        return column.default
    if column.kind == "yes/no":
        if fold(text) not in _YES_NO:
            raise InputError(f"“{text}” should be yes or no.")
        return _YES_NO[fold(text)]
    if column.choices:
        if fold(text) not in column.choices:
            raise InputError(f"“{text}” should be {' or '.join(column.choices)}.")
        return fold(text)
    return text if column.kind == "text" else _parse_number(text, column)


def _parse_number(text: str, column: Column) -> float:
    if not _NUMBER.fullmatch(text):
        raise InputError(f"“{text}” is not a number; write it like 1234.5.")
    number = float(text)
    if column.kind == "count" and not number.is_integer():
        raise InputError(f"“{text}” should be a whole number.")
    if column.positive and number <= 0:
        raise InputError(f"“{text}” should be more than 0.")
    if number < column.least:
        raise InputError(f"“{text}” should be at least {column.least:g}.")
    if number > column.most:
        raise InputError(f"“{text}” should be at most {column.most:g}.")
    return number
