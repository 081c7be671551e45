"""Finding a table's headings and rows among titles, totals and notes."""

import math
import re
from itertools import islice
from typing import Any

from facloc.case.meaning.headings import bare, is_heading, match_columns, meaning
from facloc.case.meaning.numbers import readings
from facloc.case.meaning.vocabulary import SETTING_WORDS, TABLE_WORDS
from facloc.case.reading.draft import Draft, filled
from facloc.case.reading.files import Sheet
from facloc.case.schema import SETTINGS, Table

EARLY, WIDEST = 40, 200  # the rows that the headings may be among, and the columns that are looked at
MOST_SUMS = 20  # rows that are added up to see whether they are totals
_TOTAL = re.compile(
    r"(grand |gran |sub ?)?(total(s|es|e)?|suma?|soma|somme|summe|gesamt|average|promedio|media|totaal|razem|toplam"
    r"|celkem|yhteensa|итого|всего|合計|合计|总计|総計)\b"
)
_MAY_BE_TOTAL = re.compile(r"\W*(gran|su|so|tot|ges|ave|pro|m[eé]d|raz|top|cel|yht|ито|все|[合总総])", re.IGNORECASE)
_DATED = re.compile(r"(19|20)\d\d(\.0|[-/ _]\w.*|[^\W\d].*)?|\d\d?[-/.]20\d\d")  # a heading that is a year or a month
_MARKED_NOTE = re.compile(r"\s*([#*(†©]|\w+ ?:)")
_NOTE = re.compile(r"\s*(#|\*|\(|†|©|(sources?|notes?|fuentes?|notas?|fontes?|quellen?)\b)", re.IGNORECASE)


def glance(table: Table, sheet: Sheet) -> Draft:
    """`lay_out` for the first rows alone."""
    return lay_out(table, sheet._replace(grid=sheet.grid[: EARLY + 20]))


def lay_out(table: Table, sheet: Sheet, top: int | None = None) -> Draft:
    """The headings are in the row `top`, or nowhere if that is 0.

    Left to itself, it takes the early row that names most columns; failing that, the first as wide as the data,
    unless that looks like data too.
    """
    lines = {number: cells for number, cells in enumerate(sheet.grid, 1) if any(map(str.strip, map(str, cells)))}
    early = {number: [str(cell).strip() for cell in lines[number][:WIDEST]] for number in islice(lines, EARLY)}
    first = _first_row(table, early) if top is None else top or next(iter(lines), 0)
    headings = [_heading(cell) for cell in lines.get(first, [])[:WIDEST]]
    found = match_columns(table, headings)
    if table is SETTINGS and len(found) < 2:
        return _settings_without_headings(sheet, lines)
    if top == 0 or (top is None and len(found) < 2 and _is_data(lines, first)):
        headings, found, first = [""] * max(map(len, early.values()), default=0), {}, first - 1
    draft = Draft(table, sheet, headings, found, {number: cells for number, cells in lines.items() if number > first})
    draft.skipped = [number for number in lines if number < first + (not any(headings))]
    return draft


def _heading(cell: Any) -> str:
    """A workbook holds the heading 2024 as the number 2024.0."""
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).strip()


def _first_row(table: Table, early: dict[int, list[str]]) -> int:
    width = max((len(filled(cells)) for cells in early.values()), default=0)

    def merit(number: int) -> tuple[int, bool, int]:
        cells = early[number]
        words = sum(not readings(cell) for cell in filled(cells))
        named = len(match_columns(table, cells)) if words > 1 or len(cells) > 1 or width == 1 else 0
        enough = named > 1 or (
            named and len(filled(cells)) == words >= 0.7 * width and table is not SETTINGS and number == first_wide
        )
        return named * bool(enough), len(filled(cells)) >= 0.7 * width, -number

    first_wide = next(
        (n for n, cells in early.items() if len(filled(cells)) >= 0.7 * width and (width > 1 or is_heading(cells[0]))),
        0,
    )
    return max(early, key=merit, default=0)


def _is_data(lines: dict[int, list[Any]], number: int) -> bool:
    """Whether a row has numbers wherever the next one has. A lone column has a heading only if it is a known one."""
    row, below = lines.get(number, []), next((cells for other, cells in lines.items() if other > number), [])
    numeric = [position for position, cell in enumerate(below) if readings(cell) or re.search(r"\d[.,°]\d", str(cell))]
    if len(filled(row)) == 1 == len(filled(below)):
        return not is_heading(filled(row)[0])
    are_years = all(_DATED.fullmatch(str(row[at]).strip()) for at in numeric if at < len(row))
    return (
        bool(numeric)
        and not are_years
        and all(at < len(row) and re.match(r"\W*(POINT\W*)?\d", str(row[at])) for at in numeric)
    )


