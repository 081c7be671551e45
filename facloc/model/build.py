"""The cost model: from a case and a scenario to the arrays of a problem."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from facloc.case.case import Case
from facloc.case.schema import COST_PREFIX
from facloc.errors import InputError
from facloc.model.arcs import ArcList, ComputedArcs
from facloc.model.arrays import Bools, Floats, Ints, blocks
from facloc.model.distances import Distances, distances_of
from facloc.model.fitting import fitted, site_and_size, site_rows
from facloc.model.instance import Instance
from facloc.model.problem import Problem, Roads
from facloc.model.rules import with_rules
from facloc.model.scenario import Scenario, settled

FREIGHT, INPUT_HAUL, ROUTES = "freight", "input_haul", "routes"
# Nothing holds a number for each site and place, but a search looks at them all a few times.
MOST_PAIRS, MOST_LINKED_PAIRS = 1_000_000_000, 400_000_000


def build(case: Case, scenario: Scenario) -> Instance:
    """The problem that the scenario poses. Raises `InputError` if it names what the case lacks, or is too large."""
    scenario = fitted(settled(scenario, case.settings), case)
    assert scenario.freight is not None
    names, kinds = case.column("places", "name"), case.column("plant_types", "name")
    demand = case.column("places", "demand") * scenario.capture * _factors(names, scenario.demand)
    if not demand.any():
        raise InputError("demand: these changes leave no place with any demand.")
    sites, served = site_rows(case), np.flatnonzero(demand > 0)
    refuse_too_large(case)

    distances, per_km = distances_of(case, scenario), scenario.freight * case.settings.days_per_year
    standing = _standing(case, scenario)
    least, most = _plant_limits(case, demand, standing, np.array([kind not in scenario.withdraw for kind in kinds]))
    mill_km = mill_cost_km(case, distances)
    most[~np.isfinite(mill_km)] = 0
    items = _item_costs(case, _factors(kinds, scenario.plant_cost), per_km * np.where(mill_km < np.inf, mill_km, 0))
    max_km, routes = np.inf if scenario.max_km is None else scenario.max_km, _routes(case, sites, served)
    on_roads = case.rows("links") and not len(routes) and scenario.max_km is None

    problem = Problem(
        demand=demand[served],
        capacity=np.tile(case.column("plant_types", "capacity"), (len(sites), 1)),
        plant_cost=np.sum(list(items.values()), axis=0)[sites],
        unit_cost=np.zeros((len(sites), len(kinds))),
        least=least[sites],
        most=most[sites],
        standing=standing[sites],
        closing_cost=np.zeros((len(sites), len(kinds))),
        must_open=np.zeros(len(sites), np.bool_),
        arcs=ComputedArcs(distances, sites, served, per_km, max_km, routes),
        roads=_roads(distances, len(names), per_km, sites, served) if on_roads else None,
    )
    item_costs = {item: cost[sites] for item, cost in items.items()}
    return with_rules(Instance(problem, tuple(names[sites]), tuple(names[served]), tuple(kinds), item_costs), scenario)


def refuse_too_large(case: Case) -> None:
    """Raise `InputError` for a case with more candidates than can be weighed against its places."""
    places, links, sites = case.rows("places"), case.rows("links"), len(site_rows(case))
    if sites > (most := (MOST_LINKED_PAIRS if links else MOST_PAIRS) // (places + links)):
        raise InputError(
            f"A case with {places:,} places{f' and {links:,} links' if links else ''} may have at most {most:,} "
            f"candidate sites, and this one has {sites:,}. Put “no” in the candidate column of the others."
        )


def _factors(names: Sequence[str], percentages: tuple[tuple[str, float], ...]) -> Floats:
    changes = dict(percentages)
    return 1 + np.array([changes.get(name, 0) for name in names]) / 100 if changes else np.ones(len(names))


def place_numbers(case: Case, names: pd.Series) -> Ints:
    """The rows of the places table that these names stand for."""
    return pd.Index(case["places"]["name"]).get_indexer(pd.Index(names)).astype(np.int64)


def hauls_input(case: Case) -> bool:
    """Whether plants pay to bring their input from a mill."""
    return case.settings.input_per_unit > 0 and case.rows("mills") > 0


def mill_cost_km(case: Case, distances: Distances) -> Floats:
    """From each place to its nearest mill; zero if nothing is hauled."""
    places = np.arange(case.rows("places"))
    if not hauls_input(case):
        return np.zeros(len(places))
    mills, nearest = np.unique(place_numbers(case, case["mills"]["place"])), np.full(len(places), np.inf)
    for rows in blocks(len(mills), len(places)):
        nearest = np.minimum(nearest, distances.table(mills[rows], places).cost_km.min(axis=0))
    return nearest


def _item_costs(case: Case, type_factor: Floats, haul_per_unit: Floats) -> dict[str, Floats]:
    items, factor = {}, case.column("places", "cost_factor")
    for item in case.cost_items:
        # A user's `cost_freight` column must not be mistaken for the freight that the plan decides.
        name = COST_PREFIX + item if item in (FREIGHT, INPUT_HAUL, ROUTES) else item
        items[name] = np.outer(factor, case.column("plant_types", COST_PREFIX + item) * type_factor)
    if hauls_input(case):
        items[INPUT_HAUL] = np.outer(
            haul_per_unit, case.settings.input_per_unit * case.column("plant_types", "capacity")
        )
    return items


def _standing(case: Case, scenario: Scenario) -> Ints:
    """The plants that already exist, by place and type. Where the scenario gives more than the case, those."""
    counts = np.zeros((case.rows("places"), case.rows("plant_types")), np.int64)
    if not (case.rows("existing") or scenario.existing):
        return counts
    places, kinds = (pd.Index(case[table]["name"]) for table in ("places", "plant_types"))
    for place, kind, count in case["existing"].to_numpy():
        counts[places.get_loc(place), kinds.get_loc(kind)] += count
    parts = site_and_size(case) if scenario.existing else {}
    for name, count in scenario.existing:
        cell = places.get_loc(parts[name][0]), kinds.get_loc(parts[name][1])
        counts[cell] = max(counts[cell], count)
    return counts


def _plant_limits(case: Case, demand: Floats, standing: Ints, on_offer: Bools) -> tuple[Ints, Ints]:
    """Existing plants count towards a metro's forced plants and towards `max_per_site`."""
    capacity = case.column("plant_types", "capacity")
    largest = int((capacity * on_offer).argmax())
    forced = np.zeros_like(standing)
    # 0.1 × 480 ÷ 16 is a hair over 3 in floating point, and must not force a fourth plant.
    needed = np.ceil(demand / capacity[largest] * (1 - 1e-12))
    forced[:, largest] = needed * case.column("places", "metro") * on_offer[largest]
    options = np.outer(case.column("places", "candidate"), case.column("plant_types", "max_per_site") * on_offer)
    return np.maximum(forced, standing), np.maximum(forced + options, standing)


def _routes(case: Case, sites: Ints, served: Ints) -> ArcList:
    """Those from a site to a place with demand; the others can carry nothing."""
    if not case.rows("routes"):
        return ArcList.of((len(sites), len(served)), [], [])
    routes = case["routes"]
    start, end = (place_numbers(case, routes[side]) for side in ("from", "to"))
    order = np.lexsort((end, start))
    terms = {term: routes[term].to_numpy()[order] for term in ("km", "capacity", "fixed_cost")}
    everywhere = ArcList.of((case.rows("places"),) * 2, start[order], end[order], cost=np.nan, **terms)
    return everywhere.leaving(sites).reaching(served)


def _roads(distances: Distances, points: int, per_km: float, sites: Ints, served: Ints) -> Roads:
    a, b, cost_km = (distances.links[column].to_numpy() for column in ("a", "b", "cost_km"))
    return Roads(points, np.r_[a, b], np.r_[b, a], np.tile(cost_km * per_km, 2), sites, served)
