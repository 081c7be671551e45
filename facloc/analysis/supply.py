"""Who supplies whom, and along which links."""

import math
from collections import defaultdict
from itertools import pairwise

import pandas as pd

from facloc.analysis.study import Study
from facloc.case.points import points_of
from facloc.model.arrays import Floats
from facloc.model.roads.road_distances import RoadDistances
from facloc.model.roads.routes import stretches

Load = tuple[str, str, float, bool, Floats]  # a row of `link_loads`


def zones(study: Study) -> pd.DataFrame:
    """By site: places served, demand met, capacity, share used, and longest haul in km and minutes; largest first."""
    trips = study.deliveries[["site", "place", "amount", "km", "minutes"]]
    trips = trips.sort_values("amount", ascending=False, kind="stable")
    served = trips.groupby("site")
    places = trips["place"].to_numpy(object)
    sites = sorted({*study.plants["site"], *study.deliveries["site"]})
    table = pd.DataFrame(
        {
            "places": pd.Series({site: ", ".join(places[rows]) for site, rows in served.indices.items()}, dtype="str"),
            "place_count": served.size(),
            "demand": served["amount"].sum(),
            "capacity": study.plants.groupby("site")["capacity"].sum(),
            "longest_km": served["km"].max().reindex(sites, fill_value=0.0),
            "longest_minutes": served["minutes"].max().reindex(sites, fill_value=0.0),
        }
    ).fillna({"places": "", "place_count": 0, "demand": 0.0})
    table["capacity"] = table["capacity"].replace(math.inf, math.nan)  # as for a source that delivers
    table = table.astype({"place_count": int}).assign(used=table["demand"] / table["capacity"])
    return table.reset_index(names="site").sort_values("demand", ascending=False, kind="stable", ignore_index=True)


def main_suppliers(study: Study) -> pd.Series:
    """By place, the site that delivers most to it."""
    return study.deliveries.sort_values("amount", kind="stable").groupby("place")["site"].last()


def split_places(study: Study) -> list[str]:
    """The places that more than one site supplies."""
    places = study.deliveries["place"]
    return list(places[places.duplicated()].unique())


def link_loads(study: Study, trips: pd.DataFrame | None = None) -> pd.DataFrame:
    """from, to, amount, sea and a `path` of spots, for each link that carries these trips, or else the deliveries.

    On roads, a link is a crossing or a stretch of road. A trip that follows no links, because there are none or it has
    terms of its own, counts as one.
    """
    trips, distances = study.deliveries if trips is None else trips, study.distances
    if isinstance(distances, RoadDistances):
        rows = _over_links(study, trips[trips["direct"]]) + _over_roads(distances, trips[~trips["direct"]])
    else:
        rows = _over_links(study, trips)
    kinds = {"from": "str", "to": "str", "amount": float, "sea": bool, "path": object}
    return pd.DataFrame(rows, columns=list(kinds)).astype(kinds)


def _over_links(study: Study, trips: pd.DataFrame) -> list[Load]:
    starts, ends = trips["start"].to_numpy(), trips["end"].to_numpy()
    loads: dict[tuple[int, int], float] = defaultdict(float)
    paths = study.distances.stops(starts, ends)
    for start, end, stops, amount, direct in zip(starts, ends, paths, trips["amount"], trips["direct"], strict=True):
        for leg in pairwise([start, end] if direct and start != end else stops):
            loads[leg] += amount
    links, points = study.distances.links, points_of(study.case)
    at_sea = set(zip(links["a"][links["sea"]], links["b"][links["sea"]], strict=True))
    return [
        (points.names[a], points.names[b], amount, (min(a, b), max(a, b)) in at_sea, points.spots[[a, b]])
        for (a, b), amount in loads.items()
    ]


def _over_roads(distances: RoadDistances, trips: pd.DataFrame) -> list[Load]:
    """Each stretch is named for the trips that it carries."""
    names = points_of(distances.case).names
    rows: list[Load] = []
    for stretch in stretches(distances, *(trips[column].to_numpy() for column in ("start", "end", "amount"))):
        served = names[stretch.end] if stretch.ends == 1 else f"{stretch.ends:,} places"
        rows.append((names[stretch.start], served, stretch.amount, stretch.by_sea, stretch.path))
    return rows
