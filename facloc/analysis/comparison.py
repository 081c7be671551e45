"""How two or more solved scenarios differ."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from facloc.analysis import costs, new_sites
from facloc.analysis.study import Study
from facloc.analysis.supply import main_suppliers
from facloc.model.cost_keys import FREIGHT

NEAR_TIE = 1e-4
MOST_COMPARED = 6
MORE_DEMAND, LESS_DEMAND, PLANTS = "More demand", "Less demand", "Plants"


class Named(NamedTuple):
    """A solved scenario and what people call it."""

    name: str
    study: Study


def comparable(one: Study, other: Study) -> bool:
    """Whether their costs and amounts are counted in the same things."""
    first, second = ((s.currency, s.unit, s.period) for s in (one.case.settings, other.case.settings))
    return first == second


def headline_numbers(entries: list[Named]) -> pd.DataFrame:
    """One row a scenario, with the changes in cost measured against the first."""
    table = pd.DataFrame(
        {"name": name, "cost": study.cost, "per_unit": study.cost_per_unit, "freight": study.result.costs[FREIGHT]}
        | study.result.indicators
        | {"investment": sum(year.investment for year in study.result.years)}
        for name, study in entries
    )
    changes = (table[["cost", "per_unit"]] - table.loc[0, ["cost", "per_unit"]].astype(float))[1:]
    return table.join(changes.add_suffix("_change"))


def bridge(before: Study, after: Study) -> pd.DataFrame:
    """item and change; they add up to the change in annual cost.

    A change in volume is priced at the first plan's cost per unit. The other steps are what is left:
    changes in cost per unit, at the second plan's volume.
    """
    was, now = (study.yearly_volume for study in (before, after))
    growth = now / was
    old, new = (_by_kind(study) for study in (before, after))
    steps = new.sub(old * growth, fill_value=0).reindex(old.index.union(new.index, sort=False))
    if abs(growth - 1) > 1e-12:
        steps = pd.concat([pd.Series({MORE_DEMAND if growth > 1 else LESS_DEMAND: before.cost * (growth - 1)}), steps])
    steps[steps.abs() < 1e-12 * (before.cost + after.cost)] = 0  # what only rounding leaves
    return steps.rename_axis("item").reset_index(name="change")


def _by_kind(study: Study) -> pd.Series:
    items = costs.by_item(study).set_index("key").reindex(list(study.result.costs))
    return items.groupby(items["item"].where(items["part"] != costs.PLANTS, PLANTS), sort=False)["cost"].sum()


def site_changes(before: Study, after: Study) -> pd.DataFrame:
    """site, capacity before and after, and change (added, removed, moved, resized or kept), for sites in either."""
    table = plant_changes(before.plants, after.plants)
    table.loc[table["site"].isin(new_sites.moved(before, after)), "change"] = "moved"
    return table


def plant_changes(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """The same from two tables of site, type, count and capacity."""
    pair = {"before": before, "after": after}
    table = pd.DataFrame({when: plants.groupby("site")["capacity"].sum() for when, plants in pair.items()}).fillna(0)
    resized = {site for site, _, _ in _counts(before) ^ _counts(after)}
    changes = {"removed": table["after"] == 0, "added": table["before"] == 0, "resized": table.index.isin(resized)}
    table["change"] = np.select(list(changes.values()), list(changes), "kept")
    return table.reset_index(names="site")


def _counts(plants: pd.DataFrame) -> set[tuple[str, str, int]]:
    rows = zip(*(plants[name].tolist() for name in ("site", "type", "count")), strict=True)
    return {(site, size, count) for site, size, count in rows if count}


def supplier_changes(before: Study, after: Study) -> pd.DataFrame:
    """place, before and after, for the places whose main supplier changes."""
    main = {"before": main_suppliers(before), "after": main_suppliers(after)}
    return pd.DataFrame(main).dropna().query("before != after").reset_index(names="place")
