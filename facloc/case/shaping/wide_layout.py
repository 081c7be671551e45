"""The columns of a wide table, told by their values: which names the rows, and whether the others are sites."""

import re
from typing import Any

from facloc.case.meaning.amount_headings import amount_heading, spelled_out
from facloc.case.meaning.amount_values import are_words, counts_rows, values_of
from facloc.case.meaning.headings import called
from facloc.case.meaning.numbers import mostly_numbers
from facloc.case.meaning.sides import LOCATING, sided
from facloc.case.meaning.times import speaks_of_time
from facloc.case.meaning.vocabulary import ROLE_WORDS, WORDS
from facloc.case.reading.claims import plain_name
from facloc.case.reading.files import Grid

_SITE_WORDS = {*WORDS["site"], *ROLE_WORDS["sites"], *ROLE_WORDS["kinds_of_site"]}
_LENGTHS = {"km", "dist", "distance", "distancia", "entfernung", "miles"}
_FEWEST_UNNAMED = 4  # columns; three could be two coordinates and an amount


def names_and_numbers(early: Grid, places: set[str]) -> list[int]:
    """The position of the names in a table's first rows, and then those of the columns that may hold its numbers."""
    headings = list(map(str, early[0]))
    columns = [list(cells) for cells in zip(*early[1:], strict=True)]
    known = [len(places.intersection(map(plain_name, cells))) / len(cells) for cells in columns]
    wordy = [at for at, cells in enumerate(columns) if not mostly_numbers(cells) and are_words(cells)]
    labels = [at for at, cells in enumerate(columns) if _labels_rows(headings[at], cells, at == 0)]
    named = [at for at in (*wordy, *labels) if known[at] > max(0.5, known[0])]
    if named:
        names = max(named, key=known.__getitem__)
    elif wordy and 0 not in wordy and known[0] <= 0.5 and not places.intersection(map(plain_name, headings[1:])):
        names = wordy[0] if mostly_numbers(columns[0]) else 0
    else:
        names = 0
    left_out = {names, *labels, *(at for at in wordy if at < names)}
    return [names, *(at for at in range(len(columns)) if at not in left_out)]


def _labels_rows(heading: str, cells: list[Any], is_first: bool) -> bool:
    is_id = bool(called("id", [heading])) and not re.search(r"\d", heading)
    return is_id or spelled_out(heading).endswith((" id", " code")) or (is_first and counts_rows(cells))


def shared_words(headings: list[Any]) -> str:
    """The words that all but one of these headings have, and at least two."""
    words = [spelled_out(re.sub(r"\d+", " ", str(heading))).split() for heading in headings]
    enough = max(len(words) - 1, 2)
    return " ".join(word for word in next(iter(words), []) if sum(word in others for others in words) >= enough)


def are_sites(grid: Grid, positions: list[int], is_described: bool) -> bool:
    """Whether these columns hold a time, a distance or a cost for each of several sites.

    The table `is_described` so, or their headings call them sites, or they are many and alike beside rows that no
    heading calls towns. Whereabouts in any of them make the sheet a list.
    """
    headings = [str(grid[0][at]) for at in positions]
    if len(positions) < 2 or any(sided(heading).part in LOCATING for heading in headings):
        return False
    shared = shared_words(headings)
    if _SITE_WORDS.intersection(shared.split()) or _LENGTHS.intersection(shared.split()) or speaks_of_time(shared):
        return True
    if any(amount_heading(heading).is_ruled_out for heading in headings):
        return False
    if is_described:
        return True
    columns = [values_of([row[at] for row in grid[1:]]) for at in positions]
    overlap = max(map(min, columns)) < min(map(max, columns)) and min(map(min, columns)) >= 0
    have_decimals = all(any(value % 1 for value in values) for values in columns)
    are_towns = sided(str(grid[0][0])).part in LOCATING
    return len(columns) >= _FEWEST_UNNAMED and overlap and have_decimals and not are_towns
