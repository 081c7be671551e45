"""Sentences and charts for sweeps, the tornado and futures."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from facloc.analysis.sweeps import Axis
from facloc.analysis.tornado import SWING
from facloc.case.case import Case
from facloc.case.sites import sites_of
from facloc.figures import palette
from facloc.figures.charts.plotly_chart import Chart, category_axis, chart, literal
from facloc.figures.words import inputs
from facloc.figures.words.formats import Units, counted, number, percent, short, signed
from facloc.figures.words.sheets import Kind, Sheet

_CHANGE = {"symbol": "diamond", "size": 13, "color": palette.ORANGE, "line": {"color": "#fff", "width": 1}}


def _per_unit(units: Units) -> str:
    """With money, the unit that follows says "per tonne" itself."""
    return "cost" if units.has_money else f"haulage per {units.unit}"


def sweep_headline(units: Units, axes: Sequence[Axis], table: pd.DataFrame) -> str:
    """The range of cost per unit, and how often the plan changes."""
    solved = table.dropna(subset="cost")
    if solved.empty:
        return "No point of this sweep has a plan"
    plans = solved["plan"].nunique()
    span = f"{short(solved['per_unit'].min(), 4)} to {units.unit_cost(solved['per_unit'].max())}"
    over = " and ".join(inputs.subject(units.case, one.name) for one in axes)
    return (
        f"As {over} {'varies' if len(axes) == 1 else 'vary'}, {_per_unit(units)} runs from {span}, "
        f"with {'one plan throughout' if plans == 1 else f'{plans} different plans'}"
    )


def point_name(units: Units, axes: Sequence[Axis], row: Any) -> str:
    """The values at one point."""
    return ", ".join(inputs.value_text(units, one.name, row[one.name]) for one in axes)


def _title(units: Units, name: str) -> str:
    unit = inputs.shown_as(units, name)[1]
    return inputs.label(units.case, name) + f" ({unit})" * (unit not in ("", "%", "×"))


def _axis(units: Units, name: str) -> dict[str, Any]:
    percentage = {"ticksuffix": "%"} if inputs.shown_as(units, name)[1] == "%" else {}
    style = {"tickformat": ".3~%"} if name in inputs.SHARES else percentage
    return {"title": {"text": literal(_title(units, name))}} | style


def _as_shown(units: Units, axes: Sequence[Axis], table: pd.DataFrame) -> pd.DataFrame:
    """With lengths in the case's own unit."""
    own = (one.name for one in axes if one.name not in inputs.SHARES)
    return table.assign(**{name: table[name] * inputs.shown_as(units, name)[0] for name in own})


def sweep_chart(units: Units, axes: Sequence[Axis], table: pd.DataFrame, measure: str) -> Chart:
    """A curve for one axis and a heat map for two. Each marker carries the number of its point."""
    given, table = table, _as_shown(units, axes, table)
    solved = table.dropna(subset="cost")
    unit, across, up = (
        units.yearly if measure == "cost" else units.per_unit,
        axes[0].name,
        axes[1].name if len(axes) > 1 else measure,
    )

    def markers(rows: pd.DataFrame, name: str, **style: Any) -> dict[str, Any]:
        tips = [
            literal(
                f"{point_name(units, axes, given.loc[point])}: {short(row[measure], 5)} {unit}, "
                f"{units.count(row['plants'])}, plan {row['plan']:.0f}"
            )
            for point, row in rows.iterrows()
        ]
        place = {"x": rows[across].tolist(), "y": rows[up].tolist(), "customdata": [[point] for point in rows.index]}
        return (
            {"type": "scatter", "mode": "markers", "name": name, "hovertext": tips, "hoverinfo": "text"} | place | style
        )

    if len(axes) == 1:
        ground = {
            "type": "scatter",
            "mode": "lines",
            "y": table[measure].tolist(),
            "x": table[across].tolist(),
            "line": {"color": palette.BLUE, "width": 3},
        }
        yaxis = {"title": {"text": literal(unit)}, "tickformat": ",.6~r"}
    else:
        heat = table.pivot(index=up, columns=across, values=measure)
        ground = {
            "type": "heatmap",
            "x": heat.columns.tolist(),
            "y": heat.index.tolist(),
            "z": heat.to_numpy().tolist(),
        }
        ground |= {
            "colorscale": [[0, "#DCEEF9"], [1, "#004B76"]],
            "colorbar": {"title": {"text": literal(unit), "side": "right"}, "tickformat": ",.6~r"},
        }
        yaxis = _axis(units, up)
    traces = [
        ground | {"showlegend": False, "hoverinfo": "skip"},
        markers(
            solved[~solved["changed"]],
            "Same plan as a step before",
            marker={"size": 9, "color": palette.SLATE, "line": _CHANGE["line"]},
        ),
        markers(solved[solved["changed"]], "The plan changes", marker=_CHANGE),
    ]
    return chart(traces, 380, showlegend=True, xaxis=_axis(units, across), yaxis=yaxis, clickmode="event+select")


