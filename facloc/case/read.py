"""The one way from a user's files to a `Case`, for the page, the command line and Python."""

from collections.abc import Mapping
from functools import cache
from os import PathLike
from pathlib import Path

import pandas as pd

from facloc.case.case import Case
from facloc.case.files import File, Grid, files_at, read_sheets
from facloc.case.headings import mass_unit
from facloc.case.layout import Draft, find_tables
from facloc.case.names import Names
from facloc.case.schema import DTYPES, SETTINGS, TABLES, Table
from facloc.case.suspicions import suspicions
from facloc.case.tables import MOST_FAULTS, Parser, Rows
from facloc.errors import InputError
from facloc.paths import DATA_FOLDER

_NAMED = {"places": "place", "plant_types": "plant type"}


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
    parser = Parser(drafts, faults, notes)
    settings, parsed = parser.settings(), dict[str, Rows]()
    for name, table in TABLES.items():
        draft = drafts.get(name)
        if table.required and not (draft and draft.rows):
            columns = ", ".join(column.name for column in table.columns if column.default is None)
            faults.append(
                f"The {name} table is missing or has no rows. Add a file or sheet called {name}, "
                f"with the columns {columns}{' and cost_<item>' * (name == 'plant_types')}."
            )
        if draft and draft.skipped:
            notes.append(f"{name}: skipped as a title, total or note: {_describe_skipped(draft)}.")
        if table is not SETTINGS:
            rows = parsed[name] = parser.rows(draft, settings.days_per_year) if draft else {}
            if name in _NAMED and rows:
                parser.names[name] = Names((str(row.get("name", "")) for row in rows.values()), _NAMED[name])
    if not faults:
        faults += _whole_case_faults(drafts, parsed)
    if faults:
        raise InputError(
            *faults[:MOST_FAULTS], *["There may be more faults after these."] * (len(faults) >= MOST_FAULTS)
        )
    case = Case({name: _frame(TABLES[name], rows) for name, rows in parsed.items()}, settings)
    case.notes = (*notes, *suspicions(case))
    return case


def _describe_skipped(draft: Draft) -> str:
    firsts = (
        (number, next(str(cell).strip() for cell in draft.sheet.grid[number - 1] if str(cell).strip()))
        for number in sorted(draft.skipped)
    )
    return ", ".join(f"row {number} (“{text[:30]}”)" for number, text in list(firsts)[:12])


def _whole_case_faults(drafts: dict[str, Draft], parsed: dict[str, Rows]) -> list[str]:
    if sum(float(row["demand"]) for row in parsed["places"].values()) < 1e-6:
        return ["places, column demand: no place has any demand."]
    if not parsed["existing"] and not any(row["candidate"] or row["metro"] for row in parsed["places"].values()):
        return ["places, column candidate: no place may have a plant; mark at least one with yes."]
    columns = ((drafts["places"], "demand"), (drafts["plant_types"], "capacity"))
    demand, capacity = (mass_unit(draft.headings[draft.columns[name][0]]) for draft, name in columns)
    return (
        [f"places has demand in {demand}, but plant_types has capacity in {capacity}; use one unit."]
        if demand and capacity and demand != capacity
        else []
    )


def _frame(table: Table, rows: Rows) -> pd.DataFrame:
    dtypes = {column.name: DTYPES[column.kind] for column in table.columns}
    return pd.DataFrame(list(rows.values()), columns=None if rows else list(dtypes)).astype(dtypes)
