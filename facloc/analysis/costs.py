"""Breakdowns of the annual cost. Of several years, `by_item` is level and the others are the last year's."""

import pandas as pd

from facloc.analysis.study import Study
from facloc.case.schema import COST_PREFIX
from facloc.case.sites import plant_word, sites_of
from facloc.model import cost_keys as keys

PLANTS, SUPPLY, LOGISTICS, LOST = "plants", "supply", "logistics", "lost sales"
_PARTS = dict.fromkeys((keys.FREIGHT, keys.INBOUND, keys.ROUTES, keys.CARBON), LOGISTICS)
_PARTS |= {keys.SOURCES: SUPPLY, keys.LOST_SALES: LOST}


def _is_own(study: Study, item: str) -> bool:
    return item != keys.INPUT_HAUL and item in {*study.instance.item_costs, *study.instance.unit_items}


def _part_of(study: Study, item: str) -> str:
    parts = _PARTS | {keys.INPUT_HAUL: LOGISTICS}
    return PLANTS if _is_own(study, item) else parts.get(item, PLANTS)


def item_label(study: Study, item: str) -> str:
    """A key of `Result.costs` as people read it."""
    settings = study.case.settings
    labels = {keys.CLOSING: "closing costs", keys.SOURCES: "supply at the sources", keys.INBOUND: "inbound freight"}
    labels |= {keys.FREIGHT: "outbound freight"} if study.instance.sources else {}
    labels = {"fixed": "fixed costs"} | ({} if _is_own(study, item) else labels)
    labels |= {keys.INPUT_HAUL: f"{settings.input_name} haul"}
    labels |= {keys.ROUTES: f"{'lane' if study.case.rows('lanes') else 'route'} fixed costs"}
    own = f"{plant_word(study.case, 1)} {item.removeprefix(COST_PREFIX)}" if item.startswith(COST_PREFIX) else item
    label = labels.get(item, own.replace("_", " "))
    return label[:1].upper() + label[1:]


def by_item(study: Study) -> pd.DataFrame:
    """key, item, cost, and the `part` that it is of; largest first. It adds up to the total."""
    rows = [(key, item_label(study, key), cost, _part_of(study, key)) for key, cost in study.result.costs.items()]
    return _ranked(pd.DataFrame(rows, columns=["key", "item", "cost", "part"]))


def by_size(study: Study) -> pd.DataFrame:
    """type, count, capacity and cost, with each site's freight shared among its plants by capacity."""
    plants = study.plants
    weight = plants["capacity"].clip(upper=study.demand)
    freight = (
        plants["site"].map(by_site(study).set_index("site")["freight"])
        * weight
        / weight.groupby(plants["site"]).transform("sum")
    )
    totals = plants.assign(cost=plants["cost"] + freight).groupby("type")[["count", "capacity", "cost"]].sum()
    return totals.reindex(pd.Index(sites_of(study.case).sizes, name="type"), fill_value=0).reset_index()


def _moving(trips: pd.DataFrame) -> pd.Series:
    return trips["freight"] + trips["carbon"] + trips["route_cost"] + trips["source_cost"]


def _plant_costs(study: Study) -> pd.Series:
    """By site. A product pays for its own handling, and for the rest by its share of what the site delivers."""
    costs = study.plants.groupby("site")["cost"].sum()
    if study.together is None:
        return costs
    own, every = (_sent(one).reindex(costs.index, fill_value=0) for one in (study, study.together))
    share = (own["amount"] / every["amount"]).fillna(0)
    return (costs - every["handling"]) * share + own["handling"]


def _sent(study: Study) -> pd.DataFrame:
    return study.deliveries.groupby("site")[["amount", "handling"]].sum()


