"""Rows of the settings whose key or value says more than a name and a number."""

import re
from typing import Any

from facloc.case.meaning import units
from facloc.case.meaning.cells import as_text
from facloc.case.meaning.headings import meaning
from facloc.case.meaning.units import SPEEDS, Unit
from facloc.case.meaning.vocabulary import SETTING_WORDS, VALUE_WORDS

_WITH_UNIT = re.compile(r"([\d.,]+) ?(km ?/? ?h|km/hr|kph|mph|mi/h|knots?|kn|kts?)", re.IGNORECASE)


def setting_meant(written: str, cell: Any) -> str | None:
    """The setting that a row is about. None if its key is unknown, or its value shows that it means something else."""
    key = meaning(written, SETTING_WORDS)
    value = as_text(cell)
    is_a_year = key == "period" and re.search(r"\d\d", value)
    is_a_target = key == "service" and re.search(r"\d", value)
    is_a_unit = key == "distances" and meaning(value, VALUE_WORDS) in ("km", "miles")
    return None if is_a_year or is_a_target or is_a_unit else key


def value_and_unit(key: str, written: str, cell: Any) -> tuple[Any, Unit]:
    """A speed may have its unit in its cell, as in "45 mph". Otherwise the key gives it."""
    if key in SPEEDS and (found := _WITH_UNIT.fullmatch(as_text(cell))):
        return found[1], units.unit_of(found[2], key)
    return cell, units.unit_of(written, key)
