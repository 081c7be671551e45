"""The cost model: from a case and a scenario to the arrays of a problem."""

import numpy as np
import pandas as pd

from facloc.case.case import Case
from facloc.case.schema import COST_PREFIX
from facloc.errors import InputError
from facloc.model.fitting import fitted, site_and_size, site_names
from facloc.model.instance import Instance
from facloc.model.network import Network, build_network
from facloc.model.problem import Bools, Floats, Ints, Problem, Roads
from facloc.model.rules import with_rules
from facloc.model.scenario import Scenario, settled

FREIGHT, INPUT_HAUL, ROUTES = "freight", "input_haul", "routes"


def build(case: Case, scenario: Scenario) -> Instance:
    """The problem that the scenario poses. Raises `InputError` if it names what the case lacks."""
    scenario = fitted(settled(scenario, case.settings), case)
    assert scenario.freight is not None
    places, types = case["places"], case["plant_types"]
    network = build_network(case, scenario)
    per_km = scenario.freight * case.settings.days_per_year
    demand = places["demand"].to_numpy() * scenario.capture * _factors(places["name"], scenario.demand)
    if not demand.any():
        raise InputError("demand: these changes leave no place with any demand.")

    sites, served = site_names(case).index.to_numpy(), np.flatnonzero(demand > 0)
    pairs = np.ix_(sites, served)
    standing = _standing(case, scenario)
    least, most = _plant_limits(case, demand, standing, ~types["name"].isin(scenario.withdraw).to_numpy())
    mill_km = mill_cost_km(case, network)
    most[~np.isfinite(mill_km)] = 0
    items = _item_costs(case, _factors(types["name"], scenario.plant_cost), per_km * np.nan_to_num(mill_km, posinf=0))
    km, cost_km = (_with_routes(case, "km", table)[pairs] for table in (network.km, network.cost_km))
    allowed = np.isfinite(km) if scenario.max_km is None else km <= scenario.max_km * (1 + 1e-12)
    on_roads = network.previous is not None and case["routes"].empty and scenario.max_km is None

    problem = Problem(
        demand=demand[served],
        capacity=np.tile(types["capacity"].to_numpy(), (len(sites), 1)),
        plant_cost=np.sum(list(items.values()), axis=0)[sites],
        least=least[sites],
        most=most[sites],
        must_open=np.zeros(len(sites), np.bool_),
        unit_cost=np.multiply(cost_km, per_km, out=np.full(km.shape, np.inf), where=allowed),
        route_capacity=_with_routes(case, "capacity", np.broadcast_to(np.inf, network.km.shape))[pairs],
        route_cost=_with_routes(case, "fixed_cost", np.broadcast_to(0.0, network.km.shape))[pairs],
        roads=_roads(network, per_km, sites, served) if on_roads else None,
    )
    instance = Instance(
        problem,
        sites=tuple(places["name"].iloc[sites]),
        places=tuple(places["name"].iloc[served]),
        types=tuple(types["name"]),
        item_costs={item: cost[sites] for item, cost in items.items()},
        km=km,
        standing=standing[sites],
    )
    return with_rules(instance, scenario)


def _factors(names: pd.Series, percentages: tuple[tuple[str, float], ...]) -> Floats:
    changes = dict(percentages)
    return 1 + np.array([changes.get(name, 0) for name in names]) / 100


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


def _item_costs(case: Case, type_factor: Floats, haul_per_unit: Floats) -> dict[str, Floats]:
    types, factor = case["plant_types"], case["places"]["cost_factor"]
    items = {}
    for item in case.cost_items:
        # A user's `cost_freight` column must not be mistaken for the freight that the plan decides.
        name = COST_PREFIX + item if item in (FREIGHT, INPUT_HAUL, ROUTES) else item
        items[name] = np.outer(factor, types[COST_PREFIX + item] * type_factor)
    if hauls_input(case):
        items[INPUT_HAUL] = np.outer(haul_per_unit, case.settings.input_per_unit * types["capacity"])
    return items


def _standing(case: Case, scenario: Scenario) -> Ints:
    """The plants that already exist, by place and type. Where the scenario gives more than the case, those."""
    places, kinds = (pd.Index(case[table]["name"]) for table in ("places", "plant_types"))
    counts = np.zeros((len(places), len(kinds)), np.int64)
    for place, kind, count in case["existing"].to_numpy():
        counts[places.get_loc(place), kinds.get_loc(kind)] += count
    parts = site_and_size(case) if scenario.existing else {}
    for name, count in scenario.existing:
        cell = places.get_loc(parts[name][0]), kinds.get_loc(parts[name][1])
        counts[cell] = max(counts[cell], count)
    return counts


def _plant_limits(case: Case, demand: Floats, standing: Ints, on_offer: Bools) -> tuple[Ints, Ints]:
    """Existing plants count towards a metro's forced plants and towards `max_per_site`."""
    places, types = case["places"], case["plant_types"]
    largest = int((types["capacity"] * on_offer).argmax())
    forced = np.zeros_like(standing)
    # 0.1 × 480 ÷ 16 is a hair over 3 in floating point, and must not force a fourth plant.
    needed = np.ceil(demand / types["capacity"].iloc[largest] * (1 - 1e-12))
    forced[:, largest] = needed * places["metro"] * on_offer[largest]
    options = np.outer(places["candidate"], types["max_per_site"] * on_offer)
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
