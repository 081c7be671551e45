"""Which of a scenario's choices can change anything in a case, and which matter most."""

from functools import lru_cache

import numpy as np

from facloc.analysis.study import NO_LIMIT
from facloc.case.case import Case
from facloc.case.sites import sites_of
from facloc.model.fitting import hauls_input, lanes_without_distance
from facloc.model.scenario import CHOICES


def _has_limit(case: Case) -> np.ndarray:
    sites = sites_of(case)
    return (sites.size != "") & (sites.capacity < NO_LIMIT * case.column("places", "demand").sum())


def output_items(case: Case) -> list[str]:
    """The cost items that could follow output: only plants with a capacity pay them."""
    items = sites_of(case).item_costs.items()
    own = [item for item, cost in items if cost.any() and _has_limit(case)[cost > 0].all()]
    return own + ["input_haul"] * (hauls_input(case) and bool(_has_limit(case).any()))


def has_own_prices(case: Case) -> bool:
    """Whether some transport has a cost that the rate per kilometre does not move."""
    priced = any(np.isfinite(case.column(table, "unit_cost")).any() for table in ("lanes", "inbound", "routes"))
    return priced or bool(case.rows("sources") and case.settings.inbound_freight)


def _uses_the_rate(case: Case) -> bool:
    def unpriced(table: str) -> bool:
        return not case.rows(table) or bool(np.isnan(case.column(table, "unit_cost")).any())

    inbound = bool(case.rows("sources")) and case.settings.inbound_freight is None and unpriced("inbound")
    return unpriced("lanes") or inbound or hauls_input(case)


@lru_cache(maxsize=16)
def has_money(case: Case) -> bool:
    """Whether it gives any cost. If not, what is made least is the amount carried times the distance."""
    settings, sites = case.settings, sites_of(case)
    costs = [*sites.item_costs.values(), sites.unit_cost, sites.closing_cost, case.column("sources", "unit_cost")]
    costs += [case.column(table, "fixed_cost") for table in ("lanes", "inbound", "routes", "sources")]
    return (
        bool(settings.currency or case.rows("plant_types") or (case.column("links", "mode") == "sea").any())
        or (settings.freight, settings.inbound_freight) != (1, None)
        or has_own_prices(case)
        or any(cost.any() for cost in costs)
    )


@lru_cache(maxsize=16)
def applicable(case: Case) -> frozenset[str]:
    """The fields that can."""
    sites = sites_of(case)
    most, staying = np.maximum(sites.max_count, sites.existing), sites.existing * ~sites.may_close
    choice, by_sea = bool((most > staying).any()), bool((case.column("links", "mode") == "sea").any())
    site_choice = bool((most.any(axis=1) & ~staying.any(axis=1)).any())
    limits = [case.column(table, "capacity") for table in ("sources", "lanes", "inbound", "routes")]
    limited, measured = bool(_has_limit(case).any()), not len(lanes_without_distance(case))
    holds = {
        "freight": _uses_the_rate(case) and has_money(case),
        "lost_sale": has_money(case),
        "freight_change": has_own_prices(case),
        "max_plants": choice and most.sum(axis=1).max() > 1,
        "withdraw": choice and len(sites.sizes) > 1,
        "existing": choice and not case.rows("sites"),  # that table says what stands
        "as_today": choice and bool(sites.existing.any()),
        "single_source": limited or any(np.isfinite(limit).any() for limit in limits),
        "max_use": limited,
        "follows_output": bool(output_items(case)),
        "plant_cost": any(cost.any() for cost in sites.item_costs.values()),
        "close_link": case.rows("links") > 0,
    }
    holds |= dict.fromkeys(("max_sites", "min_sites", "open", "close"), site_choice)
    holds |= dict.fromkeys(("max_km", "reach", "cover"), measured) | dict.fromkeys(("sea", "sea_route"), by_sea)
    return frozenset(field for field in CHOICES if holds.get(field, True))


def plants_are_free(case: Case) -> bool:
    """Whether nothing but a limit holds their number down."""
    return "plant_cost" not in applicable(case) and "max_sites" in applicable(case)


def leading(case: Case) -> list[str]:
    """The few to show first: the market where plant types are sized to it, and otherwise sites and service."""
    sizes_plants = "plant_cost" in applicable(case) and not case.rows("sites")
    transport = "freight_change" if has_own_prices(case) else "freight"
    fields = ("capture", transport, "sea") if sizes_plants else ("max_sites", "as_today", "reach", "cover", transport)
    return [field for field in fields if field in applicable(case)]
