"""Bar charts of one plan's costs, described apart from how they are drawn."""

from typing import NamedTuple

import pandas as pd

from facloc.analysis import costs
from facloc.analysis.study import Study
from facloc.figures import palette
from facloc.figures.formats import Units, counted, number, percent, short, signed
from facloc.figures.story import share_of_cost


class Bars(NamedTuple):
    """Horizontal bars, top to bottom, under a title that states the finding."""

    title: str
    unit: str
    labels: list[str]
    values: list[float]
    colours: list[str]
    starts: list[float] | None = None  # where each bar begins, if they are changes

    @property
    def texts(self) -> list[str]:
        """What is written beside each bar."""
        texts = [short(value, 4 if max(self.values) < 1e6 else 3) for value in self.values]
        return texts if self.starts is None else list(map(signed, texts))


def by_item(study: Study) -> Bars:
    """Every cost item."""
    table = costs.by_item(study)
    moving = _logistics_colours(study) | {"Freight": palette.ROAD}
    colours = [moving.get(row.item, palette.ROUTE) if row.logistics else palette.PLANTS for row in table.itertuples()]
    title = f"The largest item is {table['item'][0].lower()}, at {share_of_cost(study, table['cost'][0])} of the cost"
    return _annual(study, title, table["item"], table["cost"], colours)


def by_size(study: Study) -> Bars:
    """Each plant size with the freight of what it ships."""
    table, colours = costs.by_size(study), palette.size_colours(study.case)
    top = table.loc[table["cost"].idxmax()]
    title = (
        f"{str(top['type']).capitalize()} plants, with their freight, "
        f"are {share_of_cost(study, table['cost'].max())} of the cost"
    )
    labels = table["type"] + " (" + table["count"].astype(str) + ")"
    return _annual(study, title, labels, table["cost"], [colours[name] for name in table["type"]])


def by_site(study: Study, most: int = 12) -> Bars:
    """The dearest sites, and all the others as one bar."""
    table = costs.by_site(study)
    title = f"{table['site'][0]} is the largest site, with {share_of_cost(study, table['cost'][0])} of the cost"
    colours = [palette.PLANTS] * len(table)
    if len(table) > most:
        others = {"site": [counted(len(table) - most + 1, "other site")], "cost": [table["cost"][most - 1 :].sum()]}
        table = pd.concat([table[: most - 1], pd.DataFrame(others)])
        colours[most - 1 :] = [palette.GREY]
    return _annual(study, title, table["site"], table["cost"], colours)


def logistics(study: Study) -> Bars:
    """Moving things, on a scale of its own."""
    table, colours = costs.logistics(study), _logistics_colours(study)
    total, top = table["cost"].sum(), table.loc[table["cost"].idxmax()]
    title = f"Logistics costs {Units(study.case.settings).annual(total)}"
    if total > 0 and len(table) > 1:
        title += f", {percent(table['cost'].max() / total)} of it {str(top['item']).lower()}"
    return _annual(
        study, title, table["item"], table["cost"], [colours.get(item, palette.ROUTE) for item in table["item"]]
    )


def by_place(study: Study, most: int = 12) -> Bars:
    """The places that are dearest to supply, against the average."""
    table, average = costs.by_place(study)[: most - 1], study.cost_per_unit
    above = table["per_unit"][0] / average - 1 if average else 0
    title = f"{table['place'][0]} is the dearest to supply, {number(100 * above, 2)}% above average"
    labels, values = [*table["place"], "Average of all places"], [*table["per_unit"], average]
    return Bars(
        title, Units(study.case.settings).per_unit, labels, values, [palette.PLANTS] * len(table) + [palette.GREY]
    )


def _logistics_colours(study: Study) -> dict[str, str]:
    haul = costs.item_label("input_haul", study.case.settings.input_name)
    return {"Road freight": palette.ROAD, "Sea freight": palette.SEA, haul: palette.MILL}


def _annual(study: Study, title: str, labels: pd.Series, values: pd.Series, colours: list[str]) -> Bars:
    return Bars(title, Units(study.case.settings).yearly, labels.tolist(), values.tolist(), colours)
