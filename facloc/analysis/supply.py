"""Who supplies whom, and along which links."""

from collections import defaultdict
from itertools import pairwise

import pandas as pd

from facloc.analysis.study import Study
from facloc.model.build import place_numbers


def zones(study: Study) -> pd.DataFrame:
    """By site: places served, demand met, capacity, share used and longest haul; largest first."""
    served = study.deliveries.sort_values("amount", ascending=False, kind="stable").groupby("site")
    table = pd.DataFrame(
        {
            "places": served["place"].agg(", ".join),
            "place_count": served.size(),
            "demand": served["amount"].sum(),
            "capacity": study.plants.groupby("site")["capacity"].sum(),
            "longest_km": served["km"].max(),
        }
    ).fillna({"places": "", "place_count": 0, "demand": 0.0, "longest_km": 0.0})
    table = table.astype({"place_count": int}).assign(used=table["demand"] / table["capacity"])
    return table.reset_index(names="site").sort_values("demand", ascending=False, kind="stable", ignore_index=True)


def split_places(study: Study) -> list[str]:
    """The places that more than one site supplies."""
    places = study.deliveries["place"]
    return list(places[places.duplicated()].unique())


def link_loads(study: Study) -> pd.DataFrame:
    """from, to, amount and sea, for each link that carries anything.

    A delivery that does not follow the links, because there are none or its route has a length
    of its own, counts as a link of its own.
    """
    trips, distances = study.deliveries, study.distances
    starts, ends = (place_numbers(study.case, trips[end]) for end in ("site", "place"))
    loads: dict[tuple[int, int], float] = defaultdict(float)
    paths = distances.stops(starts, ends)
    for start, end, stops, amount, direct in zip(starts, ends, paths, trips["amount"], trips["direct"], strict=True):
        for leg in pairwise([start, end] if direct and start != end else stops):
            loads[leg] += amount
    ferries = distances.links[distances.links["sea"]]
    at_sea = set(zip(ferries["a"], ferries["b"], strict=True))
    names = study.case["places"]["name"].tolist()
    rows = [(names[a], names[b], amount, (min(a, b), max(a, b)) in at_sea) for (a, b), amount in loads.items()]
    return pd.DataFrame(rows, columns=["from", "to", "amount", "sea"]).astype({"amount": float, "sea": bool})
