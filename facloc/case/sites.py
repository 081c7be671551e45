"""What may stand at each site, whichever tables say so."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from facloc.case.case import Case, NewSite
from facloc.case.names import fold
from facloc.case.schema import COST_PREFIX

Array = np.ndarray[Any, Any]
_OWN_OR_TYPES = ("investment", "min_throughput")  # a row that takes the plant types may give its own
_NO_OPTION = {"size": "", "capacity": 0.0, "max_count": 0, "existing": 0, "may_close": False, "is_type": False}


@dataclass(frozen=True, eq=False)
class Sites:
    """Tables are by site and option. A site with fewer options than another has empty ones, with no size."""

    names: Array
    place: Array  # the row of the place that it is named like, or -1
    cost_factor: Array  # that place's, for the plant types
    size: Array
    capacity: Array
    max_count: Array
    existing: Array
    may_close: Array
    closing_cost: Array
    unit_cost: Array
    investment: Array  # like the item costs, before any cost factor
    min_throughput: Array
    is_type: Array  # it is one of the plant types
    item_costs: dict[str, Array]  # before any cost factor

    def with_options(self, options: Array) -> "Sites":
        """With these columns of each table, of which some may come twice."""
        tables = {field.name: getattr(self, field.name) for field in fields(self) if field.name != "item_costs"}
        chosen = {name: table[:, options] for name, table in tables.items() if table.ndim == 2}
        return replace(self, **chosen, item_costs={item: cost[:, options] for item, cost in self.item_costs.items()})

    @cached_property
    def sizes(self) -> list[str]:
        """The name of every size, the largest first."""
        table = pd.DataFrame({"size": self.size.ravel(), "capacity": self.capacity.ravel()}).query("size != ''")
        return (
            table.groupby("size", sort=False)["capacity"]
            .max()
            .sort_values(ascending=False, kind="stable")
            .index.tolist()
        )


def place_rows(case: Case, names: Any) -> Array:
    """For each name, the row of the place that is called so, or -1."""
    rows = {fold(name): row for row, name in enumerate(case.column("places", "name"))} if len(names) else {}
    return np.array([rows.get(fold(name), -1) for name in names], np.int64)


def site_numbers(case: Case) -> Array:
    """For each row of the sites table, which site it is about."""
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(fold(name), len(numbers)) for name in case.column("sites", "name")], np.int64)


def takes_types(case: Case) -> Array:
    """For each row of the sites table, whether it has no capacity and no cost, and so stands for the plant types."""
    if not (case.rows("sites") and case.rows("plant_types")):
        return np.zeros(case.rows("sites"), np.bool_)
    sites = case["sites"]
    costs = [name for name in sites.columns if name.startswith(COST_PREFIX) or name in ("fixed_cost", "unit_cost")]
    return (np.isinf(sites["capacity"]) & sites[costs].isna().all(axis=1)).to_numpy(copy=True)


@lru_cache(maxsize=16)
def sites_of(case: Case) -> Sites:
    """The rows of `sites`; without those, the plant types at each candidate place; without those, a free plant."""
    if case.new_sites:
        return _with_new(sites_of(case.as_listed), case.new_sites)
    names, options = _listed(case) if case.rows("sites") else _at_candidates(case)
    site, slot = options["site"].to_numpy(), options.groupby("site").cumcount().to_numpy()

    def table(column: str) -> Array:
        empty = _NO_OPTION.get(column, 0.0)
        values = np.full((len(names), slot.max(initial=0) + 1), empty, object if column == "size" else type(empty))
        if column in options:
            values[site, slot] = options[column].fillna(empty).to_numpy()
        return values

    columns = {name: table(name) for name in (*_NO_OPTION, "closing_cost", "unit_cost", *_OWN_OR_TYPES)}
    number = {name: site for site, name in enumerate(names)} if case.rows("existing") else {}
    for name, size, count in zip(*(case.column("existing", c) for c in ("place", "type", "count")), strict=True):
        columns["existing"][number[name], columns["size"][number[name]] == size] += count
    items = {item: table(COST_PREFIX + item) for item in case.cost_items}
    place = place_rows(case, names)
    cost_factor = np.where(place >= 0, case.column("places", "cost_factor")[place], 1)
    return Sites(names, place, cost_factor, **columns, item_costs=items)


def _with_new(listed: Sites, new: Sequence[NewSite]) -> Sites:
    """Each new site has the options of the one that it is like, but is at no place and has nothing standing."""
    number = {name: site for site, name in enumerate(listed.names)}
    rows = np.r_[np.arange(len(number)), [number[site.like] for site in new]]
    columns = {field.name: getattr(listed, field.name)[rows] for field in fields(Sites) if field.name != "item_costs"}
    for name, own in {"names": [site.name for site in new], "place": -1, "existing": 0, "closing_cost": 0}.items():
        columns[name][len(number) :] = own
    return replace(listed, **columns, item_costs={item: cost[rows] for item, cost in listed.item_costs.items()})


@lru_cache(maxsize=16)
def speaks_of_sites(case: Case) -> bool:
    """Whether a plant is just called a site: no site can have two, and the case has no types or word for them."""
    sites = sites_of(case)
    is_one_each = np.maximum(sites.max_count, sites.existing).sum(axis=1).max(initial=0) <= 1
    has_no_word = case.settings.plant_name == "plant" and not case.rows("plant_types")
    return bool(is_one_each and (has_no_word or case.settings.plant_word(1) == "site"))


def plant_word(case: Case, count: float) -> str:
    """What so many of a case's plants are called: warehouses, plants, or just sites."""
    if speaks_of_sites(case):
        return "site" if count == 1 else "sites"
    return case.settings.plant_word(count)


