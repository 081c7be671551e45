"""Rows that share a name: order lines to be summed, or different places to be told apart."""

from collections import defaultdict
from functools import cache

import numpy as np
import pandas as pd

from facloc.case.names import fold
from facloc.case.reading.claims import plain_name
from facloc.case.reading.draft import WHEREABOUTS, Draft
from facloc.case.reading.remarks import Remarks, some
from facloc.case.schema import PLACES
from facloc.case.shaping.shipments import ORIGIN

_WHERE = ["lat", "lon", "x", "y", *WHEREABOUTS]
_WITHIN_A_TOWN = ("postal_code", "address")  # lines are summed to their town, where its region says which it is
_LABELS = ("address", "district", "postal_code", "id", "country", "region", "town")  # the last that tells is used
_MOSTLY_REPEATED = 0.3  # of the rows; with that many they are lines, and no slip, even in a full case


def _plain(names: pd.Series) -> pd.Series:
    return names.map({name: plain_name(name) for name in names.unique()})


def rows_sharing_a_key(rows: pd.DataFrame, key: tuple[str, ...]) -> list[list[int]]:
    """For each key that several rows have, whatever its case and accents, the numbers of those rows."""
    folded = cache(lambda value: fold(str(value)))
    keys = list(zip(*(map(folded, rows[name].to_numpy(object, na_value="nan")) for name in key), strict=True))
    if len(set(keys)) == len(keys):
        return []
    numbers = defaultdict(list)
    for one, number in zip(keys, rows.index.tolist(), strict=True):
        numbers[one].append(number)
    return [group for group in numbers.values() if len(group) > 1]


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
    together = "Each year’s" if draft.breakdown and "year" in draft.breakdown.kinds else "Together they"
    remarks.notes.append(
        f"The {len(orders):,} rows of {draft.sheet.label} {counted} to the demand of {sums.notna().sum():,} places. "
        f"{together} count as the demand {draft.units.get('quantity', 'for one period')}; "
        "if they cover another time, set orders.quantity.unit, to “per year” for example."
    )
    if (none := ~(sums > 0)).any():
        remarks.notes.append(f"There are no orders for {some(places['name'][none])}, so the demand there is zero.")
    return places.assign(demand=sums.fillna(0).clip(lower=0).round(9))


def places_of_orders(places: pd.DataFrame, orders: pd.DataFrame) -> pd.Series:
    """For each order, the number of its customer's row."""
    return _plain(orders["customer"]).map(pd.Series(places.index, _plain(places["key"])))


def first_rows(places: pd.DataFrame, draft: Draft) -> pd.Series:
    """For each row, the number of the one that `without_repeats` keeps for it."""
    return places.index.to_series().groupby(_groups(places, _plain(places["name"]), draft)).transform("first")


def without_repeats(table: pd.DataFrame, draft: Draft, remarks: Remarks) -> pd.DataFrame:
    """Rows of one name that are somewhere else, or have another id, get names of their own."""
    if table["name"].isna().any() or not (names := _plain(table["name"])).duplicated().any():
        return table
    group = _groups(table, names, draft)
    repeated = group.duplicated()
    if draft.table is PLACES and repeated.any() and _may_be_summed(repeated, draft, remarks):
        if not draft.breakdown:
            remarks.notes.append(
                f"places: the {len(table):,} rows were summed to {group.nunique():,} places, by name and position. "
                f"Rows were added up for {some(table['name'][repeated].unique())}."
            )
        table = table.assign(demand=table["demand"].groupby(group).transform("sum").round(9))[~repeated]
        names, group = names[~repeated], group[~repeated]
    if draft.table is PLACES and (returned := table["demand"] < 0).any():
        remarks.notes.append(
            f"places: the demand is below zero for {some(table['name'][returned])}, and counts as zero."
        )
        table = table.assign(demand=table["demand"].clip(lower=0))
    shared = group.groupby(names).transform("nunique") > 1
    if shared.any():
        table = table.assign(town=table.get("town", table["name"]))
        table.loc[shared, "name"] += " (" + _labels(table[shared], names[shared], group[shared]) + ")"
        remarks.notes.append(
            f"{draft.table.name}: different rows have the same name, so they are called "
            f"{some(table['name'][shared].unique(), 6)}."
        )
    return table


def _groups(table: pd.DataFrame, names: pd.Series, draft: Draft) -> pd.Series:
    """A number for each row, which rows of one name and position share. An id keeps places apart, but not lines."""
    telling = [column for column in _WHERE if column in table]
    if draft.table is not PLACES:  # further sizes of a site need not repeat its position
        return _numbered(table[telling].replace("", np.nan).groupby(names).ffill(), names)
    are_lines = draft.has("line") or draft.has(ORIGIN)
    if are_lines and "region" in table and "town" in table and table["town"].nunique() > 1:
        telling = [column for column in telling if column not in _WITHIN_A_TOWN]
    if "id" in table and not are_lines:
        by_id = _numbered(table[[*telling, "id"]], names)
        if by_id.nunique() <= PLACES.most_rows:
            return by_id
    return _numbered(table[telling], names)


def _numbered(spots: pd.DataFrame, names: pd.Series) -> pd.Series:
    """Whereabouts that differ only in letter case, accents or spaces are the same."""
    texts = {column: _plain(spots[column].astype(str).fillna("")) for column in WHEREABOUTS if column in spots}
    spots = spots.assign(name=names, **texts)
    return spots.groupby(list(spots.columns), sort=False, dropna=False).ngroup()


def _may_be_summed(repeated: pd.Series, draft: Draft, remarks: Remarks) -> bool:
    is_chosen = remarks.said("places.repeats").lower() == "sum"
    are_lines = draft.has("line") or repeated.sum() >= max(_MOSTLY_REPEATED * len(repeated), 3)
    return is_chosen or are_lines or remarks.is_own_list or draft.has("product") or draft.has("year")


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
