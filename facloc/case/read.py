"""The one way from a user's files to a `Case`, for the page, the command line and Python."""

from collections.abc import Mapping
from functools import cache
from os import PathLike
from pathlib import Path

import pandas as pd

from facloc.case.case import Case
from facloc.case.contradictions import contradictions
from facloc.case.files import File, Grid, files_at, read_sheets
from facloc.case.headings import mass_unit
from facloc.case.layout import Draft, find_tables
from facloc.case.names import Names
from facloc.case.schema import PLANT_TYPES, SETTINGS, TABLES, Table
from facloc.case.suspicions import suspicions
from facloc.case.tables import MOST_FAULTS, Parser, Rows
from facloc.errors import InputError
from facloc.paths import DATA_FOLDER


def load_case(path: str | PathLike[str] | None = None) -> Case:
    """Read a folder of CSV files, a zip of one, or a workbook; by default, the Mexico case.

    Raises `InputError`, with every fault found, if the files are not a valid case. What was skipped,
    converted or looks suspicious is in the case's `notes`.
    """
    return case_from_files(files_at(DATA_FOLDER / "mexico" if path is None else Path(path)))


@cache
def bundled_case() -> Case:
    """Mexico, read once."""
    return load_case()


def case_from_files(files: list[File]) -> Case:
    """From names and contents."""
    notes, faults = list[str](), list[str]()
    return case_from_drafts(find_tables(read_sheets(files, notes), notes, faults), notes, faults)


def case_from_grids(grids: Mapping[str, Grid]) -> Case:
    """From tables that are already in the schema's own form, so nothing is guessed."""
    return case_from_drafts({name: Draft.exact(name, grid) for name, grid in grids.items() if name in TABLES}, [], [])


def case_from_drafts(drafts: dict[str, Draft], notes: list[str], faults: list[str]) -> Case:
    """Read and check every cell, adding to the notes and faults from finding the tables."""
    drafts = {name: draft for name, draft in drafts.items() if draft.rows or draft.table.required}
    parser = Parser(drafts, faults, notes)
    settings, parsed = parser.settings(), dict[str, Rows]()
    for name, table in TABLES.items():
        draft = drafts.get(name)
        if table.required and not (draft and draft.rows):
            faults.append(
                f"The {name} table is missing or has no rows. Add a file or sheet called {name}, "
                f"with the columns {', '.join(table.telltale)}."
            )
        if draft and draft.skipped:
            notes.append(f"{name}: skipped as a title, total or note: {_describe_skipped(draft)}.")
        if table is not SETTINGS:
            parsed[name] = parser.rows(draft, settings) if draft else {}
            parser.names[name] = [str(row["name"]) for row in parsed[name].values() if "name" in row]
    _refuse(faults or _mixed_units(drafts))
    tables = {name: _frame(TABLES[name], rows) for name, rows in parsed.items()}
    case = Case(tables | {"existing": _with_own_spelling(tables, parsed["existing"], faults)}, settings)
    case.row_numbers = {name: list(rows) for name, rows in parsed.items()}
    _refuse(faults or contradictions(case))
    case.notes = (*notes, *suspicions(case))
    return case


def _refuse(faults: list[str]) -> None:
    if faults:
        more = ["There may be more faults after these."] * (len(faults) >= MOST_FAULTS)
        raise InputError(*faults[:MOST_FAULTS], *more)


def _with_own_spelling(tables: dict[str, pd.DataFrame], rows: Rows, faults: list[str]) -> pd.DataFrame:
    """The existing plants, with their sizes as the plant types and sites write them."""
    sizes = Names({*tables["plant_types"]["name"], *tables["sites"]["size"]} - {""}, "plant type")
    for number, row in rows.items():
        try:
            row["type"] = sizes.find(str(row["type"]))
        except InputError as error:
            faults.append(f"existing, row {number}, column type: {error}")
    return _frame(TABLES["existing"], rows)


def _describe_skipped(draft: Draft) -> str:
    firsts = (
        (number, next(str(cell).strip() for cell in draft.sheet.grid[number - 1] if str(cell).strip()))
        for number in sorted(draft.skipped)
    )
    return ", ".join(f"row {number} (“{text[:30]}”)" for number, text in list(firsts)[:12])


def _mixed_units(drafts: dict[str, Draft]) -> list[str]:
    def unit(table: str, column: str) -> str | None:
        draft = drafts[table]
        return mass_unit(draft.headings[draft.columns[column][0]]) if column in draft.columns else None

    demand = unit("places", "demand")
    return [
        f"places has demand in {demand}, but {table} has capacity in {capacity}; use one unit."
        for table in drafts
        if demand and (capacity := unit(table, "capacity")) and capacity != demand
    ]


def _frame(table: Table, rows: Rows) -> pd.DataFrame:
    dtypes = {column.name: column.dtype for column in table.columns}
    frame = pd.DataFrame(list(rows.values()), columns=None if rows else list(dtypes)).astype(dtypes)
    own = [name for name in dtypes if table is not PLANT_TYPES or name != "unit_cost"]  # which follows the cost items
    return frame[[*own, *(name for name in frame.columns if name not in dtypes), *({*dtypes} - {*own})]]
