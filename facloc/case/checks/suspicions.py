"""What is legal in a case, but probably a slip."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd

from facloc.case.case import Case
from facloc.case.checks.products_years import doubtful_products, gaps_in_years, terms_of_whole_lanes
from facloc.case.checks.strays import strays
from facloc.case.demand import has_demand
from facloc.case.globe import distance_km
from facloc.case.lanes import lane_terms
from facloc.case.points import is_measured_in_minutes, lane_ends, points_of
from facloc.case.reading.remarks import some
from facloc.case.schema import COST_PREFIX
from facloc.case.sites import sites_of, takes_types

MOST_OF_A_KIND = 8


def suspicions(case: Case) -> list[str]:
    """A sentence for each."""
    checks = (
        _short_links,
        _idle_mills,
        _out_of_reach,
        _without_effect,
        doubtful_products,
        terms_of_whole_lanes,
        gaps_in_years,
    )
    others = (warning for check in checks for warning in islice(check(case), MOST_OF_A_KIND))
    return [*_minutes(case), *strays(case), *others]


def _minutes(case: Case) -> Iterator[str]:
    """One empty cell is enough to change what the freight rate is for."""
    untimed = np.flatnonzero(np.isnan(lane_terms(case, "lanes")["minutes"]))
    if is_measured_in_minutes(case):
        yield (
            "Every lane has minutes and none has a km or a unit_cost, so this case is measured in minutes: "
            "freight is for one unit over one minute."
        )
    elif 0 < len(untimed) < case.rows("lanes"):
        yield (
            f"{case.where('lanes', untimed[0])} has no minutes, though other lanes do. "
            "Such a lane gets a rough time from its distance, and no lane is priced by the minute."
        )


def _short_links(case: Case) -> Iterator[str]:
    points = points_of(case)
    if points.surface != "globe":
        return
    for table in filter(case.rows, ("links", "routes")):
        start, end, km = (case.column(table, name) for name in ("from", "to", "km"))
        straight = distance_km(*points.spots[points.nodes(start)].T[::-1], *points.spots[points.nodes(end)].T[::-1])
        for row in np.flatnonzero(km < 0.95 * straight - 1):
            yield (
                f"The link from {start[row]} to {end[row]} is {km[row]:g} km, "
                f"shorter than the straight line ({straight[row]:,.0f} km)."
            )


def _idle_mills(case: Case) -> Iterator[str]:
    if case.settings.input_per_unit > 0 and not case.rows("mills"):
        yield "input_per_unit is set but there are no mills, so no haul is charged."
    if case.settings.input_per_unit == 0 and case.rows("mills"):
        yield "There are mills, but input_per_unit is 0, so they do not affect the cost."


def laneless_places(case: Case) -> list[str]:
    """A sentence for each place with demand that the lanes leave out."""
    reached = np.isin(np.arange(case.rows("places")), lane_ends(case, "lanes")[1]) | (not case.rows("lanes"))
    names = case.column("places", "name")
    return [
        f"{case.where('places', row)}: {names[row]} has demand, but no row of lanes leads there."
        for row in np.flatnonzero(~reached & has_demand(case))
    ]


def _out_of_reach(case: Case) -> Iterator[str]:
    yield from laneless_places(case)
    names, (start, end) = sites_of(case).names, lane_ends(case, "inbound")
    if case.rows("inbound") and len(idle := np.setdiff1d(np.arange(len(names)), end)):
        yield f"No row of inbound leads to {some(names[idle])}, so nothing can be delivered from there."
    start, end = lane_ends(case, "lanes")
    if case.rows("lanes") and case.rows("sites") and len(idle := np.setdiff1d(np.arange(len(names)), start)):
        yield f"No row of lanes starts at {some(names[idle])}, so nothing can be delivered from there."
    if (start < 0).any():
        starts = pd.unique(case.column("lanes", "from")[start < 0])
        yield f"Lanes from {some(starts)} are not used: no plant may stand there."
    listed = set(zip(start, end, strict=True)) if case.rows("routes") else set()
    if (
        listed
        and (unlisted := [pair not in listed for pair in zip(*lane_ends(case, "routes"), strict=True)])
        and any(unlisted)
    ):
        yield f"{case.where('routes', unlisted.index(True))} and any like it are not used: the pair has no lane."


def _without_effect(case: Case) -> Iterator[str]:
    types, sites, places, points = case["plant_types"], case["sites"], case["places"], points_of(case)
    has_items = any(name.startswith(COST_PREFIX) for name in types.columns)
    if len(types) and not (has_items or types["unit_cost"].any() or sites_of(case).investment.any()):
        yield "plant_types has no column of costs, such as fixed_cost, so its plants cost nothing."
    if len(types) and np.isinf(types["capacity"]).any():
        yield f"plant_types gives no capacity for {some(types.query('capacity == inf')['name'])}, so it has no limit."
    if len(sites) and len(types) and not takes_types(case).any():
        yield "plant_types is not used: every row of sites has a capacity or a cost of its own."
    if len(sites) and not takes_types(case).any() and (places["metro"] | (places["cost_factor"] != 1)).any():
        yield "places: metro and cost_factor are not used, since they are about plant types."
    if (sites["closing_cost"] > 0).any() and not sites["may_close"].any():
        yield "sites has closing costs, but may_close is no in every row, so nothing will be closed."
    if (
        points.surface == "plane"
        and points.is_placed.any()
        and np.nanmax(np.ptp(points.spots[points.is_placed], axis=0)) > 20_000
    ):
        yield "x and y span over 20,000 km. If they are metres, write “x (m)” and “y (m)” as their headings."
    if points.is_placed.any() and not points.is_placed.all():
        yield f"There is no position for {some(points.names[~points.is_placed])}, so a diagram stands in for the map."
