"""The cheapest way between every two places of a case."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from facloc.case.case import Case
from facloc.case.globe import distance_km
from facloc.model.fitting import fitted, link_names
from facloc.model.problem import Floats, Ints
from facloc.model.scenario import Scenario, settled


@dataclass(frozen=True, eq=False)
class Network:
    """Square tables over all places; infinite where no path joins two of them."""

    km: Floats
    cost_km: Floats
    sea_cost_km: Floats  # the part of `cost_km` that is at sea
    links: pd.DataFrame  # a, b (places, a < b), km, cost_km, sea; the cheapest between each pair
    previous: Ints | None  # the stop before the last; None where goods go straight

    def path(self, start: int, end: int) -> list[int]:
        """The places that goods pass, both ends included."""
        stops = [end]
        while self.previous is not None and self.previous[start, stops[-1]] not in (start, -1):
            stops.append(int(self.previous[start, stops[-1]]))
        return [start, *reversed(stops)] if start != end else stops


def great_circle_km(lat: Floats, lon: Floats) -> Floats:
    """The distance between every two points."""
    return distance_km(lat[:, None], lon[:, None], lat, lon)


def build_network(case: Case, scenario: Scenario) -> Network:
    """Paths over the links that the scenario leaves open, at its prices for the sea."""
    scenario = fitted(settled(scenario, case.settings), case)
    return _network(case, scenario.sea, scenario.sea_route, scenario.close_link)


@lru_cache(maxsize=3)
def _network(case: Case, sea: float, own_rates: tuple[tuple[str, float], ...], closed: tuple[str, ...]) -> Network:
    places = case["places"]
    links = _cheapest_links(case, link_names(case).map(dict(own_rates)).astype(float).fillna(sea), closed)
    if case["links"].empty:
        km = great_circle_km(places["lat"].to_numpy(), places["lon"].to_numpy())
        km *= case.settings.detour_factor
        return Network(km, km, np.zeros(km.shape), links, None)
    shape = (len(places), len(places))
    graph = csr_array((links["cost_km"], (links["a"], links["b"])), shape=shape)
    cost_km, previous = dijkstra(graph, directed=False, return_predecessors=True)
    previous = np.maximum(previous, -1)
    km = _sum_along_paths(links, links["km"], previous)
    at_sea = _sum_along_paths(links, links["cost_km"] * links["sea"], previous)
    return Network(np.where(np.isfinite(cost_km), km, np.inf), cost_km, at_sea, links, previous)


def _cheapest_links(case: Case, sea: pd.Series, closed: tuple[str, ...]) -> pd.DataFrame:
    index, given = pd.Index(case["places"]["name"]), case["links"]
    ends = np.sort([index.get_indexer(pd.Index(given[end])) for end in ("from", "to")], axis=0)
    links = pd.DataFrame({"a": ends[0], "b": ends[1], "km": given["km"], "sea": given["mode"] == "sea"})
    links["cost_km"] = links["km"] * np.where(links["sea"], sea, 1)
    links = links[(links["a"] != links["b"]) & ~link_names(case).isin(closed)].sort_values(
        ["cost_km", "km"], kind="stable"
    )
    return links.drop_duplicates(["a", "b"]).reset_index(drop=True)


def _sum_along_paths(links: pd.DataFrame, values: pd.Series, previous: Ints) -> Floats:
    """Adds up a value of the links over every path, doubling the stretch covered in each pass."""
    stops = np.arange(len(previous))
    starts = stops[:, None]
    on_link = np.zeros(previous.shape)
    on_link[links["a"], links["b"]] = on_link[links["b"], links["a"]] = values
    back = np.where(previous < 0, starts, previous)
    total: Floats = np.where(previous < 0, 0, on_link[back, stops])
    while (back != starts).any():
        total, back = total + total[starts, back], back[starts, back]
    return total
