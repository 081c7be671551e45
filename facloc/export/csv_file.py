"""Tables as CSV that spreadsheets open safely."""

import math

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def to_csv(table: pd.DataFrame) -> bytes:
    """With a byte-order mark, or Excel garbles accents; and an apostrophe before text that it would run."""
    safe = table.map(_written).rename(columns=_defused)
    return safe.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")


def _written(cell: object) -> object:
    """Fifteen digits are all that a spreadsheet keeps, and leave a whole number without a point."""
    if isinstance(cell, float):
        return "" if math.isnan(cell) else f"{cell:.15g}"
    return _defused(cell)


def _defused(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
