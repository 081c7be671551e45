"""Rows of a list with more or fewer cells than the others, mostly from a separator in a name or a number.

Each way to bring such a row to the usual width is tried. A way is sound if every cell is then of its column's kind, and
the best has most cells that are known: from other rows of the column, or as a town.
"""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from facloc.case.meaning.gazetteer import gazetteer, key
from facloc.case.meaning.headings import called
from facloc.case.meaning.numbers import mostly_numbers, readings
from facloc.case.reading.draft import Draft, filled
from facloc.case.reading.remarks import Remarks, some

MOST_SPILLED = 5  # cells beyond the last heading
MOST_RAGGED, MOST_NAMED = 2000, 50  # rows
_GROUPED = re.compile(r"\D{0,3}[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_DECIMAL = re.compile(r"-?\d+[.,]\d+")
_TOTAL = re.compile(r"\W*(grand |gran |sub ?)?(total|sum|som|gesamt)", re.IGNORECASE)

Row = list[str]


class _Column(NamedTuple):
    """What the rows of the usual width hold at one position."""

    values: set[str]
    is_numeric: bool
    is_wordy: bool
    is_town: bool
    is_address: bool

    def takes(self, cell: str) -> bool:
        """Whether a cell is of this column's kind."""
        if not cell.strip() or cell in self.values:
            return True
        if readings(cell):
            return not self.is_wordy
        return not self.is_numeric

    def joins(self, parts: list[str]) -> bool:
        """Whether these could be the parts of one cell of text. Only an address ends in a number of its own."""
        if self.is_numeric or any(_DECIMAL.fullmatch(part) for part in parts):
            return False
        return self.is_address or not readings(parts[-1])


def mend_ragged_rows(draft: Draft, remarks: Remarks) -> None:
    """Mend those of a text file where it is plain how, and name them. The others stay, to be reported."""
    if not draft.sheet.separator or not draft.rows:
        return
    width = len(draft.headings)
    if not any(draft.headings):
        width = Counter(map(len, draft.rows.values())).most_common(1)[0][0]
    sound = [cells for cells in draft.rows.values() if len(cells) == width]
    ragged = {number: cells for number, cells in draft.rows.items() if len(cells) < width or filled(cells[width:])}
    if not ragged or len(sound) < 2 or len(ragged) > MOST_RAGGED:
        return
    columns = _columns(draft, sound, width)
    ways = {number: list(_sound_ways(cells, columns, draft.sheet.separator)) for number, cells in ragged.items()}
    towns = _known_towns([way for some_ways in ways.values() if len(some_ways) > 1 for way in some_ways], columns)
    mended = {number: way for number, some_ways in ways.items() if (way := _best(some_ways, columns, towns))}
    draft.rows |= mended
    if not any(draft.headings) and all(len(cells) <= width for cells in draft.rows.values()):
        draft.headings = draft.headings[:width]
    if mended:
        rows = some((f"row {number} (“{filled(cells)[0][:40]}”)" for number, cells in mended.items()), MOST_NAMED)
        remarks.notes.append(f"{draft.table.name}: too many or too few cells were fitted to the columns in {rows}.")


def _columns(draft: Draft, sound: list[Row], width: int) -> list[_Column]:
    towns = called("town", draft.headings, loosely=True)
    addresses = called("address", draft.headings, loosely=True)
    columns = []
    for position in range(width):
        cells = filled([row[position] for row in sound])
        is_wordy = bool(cells) and not any(map(readings, cells[:200]))
        is_numeric = bool(cells) and mostly_numbers(cells)
        columns.append(_Column(set(cells), is_numeric, is_wordy, position in towns, position in addresses))
    return columns


def _sound_ways(cells: Row, columns: list[_Column], separator: str) -> Iterator[Row]:
    def is_sound(row: Row) -> bool:
        return all(column.takes(cell) for column, cell in zip(columns, row, strict=False))

    width = len(columns)
    if len(cells) > width:
        yield from filter(is_sound, _narrowed(cells, columns, separator))
    elif len(cells) == width - 1 > 1 and not is_sound(cells) and not _TOTAL.match(cells[0]):
        yield from filter(is_sound, ([*cells[:at], "", *cells[at:]] for at in range(1, width - 1)))


def _narrowed(cells: Row, columns: list[_Column], separator: str) -> Iterator[Row]:
    """With neighbouring cells put together, an empty one taken out, or a remark after the last number left off."""
    width = len(columns)
    spilled = len(cells) - width
    if spilled > MOST_SPILLED:
        return
    for at, column in enumerate(columns):
        parts = cells[at : at + spilled + 1]
        if len(given := filled(parts)) <= 1:
            joined = "".join(given)
        elif column.joins(given):
            joined = f"{separator} ".join(given)
        elif separator == "," and _GROUPED.fullmatch(",".join(parts)):
            joined = "".join(parts)
        else:
            continue
        yield [*cells[:at], joined, *cells[at + spilled + 1 :]]
    if columns[-1].is_numeric and cells[width - 1].strip() and not any(map(readings, cells[width:])):
        yield cells[:width]


def _known_towns(rows: list[Row], columns: list[_Column]) -> dict[str, float]:
    """The cells of the columns of towns that begin with a town, each with a merit that is higher for a larger one."""
    cells = {row[at] for at, column in enumerate(columns) if column.is_town for row in rows}
    if not cells:
        return {}
    keys = {cell: key(re.split("[,;]", cell)[0]) for cell in cells}
    ranks = gazetteer().called(list(keys.values())).groupby("key")["town"].min().to_dict()
    return {cell: 1 + 1 / (ranks[name] + 1) for cell, name in keys.items() if name in ranks}


def _best(ways: list[Row], columns: list[_Column], towns: dict[str, float]) -> Row | None:
    """None if the ways differ in a number. Words that could go either way go to the earlier column."""

    def merit(row: Row) -> float:
        cells = [(column, cell) for column, cell in zip(columns, row, strict=True) if cell]
        seen = sum(cell in column.values for column, cell in cells)
        return seen + sum(towns.get(cell, 0) for column, cell in cells if column.is_town)

    def numbers(row: Row) -> tuple[str, ...]:
        return tuple(cell for column, cell in zip(columns, row, strict=True) if column.is_numeric)

    if len(set(map(numbers, ways))) != 1:
        return None
    return max(ways, key=merit)
