"""What is wrong with a case whose cells are each right."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

import numpy as np

from facloc.case.case import Case
from facloc.case.checks import products_years
from facloc.case.demand import demand_of, has_demand
from facloc.case.lanes import lane_terms, rows_for
from facloc.case.names import fold
from facloc.case.points import has_distance, is_linked, is_measured_in_minutes, lane_ends, lane_points, points_of
from facloc.case.sites import Array, site_numbers, sites_of, takes_types

MOST_OF_A_KIND, MOST_OPTIONS = 12, 30


def contradictions(case: Case) -> list[str]:
    """A sentence for each. Later checks rely on the earlier ones, so only the first kind that is found is listed."""
    checks = (
        products_years.too_many_years,
        products_years.unlabelled_demand,
        _nothing_to_plan,
        _options,
        _existing,
        products_years.unreachable_throughputs,
        _positions,
        products_years.disagreeing_lanes,
        _lanes_without_cost,
        _unplaced,
    )
    return next((found for check in checks if (found := list(islice(check(case), MOST_OF_A_KIND)))), [])


def _nothing_to_plan(case: Case) -> Iterator[str]:
    may_build = case.column("places", "candidate") | case.column("places", "metro")
    if demand_of(case).amount.sum() < 1e-6:
        yield f"{'demand' if case.rows('demand') else 'places'}, column demand: no place has any demand."
    elif not (case.rows("sites") or case.rows("existing") or may_build.any()):
        yield "places, column candidate: no place may have a plant; mark at least one with yes."
    if case.rows("inbound") and not case.rows("sources"):
        yield "inbound lists lanes from sources, but there is no sources table. Add one; names are enough."


def _options(case: Case) -> Iterator[str]:
    types = [fold(name) for name in case.column("plant_types", "name")]
    seen = dict[tuple[int, str], int]()
    counts = dict[int, int]()
    rows = zip(
        site_numbers(case),
        takes_types(case),
        *(case.column("sites", c) for c in ("name", "size", "existing")),
        strict=True,
    )
    for row, (site, typed, name, size, existing) in enumerate(rows):
        where = case.where("sites", row)
        sizes = [fold(size)] if size else types if typed else []
        counts[site] = counts.get(site, 0) + (len(sizes) or 1)
        if typed and size and fold(size) not in types:
            yield f"{where}, column size: “{size}” is not a plant type, and the row has no capacity or cost of its own."
        elif typed and existing and len(sizes) > 1:
            yield f"{where}, column existing: say in the column size which plant type stands at {name}."
        elif (first := min((seen.setdefault((site, one), row) for one in sizes), default=row)) != row:
            yield f"{where}: {name} has this size in {case.where('sites', first)} too; keep one row, or name each size."
        elif counts[site] == MOST_OPTIONS + 1:
            yield f"{where}: {name} has more than {MOST_OPTIONS} sizes, which is the limit."


def _existing(case: Case) -> Iterator[str]:
    if not case.rows("existing"):
        return
    sites = sites_of(case)
    sizes = dict(zip(sites.names, sites.size, strict=True))
    for row, (site, size, _) in enumerate(case["existing"].to_numpy()):
        if size not in sizes[site]:
            yield f"{case.where('existing', row)}, column type: {site} has no size “{size}”."


def _positions(case: Case) -> Iterator[str]:
    axes, others = (("lat", "lon"), ("x", "y"))[:: 1 if points_of(case).surface == "globe" else -1]
    for table in ("places", "sites", "sources"):
        given = {axis: np.isfinite(case.column(table, axis)) for axis in (*axes, *others)}
        for row in np.flatnonzero(given[axes[0]] != given[axes[1]]):
            yield f"{case.where(table, row)}, column {axes[int(given[axes[0]][row])]}: the cell is empty; fill it in."
        if given[others[0]].any() and not given[axes[0]].any():
            yield f"{table} has x and y, but another table has lat and lon. Use one kind of position throughout."
    yield from _second_positions(case, axes)


def _second_positions(case: Case, axes: tuple[str, ...]) -> Iterator[str]:
    spots = np.column_stack([case.column("sites", axis) for axis in axes])
    known = defaultdict[int, set[tuple[float, ...]]](set)
    for row, (site, spot) in enumerate(zip(site_numbers(case).tolist(), map(tuple, spots.tolist()), strict=True)):
        if any(map(math.isnan, spot)):
            continue
        if known[site] and spot not in known[site]:
            yield (
                f"{case.where('sites', row)}: {case.column('sites', 'name')[row]} has another position in an earlier "
                "row. Rows with one name are one site; give each site its own name."
            )
        known[site].add(spot)


def _lanes_without_cost(case: Case) -> Iterator[str]:
    for table in ("lanes", "inbound"):
        terms = lane_terms(case, table)
        unpriced = np.isnan(terms["unit_cost"]) & np.isnan(terms["km"])
        if is_measured_in_minutes(case):
            unpriced &= np.isnan(terms["minutes"])
        unpriced &= np.min(lane_ends(case, table), axis=0) >= 0
        unpriced &= ~has_distance(case, *lane_points(case, table))
        for product in demand_of(case).products if unpriced.any() else ():
            what = f" for {product}" if product else ""
            for row in np.flatnonzero(unpriced & _may_carry(case, table, product)):
                start, end = (case.column(table, side)[row] for side in ("from", "to"))
                yield (
                    f"{case.where(table, row)}: the lane from {start} to {end} has no cost{what}. "
                    f"Give it a unit_cost or a km, or give both ends a position.{_on_minutes(case, table)}"
                )


def _may_carry(case: Case, table: str, product: str) -> Array:
    """Which rows price a product on a lane whose start handles it, and whose end wants or handles it."""
    rows = rows_for(case, table, product)
    if not product:
        return rows
    supply, lanes, demand = case["product_supply"], case[table], case["demand"]
    without = {*supply["from"]} - {*supply["from"][supply["product"] == product]}
    if table == "lanes":
        wanting = demand["place"][(demand["product"] == product) & (demand["demand"] > 0)]
        is_wanted = lanes["to"].isin(wanting.unique())
    else:
        is_wanted = ~lanes["to"].isin(without - {*case.column("sources", "name")})
    return rows & (is_wanted & ~lanes["from"].isin(without)).to_numpy()


def _on_minutes(case: Case, table: str) -> str:
    if np.isnan(case.column(table, "minutes")).all():
        return ""
    return " Minutes stand in for those only where every lane has minutes, and none a km or a unit_cost."


def _unplaced(case: Case) -> Iterator[str]:
    """Points whose distances are needed, and which neither a link nor a position tells."""
    points = points_of(case)
    linked = is_linked(case)
    needed = []
    places = np.arange(case.rows("places"))
    if not case.rows("lanes"):
        needed += [points.of_site, places[has_demand(case)]]
    if case.rows("sources") and not case.rows("inbound") and case.settings.inbound_freight != 0:
        needed += [points.of_site, points.of_source]
    if case.rows("mills") and case.settings.input_per_unit:
        needed += [points.of_site, points.nodes(case.column("mills", "place"))]
    wanted = np.unique(np.concatenate([places[:0], *needed]))
    lacking = wanted[~points.is_placed[wanted] & ~linked[wanted]]
    lanes = "inbound" if case.rows("lanes") else "lanes"
    if len(lacking) and not (points.is_placed.any() or linked.any()):
        yield (
            "places has no column lat, lon, so there are no distances. "
            f"Add them, or x and y, or a table of {lanes} with a unit_cost, km or minutes for each."
        )
        return
    for point in lacking:
        if point < len(places):
            where = case.where("places", point)
        elif point in points.of_site:
            where = case.where("sites", int((points.of_site[site_numbers(case)] == point).argmax()))
        else:
            where = case.where("sources", int((points.of_source == point).argmax()))
        columns = "lat, lon" if points.surface == "globe" else "x, y"
        like = "" if point < len(places) else ", and is not named like a place that has"
        yield f"{where}, column {columns}: {points.names[point]} has no position{like}. Fill it in."
