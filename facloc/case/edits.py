"""A user's edits, as changes over the tables of a case that stays as it was."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from facloc.case.case import Case
from facloc.case.cells import as_text
from facloc.case.plain import to_plain
from facloc.case.read import case_from_grids
from facloc.case.schema import TABLES

ROW = "_row"
"""The column that ties a row of an edited table to the original. It is empty in added rows."""


class Change(NamedTuple):
    """One edit. Without a column it is a whole row: added if `origin` is None, else removed."""

    table: str
    words: str
    origin: int | None
    position: int = 0
    column: str = ""


def editable(case: Case, name: str) -> pd.DataFrame:
    """A table to start from."""
    if name == "settings":
        table = pd.DataFrame(
            [(key, as_text(value)) for key, value in to_plain(case)[name][1:]], columns=["key", "value"]
        )
    else:
        table = case[name].replace(np.inf, np.nan)
    return table.assign(**{ROW: np.arange(len(table), dtype=float)})


def _cell(value: Any) -> Any:
    return "" if pd.isna(value) else value.item() if isinstance(value, np.generic) else value


def _label(row: Mapping[Any, Any], name: str) -> str:
    keys = TABLES[name].key or [column.name for column in TABLES[name].columns[:2]]
    return " – ".join(as_text(_cell(row[key])) for key in keys)


def changes(case: Case, name: str, edited: pd.DataFrame) -> Iterator[Change]:
    """How an edited table differs from the case's."""
    if (original := editable(case, name)).equals(edited):
        return
    before, kept = original.to_dict("records"), set(edited[ROW].dropna())
    for position, row in enumerate(edited.to_dict("records")):
        if pd.isna(row[ROW]):
            yield Change(name, f"{name}: added {_label(row, name) or 'a row'}", None, position)
            continue
        old = before[int(row[ROW])]
        for column in (str(column) for column in old if _cell(old[column]) != _cell(row[column])):
            was, now = (as_text(_cell(version[column])) or "empty" for version in (old, row))
            yield Change(
                name, f"{name}: {_label(old, name)}, {column} from {was} to {now}", int(row[ROW]), position, column
            )
    yield from (
        Change(name, f"{name}: removed {_label(row, name)}", origin)
        for origin, row in enumerate(before)
        if origin not in kept
    )


def undone(case: Case, edited: pd.DataFrame, change: Change) -> pd.DataFrame:
    """The edited table without one of its changes."""
    before, table = editable(case, change.table), edited.reset_index(drop=True)
    if change.origin is None:
        table = table.drop(change.position)
    elif change.column:
        table.loc[change.position, change.column] = before.loc[change.origin, change.column]
    else:
        table = pd.concat([table, before.loc[[change.origin]]]).sort_values(ROW, kind="stable")
    return table.reset_index(drop=True)


def edited_case(case: Case, edited: Mapping[str, pd.DataFrame]) -> Case:
    """A new case. Rows of other tables follow a place or size that was renamed, and go with one that was removed."""
    tables = {name: edited[name] if name in edited else editable(case, name) for name in TABLES}
    for name, table in TABLES.items():
        for column in (column for column in table.columns if column.refers_to in edited):
            target = tables[column.refers_to]
            now = target.dropna(subset=ROW).set_index(ROW)["name"].fillna("")
            still = set(target["name"])
            gone = {old: now.get(row) for row, old in enumerate(case[column.refers_to]["name"]) if old not in still}
            rows = tables[name][~tables[name][column.name].isin([old for old, new in gone.items() if new is None])]
            tables[name] = rows.assign(
                **{column.name: rows[column.name].map(lambda old, gone=gone: gone.get(old, old))}
            )
    split = {name: table.drop(columns=ROW).to_dict("split") for name, table in tables.items()}
    return case_from_grids(
        {
            name: [part["columns"], *([_cell(value) for value in row] for row in part["data"])]
            for name, part in split.items()
        }
    )