def _types(case: Case) -> pd.DataFrame:
    return case["plant_types"].rename(columns={"name": "size", "max_per_site": "max_count"}).assign(is_type=True)


def _at_candidates(case: Case) -> tuple[Array, pd.DataFrame]:
    """A metro, or a place with existing plants, is a site even if nothing more may be built there."""
    names = case.column("places", "name")
    is_candidate = case.column("places", "candidate")
    standing = {*case.column("existing", "place")}
    is_site = is_candidate | case.column("places", "metro") | np.array([name in standing for name in names], np.bool_)
    free = pd.DataFrame({"size": [case.settings.plant_name], "capacity": np.inf, "max_count": 1, "is_type": True})
    sites = pd.DataFrame({"site": np.arange(is_site.sum()), "candidate": is_candidate[is_site]})
    options = sites.merge(_types(case) if case.rows("plant_types") else free, how="cross")
    return names[is_site], options.assign(max_count=options["max_count"] * options["candidate"])


def _listed(case: Case) -> tuple[Array, pd.DataFrame]:
    """Each site's largest option comes first, so that a search finds like sizes in like columns."""
    rows, typed = case["sites"].assign(site=site_numbers(case)), takes_types(case)
    kinds = ((_own_options, ~typed), (_options_of_types, typed))
    options = pd.concat([of(case, rows[chosen]) for of, chosen in kinds if chosen.any()], ignore_index=True)
    options = options.sort_values(["site", "capacity"], ascending=[True, False], kind="stable")
    return rows.drop_duplicates("site")["name"].to_numpy(object), options


def _own_options(case: Case, rows: pd.DataFrame) -> pd.DataFrame:
    """One for each row. Those with no size are called plants, and numbered where a site has several."""
    own = rows.fillna({"max_count": 1})
    own[f"{COST_PREFIX}fixed"] = own.filter(["fixed_cost", f"{COST_PREFIX}fixed"]).sum(axis=1)
    by_site, plant = own.groupby("site")["size"], case.settings.plant_name
    numbered = plant + " " + (by_site.cumcount() + 1).astype(str)
    own["size"] = own["size"].where(own["size"] != "", numbered.where(by_site.transform("size") > 1, plant))
    return own.assign(is_type=False)


def _options_of_types(case: Case, rows: pd.DataFrame) -> pd.DataFrame:
    """For each row the plant type that it names, or else every one."""
    kept = ["site", "size", "max_count", "existing", "may_close", "closing_cost", *_OWN_OR_TYPES]
    shared = rows[kept].merge(_types(case), how="cross", suffixes=("_of_row", ""))
    shared = shared[(shared["size_of_row"] == "") | (shared["size_of_row"].map(fold) == shared["size"].map(fold))]
    for term in ("max_count", *_OWN_OR_TYPES):
        shared[term] = shared[f"{term}_of_row"].fillna(shared[term])
    return shared
