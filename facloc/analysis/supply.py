"""Who supplies whom, and along which links."""

import math
from collections import defaultdict
from itertools import pairwise

import pandas as pd

from facloc.analysis.study import Study
from facloc.case.points import points_of


def zones(study: Study) -> pd.DataFrame:
    """By site: places served, demand met, capacity, share used and the longest haul in km and in minutes; largest first."""
    served = study.deliveries.sort_values("amount", ascending=False, kind="stable").groupby("site")
    sites = sorted({*study.plants["site"], *study.deliveries["site"]})
    table = pd.DataFrame(
        {
            "places": served["place"].agg(", ".join),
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

    A trip that does not follow the links, because there are none or it has terms of its own, counts as a link.
    """
    trips, distances = study.deliveries if trips is None else trips, study.distances
    starts, ends = trips["start"].to_numpy(), trips["end"].to_numpy()
    loads: dict[tuple[int, int], float] = defaultdict(float)
    paths = distances.stops(starts, ends)
    for start, end, stops, amount, direct in zip(starts, ends, paths, trips["amount"], trips["direct"], strict=True):
        for leg in pairwise([start, end] if direct and start != end else stops):
            loads[leg] += amount
    spots = points_of(study.case).spots
    ferries = distances.links[distances.links["sea"]]
    at_sea, names = set(zip(ferries["a"], ferries["b"], strict=True)), points_of(study.case).names
    rows = [
        (names[a], names[b], amount, (min(a, b), max(a, b)) in at_sea, a, b, spots[[a, b]])
        for (a, b), amount in loads.items()
    ]
    kinds = {"from": "str", "to": "str", "amount": float, "sea": bool, "start": int, "end": int, "path": object}
    return pd.DataFrame(rows, columns=list(kinds)).astype(kinds)