def _settings_without_headings(sheet: Sheet, lines: dict[int, list[Any]]) -> Draft:
    """Keys down the side with no headings above, or along the top with their values below."""
    rows = {number: filled(cells)[:2] for number, cells in lines.items()}
    for number, cells in list(lines.items())[:40]:
        if (
            sum(bool(meaning(str(cell), SETTING_WORDS)) for cell in cells[:50])
            > 1 + (len(filled(cells)) == 2 and len(lines) > 2)
            and number + 1 in lines
        ):
            rows = {
                n: list(pair)
                for n, pair in enumerate(zip(cells, lines[number + 1], strict=False), 1)
                if filled([pair[0]])
            }
            break
    known = any(meaning(str(cells[0]), SETTING_WORDS) for cells in rows.values() if len(cells) == 2)
    columns = {"key": [0], "value": [1]} if known and meaning(sheet.name, TABLE_WORDS) == "settings" else {}
    return Draft(SETTINGS, sheet, ["key", "value"] if columns else [], columns, rows)


def drop_other_rows(draft: Draft) -> None:
    """Take out a row of units, repeated headings, totals and notes. Anything doubtful stays, to be reported."""
    table = draft.table
    usual = [c for c in table.columns if (c.default is None or c.name in table.telltale) and c.name in draft.columns]
    numeric, required = [c.name for c in usual if c.kind in ("number", "count")], [c.name for c in usual]
    summed = numeric or [name for name in draft.columns if name == "capacity" or "cost" in name]

    def is_complete(cells: list[Any]) -> bool:
        return all(str(draft.cell(cells, name)).strip() for name in required)

    last_full = next((number for number, cells in reversed(draft.rows.items()) if is_complete(cells)), 0)
    first_row, headings, sums = next(iter(draft.rows), 0), filled(draft.headings), 0
    for number in _unusual_rows(draft, numeric):
        cells = draft.rows[number]
        given = filled(cells)
        wordy = not any(readings(draft.cell(cells, name)) for name in numeric) if numeric else len(given) == 1
        first = str(given[0]).strip()
        if not (wordy or _MAY_BE_TOTAL.match(first) or [first] == headings[:1]):
            continue
        complete, is_total = is_complete(cells), bool(_TOTAL.match(bare(first)))
        sums += is_total and complete
        apart = number > last_full and (number - 1 not in draft.rows or ":" in first or first.endswith("."))
        note = _MARKED_NOTE if complete and not numeric else _NOTE  # "Source 1" is a name
        if number == first_row and numeric and wordy and not filled([draft.cell(cells, required[0])]):
            units = zip(draft.headings, cells + [""] * WIDEST, strict=False)
            draft.headings = [f"{heading} ({unit})" if unit else heading for heading, unit in units]
        elif not (
            list(map(_heading, given)) == headings
            or (
                is_total
                and (
                    not complete
                    or ((sums <= MOST_SUMS or number == last_full) and _sums_the_rest(draft, number, summed))
                )
            )
            or (wordy and not re.search(r"\d[°º]", str(given[-1])) and (note.match(first) or apart))
        ):
            continue
        del draft.rows[number]
        draft.skipped.append(number)


def _unusual_rows(draft: Draft, numeric: list[str]) -> list[int]:
    """The rows that may not be data, by a quick look at two cells of each: the first, and one that should be filled."""
    firsts = draft.at(0)
    others = draft.at(draft.columns[numeric[0]][0] if numeric else 1)
    heading = next(iter(filled(draft.headings)), "")
    texts = {cell: _heading(cell) for cell in set(firsts)}
    odd_firsts = {cell for cell, text in texts.items() if text in ("", heading) or _MAY_BE_TOTAL.match(text)}
    odd_others = {cell for cell in set(others) if not (readings(cell) if numeric else str(cell).strip())}
    rows = zip(draft.rows, firsts, others, strict=True)
    return [number for number, first, other in rows if first in odd_firsts or other in odd_others]


def _sums_the_rest(draft: Draft, number: int, numeric: list[str]) -> bool:
    others = [cells for other, cells in draft.rows.items() if other < number]
    for column in numeric if len(others) > 1 else ():
        for mark, total in readings(draft.cell(draft.rows[number], column)).items():
            if total and math.isclose(
                sum(readings(draft.cell(cells, column)).get(mark, 0) for cells in others), total, rel_tol=1e-4
            ):
                return True
    return False