def sweep_sheet(units: Units, axes: Sequence[Axis], table: pd.DataFrame) -> Sheet:
    """One row a point."""
    columns: dict[str, tuple[str, Kind]] = {
        one.name: (_title(units, one.name), "share" if one.name in inputs.SHARES else "number") for one in axes
    }
    columns["cost"] = f"{units.priced('Cost')} ({units.yearly})", "whole"
    columns["per_unit"] = f"{units.priced('Cost')} ({units.per_unit})", "decimal"
    return Sheet.of(
        "sweep",
        _as_shown(units, axes, table),
        **columns,
        plants=(units.worded("Plants"), "whole"),
        plan=("Plan number", "whole"),
    )


def tornado_headline(case: Case, swings: pd.DataFrame) -> str:
    """What matters most."""
    units = Units.of(case)
    return (
        f"{inputs.label(case, swings['name'][0])} matters most: "
        f"a change of {percent(SWING)} moves {_per_unit(units)} "
        f"by up to {number(swings['widest'][0], 2)} {units.per_unit}"
    )


def tornado_chart(case: Case, swings: pd.DataFrame) -> Chart:
    """Each factor's two bars, widest at the top."""
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "name": f"{percent(SWING)} {side}",
            "x": swings[side].fillna(0).tolist(),
            "y": list(range(len(swings))),
            "text": ["no plan" if pd.isna(change) else signed(number(change, 2)) for change in swings[side]],
            "textposition": "outside",
            "cliponaxis": False,
            "hoverinfo": "skip",
            "marker": {"color": colour},
        }
        for side, colour in (("lower", palette.BLUE), ("higher", palette.ORANGE))
    ]
    units = Units.of(case)
    reach = 1.15 * (swings["widest"].max() or 1)
    xaxis = {
        "title": {"text": literal(f"Change in {units.priced('cost')} ({units.per_unit})")},
        "range": [-reach, reach],
        "zeroline": True,
    }
    return chart(
        traces,
        110 + 46 * len(swings),
        showlegend=True,
        xaxis=xaxis,
        yaxis=category_axis([inputs.label(case, name) for name in swings["name"]]),
    )


def futures_headline(case: Case, odds: pd.DataFrame, plans: int) -> str:
    """How much can be built without waiting."""
    sure = odds.query("sure > 0")
    if not plans:
        return "None of these futures has a plan"
    plants = sure["sure"].sum()
    where = f" at {counted(len(sure), 'site')}" * int(plants > len(sure))
    return (
        f"{Units.of(case).count(plants)}{where} {'holds' if plants == 1 else 'hold'} up in nearly all of "
        f"{counted(plans, 'future')}; "
        f"{counted(len(odds) - len(sure), 'more site depends', 'more sites depend')} on which comes"
    )


def build_first_sheet(case: Case, odds: pd.DataFrame) -> Sheet:
    """The plants that nearly every future has."""
    units = Units.of(case)
    table = odds.query("sure > 0").replace({"sizes": {"": "size varies"}})
    return Sheet.of(
        "build first",
        table,
        site=("Site", "text"),
        sure=None if units.plants_are_sites else (units.worded("Plants"), "whole"),
        sizes=("Of which", "text") if len(sites_of(case).sizes) > 1 else None,
        most=("Most in any future", "whole") if (odds["most"] > 1).any() else None,
    )


def depends_sheet(case: Case, odds: pd.DataFrame) -> Sheet:
    """The sites that only some futures have."""
    return Sheet.of(
        "depends",
        odds.query("sure == 0"),
        site=("Site", "text"),
        share=("Futures that build it", "share"),
        most=(Units.of(case).worded("Most plants"), "whole") if (odds["most"] > 1).any() else None,
    )
