"""A case's tables as DataFrames with all of the schema's columns, in the schema's order."""

from functools import cache
from typing import Any

import pandas as pd

from facloc.case.schema import PLACES, PLANT_TYPES, Table
from facloc.errors import InputError


def completed(table: Table, rows: pd.DataFrame | None) -> pd.DataFrame:
    """A copy of the rows in which each optional column that they lack has its default."""
    if rows is None:
        return _empty(table)
    frame = detached(rows.reset_index(drop=True))
    lacking = [column for column in table.columns if column.name not in frame]
    for column in lacking:
        if column.default is None and len(frame):
            raise InputError(f"{table.name} has no column {column.name}.")
        default = frame["demand"] > 0 if table is PLACES and column.name == "candidate" else column.default
        frame[column.name] = pd.Series(default, frame.index, column.dtype)
    if "product" in frame:
        frame["product"] = frame["product"].fillna("")
    columns = frame.columns.tolist()
    order = _order(table, columns)
    return frame if columns == order else frame[order]


def with_listed_demand(places: pd.DataFrame | None, demand: pd.DataFrame) -> pd.DataFrame:
    """The places, each with its demand for all products in the last year of the table `demand`.

    Without a table of places, they are those that `demand` names. One that has demand in any year is a candidate,
    unless its row says otherwise.
    """
    if places is None:
        places = pd.DataFrame({"name": demand["place"].unique()})
    if len(unknown := demand["place"][~demand["place"].isin(places["name"])]):
        raise InputError(f"demand names “{unknown.iloc[0]}”, which is not among the places.")
    year = demand["year"].fillna(demand["year"].min()).fillna(1)
    last = demand[year == year.max()].groupby("place")["demand"].sum().round(9)
    candidate = places["name"].isin(demand["place"][demand["demand"] > 0].unique())
    if "candidate" in places:
        candidate = places["candidate"].astype("boolean").fillna(candidate).astype(bool)
    return places.assign(demand=places["name"].map(last).fillna(0).astype(float), candidate=candidate)


def detached(frame: pd.DataFrame) -> pd.DataFrame:
    """A copy through which the original cannot be changed.

    A shallow one would not do. Any assignment writes through it on pandas 2, and one to `.array` on pandas 3.
    """
    copy = frame.copy()
    copy.columns = frame.columns.copy(deep=True)
    return copy


def as_lists(frame: pd.DataFrame) -> dict[str, list[Any]]:
    """By column. Most tables are empty, and pandas would make a series of each of their columns."""
    return frame.to_dict("list") if len(frame) else {name: [] for name in frame.columns.tolist()}


def _order(table: Table, columns: list[str]) -> list[str]:
    """The schema's columns come before the others, such as cost items. A case's digest depends on this order."""
    own = [column.name for column in table.columns]
    order = own + [name for name in columns if name not in own]
    if table is PLANT_TYPES:  # so that the columns of release 1 keep their places
        newer = ["unit_cost", "investment", "min_throughput"]
        order = [name for name in order if name not in newer] + newer
    return order


@cache
def _empty(table: Table) -> pd.DataFrame:
    """Made once, since most tables are absent and pandas is slow to type even an empty one."""
    return completed(table, pd.DataFrame())
