"""Analysis tables dressed for people: headings with units, and a format for each column."""

import math
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from facloc.analysis import costs, service, supply, today
from facloc.analysis.study import Study
from facloc.case.sites import sites_of
from facloc.figures.words.formats import Units, capitalised

Kind = Literal["text", "whole", "decimal", "share", "number", "change", "fine change"]
_PATTERNS = {
    "text": "",
    "whole": ",.0f",
    "decimal": ",.2f",
    "share": ".1%",
    "number": "g",
    "change": "+,.0f",
    "fine change": "+,.2f",
}


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table to show or save. Its numbers are still numbers."""

    name: str
    table: pd.DataFrame
    kinds: dict[str, Kind]

    @classmethod
    def of(cls, name: str, table: pd.DataFrame, /, **columns: tuple[str, Kind] | None) -> "Sheet":
        """Pick columns of an analysis table, and give each a heading and a kind. One given None is left out."""
        chosen = {column: dress for column, dress in columns.items() if dress}
        shown = table[list(chosen)].set_axis([heading for heading, _ in chosen.values()], axis=1)
        return cls(name, shown.replace(math.inf, math.nan).reset_index(drop=True), dict(chosen.values()))

    def texts(self) -> list[list[str]]:
        """The rows as they are printed."""
        return [
            [
                "" if pd.isna(cell) else cell if isinstance(cell, str) else format(cell, _PATTERNS[kind])
                for cell, kind in zip(row, self.kinds.values(), strict=True)
            ]
            for row in self.table.to_dict("split")["data"]
        ]


Dress = tuple[str, Kind]


def _amount(study: Study, what: str) -> Dress:
    return f"{what} ({Units.of(study).rate})", "whole" if study.demand >= 1e4 * len(
        study.instance.places
    ) else "decimal"


def _annual(study: Study, what: str) -> Dress:
    return f"{Units.of(study).priced(what)} ({Units.of(study).yearly})", "whole"


def _delivered(study: Study) -> Dress:
    return f"{Units.of(study).priced('Delivered cost')} ({Units.of(study).per_unit})", "decimal"


def _length(study: Study, table: pd.DataFrame, column: str, what: str) -> Dress | None:
    """Turns the column into the case's unit of distance. None if it holds no distance."""
    table[column] = table[column] / Units.of(study).km_per_length
    heading = f"{what} ({study.case.settings.distance_unit})"
    return (
        (heading, "whole" if table[column].max() >= 30 else "decimal")
        if study.has_distances or table[column].max() > 0
        else None
    )


def plants(study: Study) -> Sheet:
    """What to build, largest site first."""
    units, table = Units.of(study), study.plants
    table = table.assign(total=table.groupby("site")["capacity"].transform("sum"))
    return Sheet.of(
        "plants",
        table.sort_values(["total", "site", "capacity"], ascending=[False, True, False]),
        site=("Site", "text"),
        type=("Size", "text") if len(sites_of(study.case).sizes) > 1 else None,
        count=(capitalised(units.plants), "whole"),
        capacity=None if study.is_uncapacitated else _amount(study, "Capacity"),
        cost=_annual(study, "Cost") if table["cost"].any() else None,
        existing=("Already built", "whole") if table["existing"].any() else None,
    )


def sites(study: Study) -> Sheet:
    """What each site supplies, largest first: the table to show where sizes tell nothing."""
    table = supply.zones(study).merge(costs.by_site(study), on="site")
    return Sheet.of(
        "sites",
        table,
        site=("Site", "text"),
        place_count=("Places supplied", "whole"),
        demand=_amount(study, "Demand"),
        used=None if study.is_uncapacitated else ("Capacity used", "share"),
        longest_km=_length(study, table, "longest_km", "Longest haul"),
        cost=_annual(study, "Cost with freight" if Units.of(study).has_money else "Cost"),
    )


def main_table(study: Study) -> Sheet:
    """Plants where they differ in size or number, and otherwise sites."""
    facts = study.result.indicators
    return plants(study) if study.plants["type"].nunique() > 1 or facts["plants"] > facts["sites"] else sites(study)


def flows(study: Study) -> Sheet:
    """Every delivery."""
    table = costs.by_delivery(study)
    return Sheet.of(
        "flows",
        table,
        site=("From", "text"),
        place=("To", "text"),
        amount=_amount(study, "Amount"),
        km=_length(study, table, "km", "Distance"),
        freight=_annual(study, "Freight"),
        per_unit=_delivered(study),
    )


def supplies(study: Study) -> Sheet:
    """What the sources send the sites."""
    table = study.supplies.copy()
    return Sheet.of(
        "supply",
        table,
        source=("From", "text"),
        site=("To", "text"),
        amount=_amount(study, "Amount"),
        km=_length(study, table, "km", "Distance") if table["km"].notna().any() else None,
        freight=_annual(study, "Freight"),
        source_cost=_annual(study, "Cost at the source") if table["source_cost"].any() else None,
    )


def unserved(study: Study) -> Sheet:
    """The demand that is not met."""
    return Sheet.of(
        "unserved",
        study.unserved,
        place=("Place", "text"),
        amount=_amount(study, "Unserved"),
        share=("Share of its demand", "share"),
    )


def changes(study: Study) -> Sheet:
    """What happens to each site, against today."""
    words = {"added": "opens", "removed": "closes", "resized": "changes size", "kept": "stays"}
    table = today.changes(study).replace({"change": words})
    limited = table[["before", "after"]].replace(math.inf, 0).any(axis=None) and not study.is_uncapacitated
    return Sheet.of(
        "changes",
        table.sort_values("change", key=lambda change: change.map(list(words.values()).index), kind="stable"),
        site=("Site", "text"),
        change=("Against today", "text"),
        before=_amount(study, "Capacity today") if limited else None,
        after=_amount(study, "Capacity planned") if limited else None,
    )


def within_distances(study: Study) -> Sheet:
    """The share of demand within each band."""
    table = service.bands(study)
    return Sheet.of("service", table, km=_length(study, table, "km", "Within"), share=("Share of demand", "share"))


def cost_items(study: Study) -> Sheet:
    """The annual cost by item."""
    table = costs.by_item(study)
    table["share"] = table["cost"] / (study.cost or 1)
    return Sheet.of("costs", table, item=("Item", "text"), cost=_annual(study, "Cost"), share=("Share", "share"))


def cost_by_place(study: Study) -> Sheet:
    """What supplying each place costs."""
    return Sheet.of(
        "cost by place",
        costs.by_place(study),
        place=("Place", "text"),
        amount=_amount(study, "Delivered" if len(study.unserved) else "Demand"),
        cost=_annual(study, "Cost"),
        per_unit=_delivered(study),
    )


def zones(study: Study) -> Sheet:
    """Each site's zone."""
    table = supply.zones(study)
    return Sheet.of(
        "zones",
        table,
        site=("Site", "text"),
        demand=_amount(study, "Demand"),
        capacity=None if study.is_uncapacitated else _amount(study, "Capacity"),
        used=None if study.is_uncapacitated else ("Capacity used", "share"),
        longest_km=_length(study, table, "longest_km", "Longest haul"),
        places=("Supplies", "text"),
    )
