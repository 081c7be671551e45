"""Finding the tables among sheets, and each table's headings and rows among titles, totals and notes."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from facloc.case.files import Grid, Sheet
from facloc.case.headings import bare, is_heading, match_columns, meaning
from facloc.case.names import fold
from facloc.case.numbers import readings
from facloc.case.schema import SETTINGS, TABLES, Table
from facloc.case.vocabulary import RESULT_SHEETS, SETTING_WORDS, TABLE_WORDS

_TOTAL = re.compile(r"(grand |gran |sub ?)?(total(s|es)?|suma?|average|promedio|media)\b")
_MARKED_NOTE = re.compile(r"\s*([#*(†©]|\w+ ?:)")
_NOTE = re.compile(r"\s*(#|\*|\(|†|©|(sources?|notes?|fuentes?|notas?)\b)", re.IGNORECASE)
IGNORED = "(not a table)"
_OLDER_MEANINGS = {
    "sites": ("places",),
    "lanes": ("links", "routes"),
    "inbound": ("links", "routes"),
    "sources": ("mills",),
}
Claim = tuple[int, str, Sheet]


@dataclass
class Draft:
    """A table as it was found: cells not yet read, by row number and position."""

    table: Table
    sheet: Sheet
    headings: list[str]
    columns: dict[str, list[int]]
    rows: dict[int, list[Any]]
    skipped: list[int] = field(default_factory=list)

    @classmethod
    def exact(cls, name: str, grid: Grid) -> "Draft":
        """From a grid with the schema's own headings in its first row, and nothing but data below."""
        headings = [str(cell) for cell in grid[0]] if grid else []
        columns = {heading: [position] for position, heading in enumerate(headings)}
        rows = {number: cells for number, cells in enumerate(grid[1:], 2) if _filled(cells)}
        return cls(TABLES[name], Sheet(name, name, grid, ","), headings, columns, rows)

    def cell(self, cells: list[Any], column: str) -> Any:
        """What a row holds in a column."""
        position = self.columns[column][0] if column in self.columns else len(cells)
        return cells[position] if position < len(cells) else ""

    @property
    def missing(self) -> list[str]:
        """The required columns that were not found."""
        return [
            column.name for column in self.table.columns if column.default is None and column.name not in self.columns
        ]

    @property
    def is_telling(self) -> bool:
        """Whether its headings alone show which table it is."""
        found = {*self.columns, *(("lat", "lon") if {"x", "y"} <= {*self.columns} else ())}
        return bool(self.table.telltale) and {*self.table.telltale} <= found


def _filled(cells: list[Any]) -> list[Any]:
    return [cell for cell in cells if not isinstance(cell, str) or cell.strip()]


def find_tables(
    sheets: list[Sheet], notes: list[str], faults: list[str], chosen: Mapping[str, str] | None = None
) -> dict[str, Draft]:
    """A sheet is the table that the user `chosen` for its label, or that its name says, or that its headings fit."""
    sheets = [sheet for sheet in sheets if any(map(_filled, sheet.grid))]
    claims = [(*_claim(sheet, (chosen or {}).get(sheet.label)), sheet) for sheet in sheets]
    claims = _with_older_meanings(claims, notes)
    drafts: dict[str, Draft] = {}
    strength: dict[str, int] = {}
    for rank, name, sheet in sorted(claims, key=lambda claim: claim[0]):
        if name in TABLES and name not in drafts:
            drafts[name], strength[name] = lay_out(TABLES[name], sheet), rank
            notes += [f"{sheet.label} was read as the {name} table, going by its headings."] * (rank == 3)
        elif strength.get(name) == rank:
            faults.append(
                f"Both {drafts[name].sheet.label} and {sheet.label} look like the {name} table; remove or rename one."
            )
        elif bare(sheet.name) not in RESULT_SHEETS:
            notes.append(f"{sheet.label} was not used: it is none of the tables ({', '.join(TABLES)}).")
    return drafts