def by_site(study: Study) -> pd.DataFrame:
    """site, plants, freight (all that it pays to get and deliver its goods) and cost; largest first.

    A source that delivers straight to places is among the sites. Closings and lost sales belong to none.
    """
    plants = _plant_costs(study)
    trips = pd.concat([study.deliveries, study.supplies], ignore_index=True)
    freight = _moving(trips).groupby(trips["site"]).sum()
    table = pd.DataFrame({"plants": plants, "freight": freight}).fillna(0).reset_index(names="site")
    return _ranked(table.assign(cost=table["plants"] + table["freight"]))


def logistics(study: Study) -> pd.DataFrame:
    """key, item and cost of moving things. Where there are sea routes, deliveries by sea stand apart."""
    study = study.in_year(-1)
    paid = {key: cost for key, cost in study.result.costs.items() if _part_of(study, key) == LOGISTICS}
    rows = [
        (key, item_label(study, key), paid[key])
        for key in (keys.FREIGHT, keys.INBOUND, keys.INPUT_HAUL, keys.ROUTES, keys.CARBON)
        if key in paid
    ]
    if not (study.case.rows("lanes") or study.instance.sources):
        rows[0] = (keys.FREIGHT, "Road freight", rows[0][2])
    if (study.case.column("links", "mode") == "sea").any() or (study.deliveries["sea_km"] > 0).any():
        at_sea = study.deliveries["sea_freight"].sum()
        rows[:1] = [(keys.FREIGHT, "Road freight", rows[0][2] - at_sea), ("sea", "Sea freight", at_sea)]
    return pd.DataFrame(rows, columns=["key", "item", "cost"])


def by_delivery(study: Study) -> pd.DataFrame:
    """The deliveries with `plants`, their share of their site's plants and supply, and `cost` and `per_unit` in all.

    Closings, and plants that deliver nothing, are carried by every delivery alike.
    """
    study = study.in_year(-1)
    table, every = study.deliveries, study.all_products
    lost = sum(cost for key, cost in every.result.costs.items() if _part_of(every, key) == LOST)
    carried = _at_sites(every).reindex(every.deliveries["site"].unique()).sum() + _moving(every.deliveries).sum()
    shared = max(every.cost - lost - carried, 0) * table["amount"] / every.deliveries["amount"].sum()
    plants = _share_of_site(study) + shared
    cost = plants + _moving(table)
    per_unit = cost / table["amount"] / study.case.settings.periods_per_year
    return table.assign(plants=plants, cost=cost, per_unit=per_unit)


def _at_sites(study: Study) -> pd.Series:
    """By site, the cost of its plants and of its supply."""
    supplies = study.supplies
    return _plant_costs(study).add(_moving(supplies).groupby(supplies["site"]).sum(), fill_value=0)


def _share_of_site(study: Study) -> pd.Series:
    """By delivery, its share of `_at_sites`. Where products differ in cost, that follows its mix of them."""
    table = study.deliveries
    if study.instance.problem.products and study.each_product:
        parts = [own.deliveries.assign(share=_share_of_site(own)) for own in study.each_product.values()]
        shares = pd.concat(parts).groupby(["site", "place"])["share"].sum()
        return table.join(shares, on=["site", "place"])["share"].astype(float)
    at_site = table["site"].map(_at_sites(study)).astype(float).fillna(0)
    return at_site * table["amount"] / table.groupby("site")["amount"].transform("sum")


def by_place(study: Study) -> pd.DataFrame:
    """place, amount, plants, freight, cost and per_unit of what is delivered; dearest per unit first."""
    table = by_delivery(study).groupby("place")[["amount", "plants", "cost"]].sum().reset_index()
    per_unit = table["cost"] / table["amount"] / study.case.settings.periods_per_year
    return _ranked(table.assign(freight=table["cost"] - table["plants"], per_unit=per_unit), "per_unit")


def delivered_cost(study: Study) -> float:
    """Of the average unit that is delivered."""
    table = by_delivery(study)
    return float(table["cost"].sum() / (table["amount"].sum() or 1) / study.case.settings.periods_per_year)


def _ranked(table: pd.DataFrame, column: str = "cost") -> pd.DataFrame:
    return table.sort_values(column, ascending=False, kind="stable", ignore_index=True)
