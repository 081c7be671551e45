"""The cost model: from a case and a scenario to the arrays of a problem."""

import numpy as np
import pandas as pd

from facloc.case.case import Case
from facloc.case.schema import COST_PREFIX
from facloc.model.instance import Instance
from facloc.model.network import Network, build_network
from facloc.model.problem import Floats, Ints, Problem, Roads
from facloc.model.scenario import Scenario, settled

FREIGHT, INPUT_HAUL, ROUTES = "freight", "input_haul", "routes"


def build(case: Case, scenario: Scenario) -> Instance:
    """The problem that the scenario poses. Its sites and places depend on the case alone."""
    scenario = settled(scenario, case.settings)
    assert scenario.freight is not None and scenario.sea is not None
    places, types = case["places"], case["plant_types"]
    network = build_network(case, scenario.sea)
    per_km = scenario.freight * case.settings.days_per_year
    demand = places["demand"].to_numpy() * scenario.capture

    sites = np.flatnonzero(places["candidate"] | places["metro"] | places["name"].isin(case["existing"]["place"]))
    served = np.flatnonzero(demand > 0)
    pairs = np.ix_(sites, served)
    least, most = _plant_limits(case, demand)
    mill_km = mill_cost_km(case, network)
    most[~np.isfinite(mill_km)] = 0
    items = _item_costs(case, per_km * np.nan_to_num(mill_km, posinf=0))
    cost_km = _with_routes(case, "km", network.cost_km)[pairs]
    unit_cost = np.multiply(cost_km, per_km, out=np.full(cost_km.shape, np.inf), where=np.isfinite(cost_km))
    on_roads = network.previous is not None and case["routes"].empty

    problem = Problem(
        demand=demand[served],
        capacity=np.tile(types["capacity"].to_numpy(), (len(sites), 1)),
        plant_cost=np.sum(list(items.values()), axis=0)[sites],
        least=least[sites],
        most=most[sites],
        must_open=np.zeros(len(sites), np.bool_),
        unit_cost=unit_cost,
        route_capacity=_with_routes(case, "capacity", np.broadcast_to(np.inf, network.km.shape))[pairs],
        route_cost=_with_routes(case, "fixed_cost", np.broadcast_to(0.0, network.km.shape))[pairs],
        roads=_roads(network, per_km, sites, served) if on_roads else None,
    )
    return Instance(
        problem,
        sites=tuple(places["name"].iloc[sites]),
        places=tuple(places["name"].iloc[served]),
        types=tuple(types["name"]),
        item_costs={item: cost[sites] for item, cost in items.items()},
        km=_with_routes(case, "km", network.km)[pairs],
    )


def place_numbers(case: Case, names: pd.Series) -> Ints:
    """The rows of the places table that these names stand for."""
    return pd.Index(case["places"]["name"]).get_indexer(pd.Index(names)).astype(np.int64)


def hauls_input(case: Case) -> bool:
    """Whether plants pay to bring their input from a mill."""
    return case.settings.input_per_unit > 0 and not case["mills"].empty


def mill_cost_km(case: Case, network: Network) -> Floats:
    """From each place to its nearest mill; zero if nothing is hauled."""
    if not hauls_input(case):
        return np.zeros(len(network.km))
    nearest: Floats = network.cost_km[place_numbers(case, case["mills"]["place"])].min(axis=0)
    return nearest


def _item_costs(case: Case, haul_per_unit: Floats) -> dict[str, Floats]:
    types, factor = case["plant_types"], case["places"]["cost_factor"]
    items = {}
    for item in case.cost_items:
        # A user's `cost_freight` column must not be mistaken for the freight that the plan decides.
        name = COST_PREFIX + item if item in (FREIGHT, INPUT_HAUL, ROUTES) else item
        items[name] = np.outer(factor, types[COST_PREFIX + item])
    if hauls_input(case):
        items[INPUT_HAUL] = np.outer(haul_per_unit, case.settings.input_per_unit * types["capacity"])
    return items


def existing_counts(case: Case) -> Ints:
    """The plants that already stand, by place and type."""
    existing = case["existing"]
    counts = np.zeros((len(case["places"]), len(case["plant_types"])), np.int64)
    kinds = pd.Index(case["plant_types"]["name"]).get_indexer(pd.Index(existing["type"]))
    np.add.at(counts, (place_numbers(case, existing["place"]), kinds), existing["count"])
    return counts


def _plant_limits(case: Case, demand: Floats) -> tuple[Ints, Ints]:
    """Existing plants count towards a metro's forced plants and towards `max_per_site`."""
    places, types = case["places"], case["plant_types"]
    standing = existing_counts(case)
    largest = int(types["capacity"].argmax())
    forced = np.zeros_like(standing)
    # 0.1 × 480 ÷ 16 is a hair over 3 in floating point, and must not force a fourth plant.
    needed = np.ceil(demand / types["capacity"].iloc[largest] * (1 - 1e-12))
    forced[:, largest] = needed * places["metro"]
    options = np.outer(places["candidate"], types["max_per_site"])
    return np.maximum(forced, standing), np.maximum(forced + options, standing)


def _with_routes(case: Case, column: str, default: Floats) -> Floats:
    routes = case["routes"].dropna(subset=column)
    if routes.empty:
        return default
    table = default.copy()
    table[place_numbers(case, routes["from"]), place_numbers(case, routes["to"])] = routes[column]
    return table


def _roads(network: Network, per_km: float, sites: Ints, served: Ints) -> Roads:
    a, b, cost_km = (network.links[column].to_numpy() for column in ("a", "b", "cost_km"))
    return Roads(len(network.km), np.r_[a, b], np.r_[b, a], np.tile(cost_km * per_km, 2), sites, served)
