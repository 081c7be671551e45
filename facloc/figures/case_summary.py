"""What a case holds, and what its tables mean."""

import math

from facloc.case.case import Case
from facloc.case.schema import COST_PREFIX, SETTING_KEYS, SETTINGS, TABLES, Column, cost_column
from facloc.figures import maps, palette
from facloc.figures.formats import Units, counted, number, percent, short
from facloc.figures.scene import Key, Marker, Scene
from facloc.figures.story import Figure
from facloc.model.distances import distances_of
from facloc.model.fitting import site_names
from facloc.model.scenario import Scenario


def column_unit(column: str, units: Units) -> str:
    """What a column is counted in."""
    if column in ("demand", "capacity"):
        return units.daily
    if column == "fixed_cost" or (column.startswith(COST_PREFIX) and column != "cost_factor"):
        return units.yearly
    return {"lat": "° north", "lon": "° east"}.get(column, "")


def _default(column: Column) -> str:
    if column.default is None:
        return "required"
    if isinstance(column.default, bool):
        return "where there is demand" if column.default else "no"
    return (
        column.default or "none"
        if isinstance(column.default, str)
        else f"{column.default:g}"
        if math.isfinite(column.default)
        else "none"
    )


def reference_rows() -> list[list[str]]:
    """Every column and setting, for the docs and for downloaded workbooks."""
    rows = [["Table", "Column or setting", "Default", "Meaning"]]
    for name, table in TABLES.items():
        costs = [cost_column(f"{COST_PREFIX}<item>")] if name == "plant_types" else []
        for column in SETTING_KEYS if table is SETTINGS else (*table.columns, *costs):
            rows.append(
                [
                    name,
                    column.name,
                    _default(column),
                    column.help + f" One of {', '.join(column.choices)}." * bool(column.choices),
                ]
            )
    return rows


def case_figures(case: Case) -> list[Figure]:
    """The case in five numbers."""
    places, types, units = case["places"], case["plant_types"], Units(case.settings)
    sea = (case["links"]["mode"] == "sea").sum()
    return [
        Figure("Places", f"{len(places):,}", f"{len(site_names(case)):,} may have plants"),
        Figure(
            "Potential demand",
            short(places["demand"].sum()),
            f"{units.daily}; {percent(case.settings.capture, 3)} to meet",
        ),
        Figure("Plant sizes", f"{len(types)}", f"up to {units.amount(types['capacity'].max())}"),
        Figure(
            "Links",
            f"{len(case['links']):,}",
            counted(sea, "sea route") if sea else "by road" if len(case["links"]) else "straight lines are used",
        ),
        Figure("Transport cost", number(case.settings.freight), f"{units.per_unit}-km"),
    ]


def case_map(case: Case) -> Scene:
    """Places by demand, with the links and mills."""
    scene, units, places = maps.empty_scene(case), Units(case.settings), case["places"]
    if len(case["links"]):
        maps.add_links(case, distances_of(case, Scenario()), scene)
        scene.legend.append(Key("Link", palette.GREY, "line"))
    drawn = places[places["name"].isin(maps.drawn_places(case))].sort_values("demand", kind="stable")
    largest, scale = places["demand"].max(), maps.marker_scale(len(places))
    named = set(drawn["name"][-12:] if maps.is_crowded(case) else drawn["name"])
    for name, lat, lon, demand, candidate in drawn.iloc[:, :5].to_numpy():
        size = (7 + 20 * math.sqrt(demand / largest)) * scale
        colour, tip = palette.BLUE if candidate else palette.GREY, f"{name}\n{units.amount(demand)}"
        scene.markers.append(Marker(name, (lon, lat), colour, size, tip, named=name in named))
    scene.legend += [Key(f"May have plants{maps.of_the_largest(case)}; size shows demand", palette.BLUE)] + [
        Key("May not", palette.GREY)
    ] * (not places["candidate"].all())
    maps.add_mills(case, scene, {marker.place: marker.size for marker in scene.markers})
    return scene