def _fitting(sheet: Sheet) -> list[Draft]:
    """The tables that its headings tell of, the one with most of its columns first."""
    drafts = (lay_out(table, sheet._replace(grid=sheet.grid[:60])) for table in TABLES.values() if table.telltale)
    return sorted((draft for draft in drafts if draft.is_telling), key=lambda draft: -len(draft.columns))


def _with_older_meanings(claims: list[Claim], notes: list[str]) -> list[Claim]:
    """Release 1 knew no sites, lanes, sources or inbound, and took files of those names for what their headings fit.

    A case with plant types and no list of sites keeps each such reading that release 1 would have used.
    """
    taken = {name for _, name, _ in claims}
    named = [(name, sheet) for rank, name, sheet in claims if rank == 1 and name in _OLDER_MEANINGS]
    older: dict[str, str] = {}
    for name, sheet in named:
        if name == "sites":
            meant = (
                "places" if "demand" in lay_out(TABLES["places"], sheet._replace(grid=sheet.grid[:60])).columns else ""
            )
        else:
            meant = next((draft.table.name for draft in _fitting(sheet)), "") if "plant_types" in taken else ""
        if meant in _OLDER_MEANINGS[name] and meant not in taken:
            older[name] = meant
    if "sites" in taken and "sites" not in older:
        return claims
    has_two_tiers = "sources" in taken and "sources" not in older
    places = next((sheet for _, name, sheet in claims if older.get(name, name) == "places"), None)
    known = _cells("places", places, "name") if places and has_two_tiers and older else None
    for name, sheet in named:
        if known is not None and name in older.keys() - {"sites"} and not _cells(older[name], sheet, "from") <= known:
            older = {name: meant for name, meant in older.items() if name == "sites"}
    if "lanes" in older and older["lanes"] == older.get("inbound"):
        del older["lanes"], older["inbound"]
    notes += [
        f"{sheet.label} was read as the {older[name]} table, going by its headings."
        + f" To make it the {name} table, add a table of sites; names are enough." * (name != "sites")
        + " To make it the sites table, add a table of places." * (name == "sites")
        for name, sheet in named
        if name in older
    ]
    return [(rank, older.get(name, name) if rank == 1 else name, sheet) for rank, name, sheet in claims]


def _cells(table: str, sheet: Sheet, column: str) -> set[str]:
    draft = lay_out(TABLES[table], sheet)
    return {fold(str(draft.cell(cells, column))).replace(" ", "") for cells in draft.rows.values()}


def _claim(sheet: Sheet, chosen: str | None) -> tuple[int, str]:
    """The table that a sheet may be, and how weak its claim is."""
    words = " ".join(word for word in bare(sheet.name.rpartition(" - ")[2]).split() if not word.isdigit())
    if chosen or words.replace(" ", "_") in TABLES:
        return (0, chosen) if chosen else (1, words.replace(" ", "_"))
    fits = _fitting(sheet)
    if (named := meaning(words, TABLE_WORDS)) and (
        words not in RESULT_SHEETS or named in (draft.table.name for draft in fits)
    ):
        return 2, named
    if fits and words not in RESULT_SHEETS:
        return 3, fits[0].table.name
    return 4, IGNORED


def lay_out(table: Table, sheet: Sheet) -> Draft:
    """The headings are the early row that names most columns; failing that, the first as wide as the data."""
    lines = {number: cells for number, cells in enumerate(sheet.grid, 1) if _filled(cells)}
    early = {number: [str(cell).strip() for cell in lines[number][:200]] for number in list(lines)[:40]}
    found = {number: match_columns(table, cells) for number, cells in early.items()}
    width = max((len(_filled(cells)) for cells in early.values()), default=0)
    fewest = 1 if width == 1 and table is not SETTINGS else 2
    top = max(
        early,
        key=lambda n: (len(found[n]) * (len(found[n]) >= fewest), len(_filled(early[n])) >= 0.7 * width, -n),
        default=0,
    )
    if table is SETTINGS and len(found.get(top, ())) < 2:
        return _settings_without_headings(sheet, lines)
    draft = Draft(
        table, sheet, early.get(top, []), found.get(top, {}), {n: cells for n, cells in lines.items() if n > top}
    )
    draft.skipped = [number for number in lines if number < top]
    if "lon" in draft.columns and any(_filled([draft.cell(cells, "lat")]) for cells in draft.rows.values()):
        draft.columns = {name: at for name, at in draft.columns.items() if name not in ("x", "y")}  # some projection's
    if not draft.missing:
        drop_other_rows(draft)
    return draft


