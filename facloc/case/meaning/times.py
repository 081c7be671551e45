"""Travel times as people write them: 35, "35 min", "1h 30m" and "1:30"."""

import re
from typing import Any

from facloc.case.meaning import numbers
from facloc.case.meaning.vocabulary import UNIT_PATTERNS
from facloc.case.names import fold

MINUTES_IN = {"minutes": 1.0, "hours": 60.0, "seconds": 1 / 60}
_LETTERS = {"hours": "h", "minutes": "m", "seconds": "s"}
_CLOCK = re.compile(r"(?:(\d+) days?, )?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_PART = re.compile(r"(\d+(?:[.,]\d{1,2})?) ?([^\W\d]*)\.? ?")


def _words(text: str) -> str:
    return fold(re.sub("(?<=[a-z])(?=[A-Z])", " ", text)).replace("_", " ")


def time_unit(text: str) -> str:
    """The unit that a heading names: minutes, hours, seconds, or nothing. A letter counts at the end alone."""
    words = _words(text)
    if named := next((unit for unit in MINUTES_IN if re.search(UNIT_PATTERNS[unit], words)), ""):
        return named
    return next((unit for unit in ("hours", "seconds") if re.search(rf"[ (\[]{_LETTERS[unit]}[)\]]?$", words)), "")


def speaks_of_time(text: str) -> bool:
    """Whether a heading, a title or a sheet's name is about travel times, and names no unit of distance."""
    words = _words(text)
    is_time = any(re.search(UNIT_PATTERNS[entry], words) for entry in (*MINUTES_IN, "duration"))
    return is_time and not any(re.search(UNIT_PATTERNS[unit], words) for unit in ("kilometres", "miles"))


def is_short_clock(cell: Any) -> bool:
    """Whether it is like 1:30, which could be hours and minutes or minutes and seconds."""
    clock = _CLOCK.fullmatch(str(cell).strip())
    return clock is not None and clock[4] is None


def written_minutes(cell: Any) -> float | None:
    """The minutes in a cell that gives its own units, and None for any other. 1:30 is an hour and a half."""
    if not isinstance(cell, str) or numbers.readings(cell):
        return None
    text = " ".join(fold(cell[:80]).split())
    if clock := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (float(part) for part in clock.groups("0"))
        return (24 * days + hours) * MINUTES_IN["hours"] + minutes + seconds * MINUTES_IN["seconds"]
    parts = _PART.findall(text)
    if not parts or _PART.sub("", text):
        return None
    named = [_unit_of_part(word) for _, word in parts]
    if named == ["hours", ""] and not parts[1][1]:  # 1h30
        named[1] = "minutes"
    if not all(named):
        return None
    amounts = (float(amount.replace(",", ".")) for amount, _ in parts)
    return sum(amount * MINUTES_IN[unit] for amount, unit in zip(amounts, named, strict=True))


def _unit_of_part(word: str) -> str:
    return next((unit for unit, letter in _LETTERS.items() if word == letter), "") or time_unit(word)
