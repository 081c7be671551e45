"""Breakdowns of the annual cost. Each adds up to the total, and `logistics` to its own part of it."""

import numpy as np
import pandas as pd

from facloc.analysis.study import Study
from facloc.case.schema import COST_PREFIX
from facloc.model.build import FREIGHT, INPUT_HAUL, ROUTES

HORIZON_YEARS = 10


def item_label(item: str, input_name: str) -> str:
    """A key of `Result.costs` as people read it."""
    labels = {INPUT_HAUL: f"{input_name} haul", ROUTES: "route fixed costs"}
    own = f"plants' {item.removeprefix(COST_PREFIX)}" if item.startswith(COST_PREFIX) else item
    label = labels.get(item, own.replace("_", " "))
    return label[:1].upper() + label[1:]


def by_item(study: Study) -> pd.DataFrame:
    """item, cost, and whether it is `logistics`; largest first."""
    rows = [
        (item_label(item, study.case.settings.input_name), cost, item in (FREIGHT, INPUT_HAUL, ROUTES))
        for item, cost in study.result.costs.items()
    ]
    return _ranked(pd.DataFrame(rows, columns=["item", "cost", "logistics"]))


def by_size(study: Study) -> pd.DataFrame:
    """type, count, capacity and cost, with each site's freight shared among its plants by capacity."""
    plants = study.plants
    share = plants["capacity"] / plants.groupby("site")["capacity"].transform("sum")
    freight = plants["site"].map(by_site(study).set_index("site")["freight"])
    totals = plants.assign(cost=plants["cost"] + freight * share).groupby("type")[["count", "capacity", "cost"]].sum()
    types = study.case["plant_types"].sort_values("capacity", ascending=False, kind="stable")["name"]
    return totals.reindex(pd.Index(types, name="type"), fill_value=0).reset_index()


def by_site(study: Study) -> pd.DataFrame:
    """site, plants, freight (of its deliveries, with their route costs) and cost; largest first."""
    plants = study.plants.groupby("site")["cost"].sum()
    freight = study.deliveries.groupby("site")[["freight", "route_cost"]].sum().sum(axis=1)
    table = pd.DataFrame({"plants": plants, "freight": freight}).fillna(0).reset_index(names="site")
    return _ranked(table.assign(cost=table["plants"] + table["freight"]))


def logistics(study: Study) -> pd.DataFrame:
    """item and cost of moving things: by road, by sea, from the mills, and for routes used."""
    costs, at_sea = study.result.costs, study.deliveries["sea_freight"].sum()
    parts = {"Road freight": costs[FREIGHT] - at_sea}
    if study.distances.links["sea"].any():
        parts["Sea freight"] = at_sea
    for item in (INPUT_HAUL, ROUTES):
        if item in costs:
            parts[item_label(item, study.case.settings.input_name)] = costs[item]
    return pd.DataFrame({"item": list(parts), "cost": list(parts.values())})


def by_delivery(study: Study) -> pd.DataFrame:
    """The deliveries with `plants`, their share of their site's plants, and `cost` and `per_unit` in all.

    Plants that deliver nothing are carried by every delivery alike.
    """
    table, plants = study.deliveries, study.plants.groupby("site")["cost"].sum()
    own = table["site"].map(plants) * table["amount"] / table.groupby("site")["amount"].transform("sum")
    idle = plants.drop(table["site"].unique()).sum() * table["amount"] / table["amount"].sum()
    cost = own + idle + table["freight"] + table["route_cost"]
    return table.assign(
        plants=own + idle, cost=cost, per_unit=cost / table["amount"] / study.case.settings.days_per_year
    )


def by_place(study: Study) -> pd.DataFrame:
    """place, amount, plants, freight, cost and per_unit delivered; dearest per unit first."""
    table = by_delivery(study).groupby("place")[["amount", "plants", "cost"]].sum().reset_index()
    per_unit = table["cost"] / table["amount"] / study.case.settings.days_per_year
    return _ranked(table.assign(freight=table["cost"] - table["plants"], per_unit=per_unit), "per_unit")


def over_the_years(study: Study, rate: float) -> pd.DataFrame:
    """year, cost and present_value, with each year's cost paid at its end."""
    years = np.arange(1, HORIZON_YEARS + 1)
    return pd.DataFrame({"year": years, "cost": study.cost, "present_value": study.cost / (1 + rate) ** years})


def _ranked(table: pd.DataFrame, column: str = "cost") -> pd.DataFrame:
    return table.sort_values(column, ascending=False, kind="stable", ignore_index=True)
