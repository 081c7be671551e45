"""Whether the values of a column look like amounts, or like words, codes, years or coordinates."""

import re
from itertools import pairwise
from typing import Any

from facloc.case.meaning.numbers import is_missing, readings
from facloc.case.meaning.units import counted_in

_WITH_UNIT = re.compile(r"\d[\d.,' ]*?\s*([^\W\d]\w*)")
_YEARS = range(1900, 2100)
_FEWEST = 3  # values, to see a pattern in
_FEWEST_CODES = 5  # different values of one length; fewer amounts often have that by chance
_FEWEST_RISING = 20  # values; a shorter list may well be sorted by its amounts
_CODE_DIGITS = 5  # amounts of this many digits seldom all have the same length
_SERIAL_DIGITS = 4
_SERIAL_SPREAD = 0.05  # of the smallest; the numbers of one series lie as close as this
_MOST_NEGATIVE = 0.3  # of the values; order lines have some returns
_MOST_WITH_NUMBERS = 0.3  # of the cells of a column of words
_LARGEST_ANGLE = 180


def values_of(cells: list[Any]) -> list[float]:
    """A value for each cell, which is 0 for one that holds no number. Of two readings it is the larger."""
    return [max(readings(cell).values(), key=abs, default=0.0) for cell in cells]


def without_common_unit(cells: list[Any]) -> list[Any]:
    """The cells without a unit such as "kg" or "pallets", if all that are filled end in the same one."""
    first = next((cell for cell in cells if not is_missing(cell)), "")
    found = _WITH_UNIT.fullmatch(str(first).strip())
    if not found or not counted_in(unit := found[1]):
        return cells
    if not all(is_missing(cell) or str(cell).strip().endswith(unit) for cell in set(cells)):
        return cells
    return [str(cell).strip().removesuffix(unit).strip() for cell in cells]


def are_words(cells: list[Any]) -> bool:
    """Whether few of the filled cells so much as begin with a number. "12 pallets" is an amount, badly written."""
    given = [cell for cell in cells if not is_missing(cell)]
    numeric = sum(bool(readings(cell) or re.match(r"\W*\d", str(cell))) for cell in given)
    return numeric < _MOST_WITH_NUMBERS * len(given)


def counts_rows(cells: list[Any]) -> bool:
    """Whether these cells of consecutive rows run 1, 2, 3, as an id does."""
    steps = [after - before for before, after in pairwise(values_of(cells))]
    return len(cells) >= _FEWEST and steps.count(1) > 0.8 * len(steps)


def could_be_ids(cells: list[Any], is_first: bool) -> bool:
    """Whether these cells of consecutive rows are whole and all differ, and either rise or stand first in the sheet."""
    values = values_of(cells)
    if len(set(values)) < len(values) or not all(value.is_integer() for value in values):
        return False
    return len(values) >= _FEWEST_CODES and (is_first or (values == sorted(values) and len(values) >= _FEWEST_RISING))


def look_like_amounts(cells: list[Any]) -> bool:
    """Whether numbers under a heading that says nothing could be amounts."""
    given = [cell for cell in cells if readings(cell)]
    values = values_of(given)
    if set(values) <= {0, 1} or sum(value < 0 for value in values) > _MOST_NEGATIVE * len(values):
        return False
    if any(re.match(r"0\d|\+|.*%", str(cell).strip()) for cell in given):  # a code, a telephone number or a share
        return False
    if all(value.is_integer() for value in values):
        return not (are_years(values) or _are_codes(given, values))
    return not have_decimals_of_degrees(given, least=4)


def have_decimals_of_degrees(cells: list[Any], least: int) -> bool:
    """Whether all could be angles, and most have at least this many decimals."""
    values = [min(found.values(), key=abs) for found in map(readings, cells) if found]
    precise = sum(round(value, least - 1) != value for value in values)
    return precise > len(values) / 2 and max(map(abs, values)) <= _LARGEST_ANGLE


def are_years(values: list[float]) -> bool:
    """Whether each could be a year of our time."""
    return all(int(value) in _YEARS for value in values)


def _are_codes(cells: list[Any], values: list[float]) -> bool:
    """Codes have one length, no separators and no liking for round numbers."""
    lengths = {len(str(int(value))) for value in values}
    is_grouped = any(isinstance(cell, str) and re.search(r"[.,']\d{3}", cell) for cell in cells)
    are_round = all(value % 10 == 0 for value in values)
    if len(lengths) > 1 or is_grouped or are_round or len(values) < _FEWEST:
        return False
    digits = lengths.pop()
    is_series = digits >= _SERIAL_DIGITS and max(values) - min(values) < _SERIAL_SPREAD * min(values)
    return is_series or (digits >= _CODE_DIGITS and len(set(values)) >= _FEWEST_CODES)