def _settings_without_headings(sheet: Sheet, lines: dict[int, list[Any]]) -> Draft:
    """Keys down the side with no headings above, or along the top with their values below."""
    rows = {number: _filled(cells)[:2] for number, cells in lines.items()}
    for number, cells in list(lines.items())[:40]:
        if (
            sum(bool(meaning(str(cell), SETTING_WORDS)) for cell in cells[:50])
            > 1 + (len(_filled(cells)) == 2 and len(lines) > 2)
            and number + 1 in lines
        ):
            rows = {
                n: list(pair)
                for n, pair in enumerate(zip(cells, lines[number + 1], strict=False), 1)
                if _filled([pair[0]])
            }
            break
    known = any(meaning(str(cells[0]), SETTING_WORDS) for cells in rows.values() if len(cells) == 2)
    columns = {"key": [0], "value": [1]} if known and meaning(sheet.name, TABLE_WORDS) == "settings" else {}
    return Draft(SETTINGS, sheet, ["key", "value"] if columns else [], columns, rows)


def drop_other_rows(draft: Draft) -> None:
    """Take out a row of units, repeated headings, totals and notes. Anything doubtful stays, to be reported."""
    table = draft.table
    usual = [c for c in table.columns if c.default is None or (c.name in table.telltale and c.name in draft.columns)]
    numeric, required = [c.name for c in usual if c.kind in ("number", "count")], [c.name for c in usual]
    summed = numeric or [name for name in draft.columns if name == "capacity" or "cost" in name]
    last_full = max(
        (n for n, cells in draft.rows.items() if all(_filled([draft.cell(cells, c)]) for c in required)), default=0
    )
    first_row, headings = next(iter(draft.rows), 0), _filled(draft.headings)
    for number, cells in list(draft.rows.items()):
        filled = _filled(cells)
        first, complete = str(filled[0]), all(_filled([draft.cell(cells, name)]) for name in required)
        wordy = not any(readings(draft.cell(cells, name)) for name in numeric) if numeric else len(filled) == 1
        apart = number > last_full and (number - 1 not in draft.rows or ":" in first or first.endswith("."))
        note = _MARKED_NOTE if complete and not numeric else _NOTE  # "Source 1" is a name
        if number == first_row and numeric and wordy and not _filled([draft.cell(cells, required[0])]):
            draft.headings = [
                f"{heading} ({unit})" if unit else heading
                for heading, unit in zip(draft.headings, cells + [""] * 200, strict=False)
            ]
        elif not (
            (is_heading(first) and [str(cell).strip() for cell in filled] == headings)
            or (_TOTAL.match(bare(first)) and (not complete or _sums_the_rest(draft, number, summed)))
            or (wordy and not re.search(r"\d[°º]", str(filled[-1])) and (note.match(first) or apart))
        ):
            continue
        del draft.rows[number]
        draft.skipped.append(number)


def _sums_the_rest(draft: Draft, number: int, numeric: list[str]) -> bool:
    others = [cells for other, cells in draft.rows.items() if other < number]
    for column in numeric if len(others) > 1 else ():
        for mark, total in readings(draft.cell(draft.rows[number], column)).items():
            if total and math.isclose(
                sum(readings(draft.cell(cells, column)).get(mark, 0) for cells in others), total, rel_tol=1e-4
            ):
                return True
    return False
