"""Rows that share a name: order lines to be summed, or different places to be told apart."""

import numpy as np
import pandas as pd

from facloc.case.reading.claims import plain_name
from facloc.case.reading.draft import WHEREABOUTS, Draft
from facloc.case.reading.remarks import Remarks, some
from facloc.case.schema import PLACES

_WHERE = ["lat", "lon", "x", "y", *WHEREABOUTS]
_LABELS = ("address", "district", "postal_code", "id", "country", "region", "town")  # the last that tells is used
MOSTLY_REPEATED = 0.3  # of the rows; with that many they are lines, and no slip


def _plain(names: pd.Series) -> pd.Series:
    return names.map({name: plain_name(name) for name in names.unique()})


def with_orders(places: pd.DataFrame, orders: pd.DataFrame, draft: Draft, remarks: Remarks) -> pd.DataFrame:
    """The places with the sums of their orders as their demand."""
    keys, customers = _plain(places["key"]), _plain(orders["customer"])
    for number, name in orders["customer"][~customers.isin(keys)].drop_duplicates()[:12].items():
        remarks.faults.append(f"orders, row {number}, column customer: “{name}” is not in the list of places.")
    for number, name in places["key"][keys.duplicated()][:12].items():
        remarks.faults.append(
            f"places, row {number}: “{name}” is there more than once, so its orders have no one place."
        )
    sums = keys.map(
        (orders["quantity"] if draft.has("quantity") else customers.map(lambda _: 1.0)).groupby(customers).sum()
    )
    counted = "were summed" if draft.has("quantity") else "have no quantity, and were counted"
    remarks.notes.append(
        f"The {len(orders):,} rows of {draft.sheet.label} {counted} to the demand of {sums.notna().sum():,} places. "
        f"Together they count as the demand {draft.units.get('quantity', 'for one period')}; "
        "if they cover another time, set orders.quantity.unit, to “per year” for example."
    )
    if (none := ~(sums > 0)).any():
        remarks.notes.append(f"There are no orders for {some(places['name'][none])}, so the demand there is zero.")
    return places.assign(demand=sums.fillna(0).clip(lower=0).round(9))


def without_repeats(table: pd.DataFrame, draft: Draft, remarks: Remarks) -> pd.DataFrame:
    """Rows of one name that are somewhere else, or have another id, get names of their own."""
    if table["name"].isna().any() or not (names := _plain(table["name"])).duplicated().any():
        return table
    is_places = draft.table is PLACES
    telling = [name for name in (*_WHERE, *["id"] * (is_places and not draft.has("line"))) if name in table]
    spots = table[telling].astype(str).assign(name=names)
    if not is_places:  # further sizes of a site need not repeat its position
        spots = table[telling].replace("", np.nan).groupby(names).ffill().astype(str).assign(name=names)
    group = spots.groupby(list(spots.columns), sort=False, dropna=False).ngroup()
    repeated, chosen = group.duplicated(), remarks.said("places.repeats").lower() if is_places else ""
    if (
        is_places
        and repeated.any()
        and (chosen == "sum" or draft.has("line") or repeated.sum() >= max(MOSTLY_REPEATED * len(table), 3))
    ):
        remarks.notes.append(
            f"places: the {len(table):,} rows were summed to {group.nunique():,} places, by name and position."
        )
        table = table.assign(demand=table["demand"].groupby(group).transform("sum").round(9))[~repeated]
        names, group = names[~repeated], group[~repeated]
    shared = group.groupby(names).transform("nunique") > 1
    if shared.any():
        table = table.assign(town=table.get("town", table["name"]))
        table.loc[shared, "name"] += " (" + _labels(table[shared], names[shared], group[shared]) + ")"
        remarks.notes.append(
            f"{draft.table.name}: different rows have the same name, so they are called "
            f"{some(table['name'][shared].unique(), 6)}."
        )
    return table


def _labels(table: pd.DataFrame, names: pd.Series, group: pd.Series) -> pd.Series:
    """For each name, the first column that tells all of its rows apart; failing that, a count."""
    labels = group.groupby(names).rank(method="dense").astype(int).astype(str)
    needed = group.groupby(names).transform("nunique")
    for column in (column for column in _LABELS if column in table):
        values = table[column].astype(str)
        differ = _plain(values).groupby(names).transform("nunique") == needed
        tells = differ & (values != "").groupby(names).transform("all")
        labels = values.where(tells, labels)
    return labels
