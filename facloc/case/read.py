"""The one way from a user's files to a `Case`."""

from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from facloc.case.case import Case, Settings
from facloc.case.cells import parse_cell
from facloc.case.files import Grid, as_text, identifier, read_grids
from facloc.case.names import Names
from facloc.case.schema import DTYPES, SETTING_KEYS, TABLES, Table
from facloc.case.tables import Rows, parse_table
from facloc.errors import InputError
from facloc.paths import DATA_FOLDER

_NAMED = {"places": "place", "plant_types": "plant type"}


def load_case(path: str | PathLike[str] | None = None) -> Case:
    """Read a folder of CSV files, a zip of one, or a workbook; by default, the Mexico case.

    Raises `InputError`, with every fault found, if the files are not a valid case.
    """
    return case_from_grids(read_grids(DATA_FOLDER / "mexico" if path is None else Path(path)))


@cache
def bundled_case() -> Case:
    """Mexico, read once."""
    return load_case()


def case_from_grids(grids: dict[str, Grid]) -> Case:
    """Check grids of text, by table name, and make a case of them."""
    grids = {name: [[as_text(cell) for cell in row] for row in grid] for name, grid in grids.items()}
    faults: list[str] = []
    names: dict[str, Names] = {}
    parsed: dict[str, Rows] = {}
    for name, table in TABLES.items():
        rows = parsed[name] = parse_table(table, grids.get(name, []), names, faults)
        if name in _NAMED and rows:
            names[name] = Names((str(row.get("name", "")) for row in rows.values()), _NAMED[name])
    settings = _settings(parsed.pop("settings"), faults)
    if not faults and not any(row["demand"] for row in parsed["places"].values()):
        faults.append("places, column demand: no place has any demand.")
    if faults:
        raise InputError(*faults)
    return Case({name: _frame(TABLES[name], rows) for name, rows in parsed.items()}, settings)


def _settings(rows: Rows, faults: list[str]) -> Settings:
    columns = {column.name: column for column in SETTING_KEYS}
    values: dict[str, Any] = {name: column.default for name, column in columns.items()}
    for number, row in rows.items():
        key = identifier(str(row.get("key", "")))
        if key in columns:
            try:
                values[key] = parse_cell(str(row["value"]), columns[key])
            except InputError as error:
                faults.append(f"settings, row {number}, {key}: {error}")
    return Settings(**values)


def _frame(table: Table, rows: Rows) -> pd.DataFrame:
    dtypes = {column.name: DTYPES[column.kind] for column in table.columns}
    return pd.DataFrame(list(rows.values()), columns=None if rows else list(dtypes)).astype(dtypes)
