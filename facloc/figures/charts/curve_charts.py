"""The findings and charts of the curves of cost and service."""

from typing import Any

from facloc.analysis.curves import Curve
from facloc.figures import palette
from facloc.figures.charts.bars import Bars
from facloc.figures.charts.plotly_chart import Chart, chart, literal
from facloc.figures.words.formats import Units, counted, number, percent, scale_of, short, signed


def _units(curve: Curve) -> Units:
    return Units.of(curve.case, curve.scenarios[0])


def _name(curve: Curve, value: float) -> str:
    return counted(value, "site") if curve.field == "max_sites" else percent(value, 3)


def finding(curve: Curve) -> str:
    """Where the curve is lowest, or bends."""
    units, points, marked = _units(curve), curve.points, curve.points.loc[curve.marked]
    first, last, name = points.iloc[0], points.iloc[-1], _name(curve, marked["value"])
    if curve.field == "cover":
        within, rise = f"within {units.length(curve.scenarios[0].reach or 0, 4)}", last["cost"] - first["cost"]
        if rise <= 1e-9 * last["cost"]:
            return f"Up to {_name(curve, last['value'])} of demand can be {within} at no extra {units.priced('cost')}"
        return (
            f"Having {_name(curve, last['value'])} of demand {within}, instead of {_name(curve, first['value'])}, "
            f"adds {units.annual(rise)}" + f" ({percent(rise / (first['cost'] or 1))})" * bool(first["cost"])
        )
    if curve.has_lowest or marked["value"] in (last["value"], first["value"]):
        best = "cheapest" if units.has_money else "best"
        return f"The {best} network has {name}, at {units.annual(marked['cost'])}"
    after = points[points["value"] > marked["value"]].iloc[0]
    each = (marked["cost"] - after["cost"]) / (after["value"] - marked["value"])
    return (
        f"Gains flatten after {name}: the next one saves {units.annual(each)} ({percent(each / (marked['cost'] or 1))})"
    )


def curve_chart(curve: Curve) -> Chart:
    """Each marker carries the number of its scenario, and is labelled with the step from the one before."""
    units, points, by_sites = _units(curve), curve.points, curve.field == "max_sites"
    changes = points["cost"].diff().round(9)
    divisor, word = scale_of(changes.abs().max())
    steps = [signed(f"{number(step / divisor, 2)} {word}".strip()) if abs(step) > 0 else "" for step in changes]
    marked, x = points.index == curve.marked, points["value"].tolist()
    shared: dict[str, Any] = {"type": "scatter", "x": x, "customdata": [[n] for n in points.index], "hoverinfo": "text"}
    shared["hovertext"] = [
        literal(f"{_name(curve, value)}: {units.annual(cost)}" + f", {counted(sites, 'site')}" * (not by_sites))
        for value, cost, sites, _ in points.to_numpy()
    ]
    cost: dict[str, Any] = shared | {
        "name": units.priced("Cost"),
        "y": points["cost"].tolist(),
        "mode": "lines+markers+text",
    }
    cost |= {
        "text": steps,
        "textposition": "top center",
        "cliponaxis": False,
        "line": {"color": palette.BLUE, "width": 3},
    }
    cost["marker"] = {
        "size": [18 if one else 11 for one in marked],
        "color": [palette.ORANGE if one else palette.BLUE for one in marked],
    }
    cost["marker"]["opacity"] = 1
    traces, layout = [cost], dict[str, Any]()
    if by_sites and points["mean_length"].notna().all() and units.has_money:
        lengths, line = (points["mean_length"] / units.service.size).tolist(), {"color": palette.GREEN, "dash": "dot"}
        traces.append(
            {
                "type": "scatter",
                "x": x,
                "y": lengths,
                "name": "Mean delivery",
                "mode": "lines",
                "yaxis": "y2",
                "line": line,
                "hoverinfo": "skip",
            }
        )
        title = {"text": f"Mean delivery ({units.length_unit})"}
        layout["yaxis2"] = {"overlaying": "y", "side": "right", "showgrid": False, "title": title, "automargin": True}
        layout["yaxis2"]["tickmode"] = "auto"  # or its ticks follow the costs' grid, at odd numbers
    xaxis = (
        {"title": {"text": "Sites"}, "tickvals": x}
        if by_sites
        else {"title": {"text": "Demand within reach"}, "tickformat": ".3~%"}
    )
    yaxis = {"title": {"text": literal(units.yearly)}}
    return chart(traces, 340, showlegend=len(traces) > 1, xaxis=xaxis, yaxis=yaxis, clickmode="event+select", **layout)


def curve_bars(curve: Curve) -> list[Bars]:
    """The same for a slide. Costs are measured from the lowest, or the bars would all look alike."""
    units, points = _units(curve), curve.points
    labels = [_name(curve, value) for value in points["value"]]
    colours = [palette.ORANGE if row == curve.marked else palette.BLUE for row in points.index]
    title = f"{units.priced('Cost')} above the lowest, which is {short(points['cost'].min())}"
    charts = [Bars(title, units.yearly, labels, (points["cost"] - points["cost"].min()).tolist(), colours)]
    if points["mean_length"].notna().all():
        lengths = (points["mean_length"] / units.service.size).round(1).tolist()
        charts.append(Bars("Mean delivery", units.length_unit, labels, lengths, colours))
    return charts
