"""Analysis tables dressed for people: headings with units, and a format for each column."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from facloc.analysis import costs, supply
from facloc.analysis.study import Study
from facloc.figures.formats import Units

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
    def of(cls, name: str, table: pd.DataFrame, /, **columns: tuple[str, Kind]) -> "Sheet":
        """Pick columns of an analysis table, and give each a heading and a kind."""
        shown = table[list(columns)].set_axis([heading for heading, _ in columns.values()], axis=1)
        return cls(name, shown.reset_index(drop=True), dict(columns.values()))

    def texts(self) -> list[list[str]]:
        """The rows as they are printed."""
        return [
            [
                "" if pd.isna(cell) else cell if isinstance(cell, str) else format(cell, _PATTERNS[kind])
                for cell, kind in zip(row, self.kinds.values(), strict=True)
            ]
            for row in self.table.to_dict("split")["data"]
        ]


def plants(study: Study) -> Sheet:
    """What to build, largest site first."""
    units, table = Units(study.case.settings), study.plants
    table = table.assign(total=table.groupby("site")["capacity"].transform("sum"))
    standing: dict[str, tuple[str, Kind]] = {"existing": ("Already built", "whole")} if table["existing"].any() else {}
    return Sheet.of(
        "plants",
        table.sort_values(["total", "site", "capacity"], ascending=[False, True, False]),
        site=("Site", "text"),
        type=("Size", "text"),
        count=("Plants", "whole"),
        capacity=(f"Capacity ({units.daily})", "decimal"),
        cost=(f"Cost ({units.yearly})", "whole"),
        **standing,
    )


def sites(study: Study) -> Sheet:
    """What each site supplies, largest first: the table to show where capacity tells nothing."""
    units, table = Units(study.case.settings), supply.zones(study)
    return Sheet.of(
        "sites",
        table.merge(costs.by_site(study), on="site"),
        site=("Site", "text"),
        place_count=("Places supplied", "whole"),
        demand=(f"Demand ({units.daily})", "decimal"),
        longest_km=("Longest haul (km)", "whole"),
        cost=(f"Cost with freight ({units.yearly})", "whole"),
    )


def flows(study: Study) -> Sheet:
    """Every delivery."""
    units = Units(study.case.settings)
    return Sheet.of(
        "flows",
        costs.by_delivery(study),
        site=("From", "text"),
        place=("To", "text"),
        amount=(f"Amount ({units.daily})", "decimal"),
        km=("Distance (km)", "whole"),
        freight=(f"Freight ({units.yearly})", "whole"),
        per_unit=(f"Delivered cost ({units.per_unit})", "decimal"),
    )


def cost_items(study: Study) -> Sheet:
    """The annual cost by item."""
    table = costs.by_item(study)
    return Sheet.of(
        "costs",
        table.assign(share=table["cost"] / (study.cost or 1)),
        item=("Item", "text"),
        cost=(f"Cost ({Units(study.case.settings).yearly})", "whole"),
        share=("Share", "share"),
    )


def cost_by_place(study: Study) -> Sheet:
    """What supplying each place costs."""
    units = Units(study.case.settings)
    return Sheet.of(
        "cost by place",
        costs.by_place(study),
        place=("Place", "text"),
        amount=(f"Demand ({units.daily})", "decimal"),
        cost=(f"Cost ({units.yearly})", "whole"),
        per_unit=(f"Delivered cost ({units.per_unit})", "decimal"),
    )


def zones(study: Study) -> Sheet:
    """Each site's zone."""
    units = Units(study.case.settings)
    return Sheet.of(
        "zones",
        supply.zones(study),
        site=("Site", "text"),
        demand=(f"Demand ({units.daily})", "decimal"),
        capacity=(f"Capacity ({units.daily})", "decimal"),
        used=("Capacity used", "share"),
        longest_km=("Longest haul (km)", "whole"),
        places=("Supplies", "text"),
    )
