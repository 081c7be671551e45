"""The sentences and headline numbers for one plan, shared by pages, exports and the command line."""

import math
from typing import NamedTuple

import pandas as pd

from facloc.analysis import costs, supply
from facloc.analysis.study import Study
from facloc.figures.formats import Units, counted, joined, number, percent, short
from facloc.model.result import Result
from facloc.model.scenario import settled

MOST_LISTED = 8


class Figure(NamedTuple):
    """A headline number."""

    label: str
    value: str
    note: str


def headline(study: Study) -> str:
    """What to build and what it costs."""
    facts, units = study.result.indicators, Units(study.case.settings)
    capture = settled(study.scenario, study.case.settings).capture
    share = "all demand" if capture == 1 else f"{percent(capture or 0, 4)} of demand"
    return (
        f"{counted(facts['plants'], 'plant')} at {counted(facts['sites'], 'site')} "
        f"{'meets' if facts['plants'] == 1 else 'meet'} {share} for {units.annual(study.cost)}"
    )


def quality(result: Result) -> str:
    """How close to the best possible the plan is known to be. The gap is rounded up, never down."""
    if result.status == "optimal":
        return "This plan is proven optimal: no plan is cheaper."
    gap = result.gap or 0.0
    step = 10.0 ** (math.floor(math.log10(gap)) - 1)
    return f"No plan can be more than {percent(math.ceil(gap / step - 1e-9) * step)} cheaper."


def mix(study: Study) -> str:
    """93 large, 2 medium and 2 small."""
    sizes = zip(study.instance.types, study.plan.counts.sum(axis=0), study.instance.problem.capacity[0], strict=True)
    return joined(f"{count:,} {name}" for name, count, _ in sorted(sizes, key=lambda size: -size[2]) if count)


def key_figures(study: Study) -> list[Figure]:
    """The five numbers that describe a plan."""
    facts, units = study.result.indicators, Units(study.case.settings)
    used = Figure("Capacity used", percent(facts["capacity_used"], 3), f"of {units.amount(facts['capacity'])}")
    return [
        Figure("Annual cost", short(study.cost), units.yearly),
        Figure(f"Cost per {units.unit}", short(study.cost_per_unit, 4), units.per_unit),
        Figure("Plants", f"{facts['plants']:,}", mix(study)),
        _average_haul(study) if study.is_uncapacitated else used,
        Figure("Freight share", percent(facts["freight_share"]), units.annual(study.result.costs["freight"])),
    ]


def _average_haul(study: Study) -> Figure:
    away = study.deliveries.query("site != place")
    haul = (away["km"] * away["amount"]).sum() / away["amount"].sum() if len(away) else 0
    return Figure("Average haul", f"{number(haul)} km", "for goods that travel")


def share_of_cost(study: Study, cost: float) -> str:
    """A cost as a percentage of the total."""
    return percent(cost / study.cost if study.cost else 0)


def cost_headline(study: Study) -> str:
    """How the cost divides between plants and logistics."""
    moving = costs.logistics(study)["cost"].sum()
    return (
        f"Of {Units(study.case.settings).annual(study.cost)}, plants take "
        f"{share_of_cost(study, study.cost - moving)} and logistics {share_of_cost(study, moving)}"
    )


def zone_headline(study: Study) -> str:
    """How local the supply is."""
    trips = study.deliveries
    local = trips.query("site == place")["amount"].sum() / trips["amount"].sum()
    if local >= 1 - 1e-9:
        return "Every place is supplied by its own plants"
    return (
        f"{percent(local)} of demand is made where it is sold, "
        f"and nothing travels more than {number(trips['km'].max())} km"
    )


def zone_figures(study: Study) -> list[Figure]:
    """Four numbers that describe the zones."""
    trips = study.deliveries
    longest, places = trips.loc[trips["km"].idxmax()], trips["place"].nunique()
    return [
        Figure("Zones", f"{trips['site'].nunique()}", f"for {counted(places, 'place')}"),
        Figure("Split places", f"{len(supply.split_places(study))}", "have several suppliers"),
        _average_haul(study),
        Figure("Longest haul", f"{number(trips['km'].max())} km", f"{longest['site']} to {longest['place']}"),
    ]


def plants_line(study: Study, kind: str, count: int, capacity: float) -> str:
    """2 × large: 32 tonnes a day."""
    return f"{count} × {kind}" + f": {Units(study.case.settings).amount(capacity)}" * (not study.is_uncapacitated)


def place_story(study: Study, place: str) -> dict[str, list[str]]:
    """Lines about one place's plants, suppliers and customers, under headings."""
    units, trips = Units(study.case.settings), costs.by_delivery(study).sort_values("amount", ascending=False)

    def lines(rows: pd.DataFrame, other_end: str) -> list[str]:
        listed, rest = (
            (rows, rows[:0]) if len(rows) <= MOST_LISTED else (rows[: MOST_LISTED - 1], rows[MOST_LISTED - 1 :])
        )
        return [
            f"{'Its own plants' if name == place else name}: {units.amount(amount)}"
            f"{f' over {number(km)} km' if km else ''}, at {units.unit_cost(per_unit)}"
            for name, amount, km, per_unit in listed[[other_end, "amount", "km", "per_unit"]].to_numpy()
        ] + [f"{len(rest):,} more: {units.amount(rest['amount'].sum())}"] * bool(len(rest))

    plants = study.plants[study.plants["site"] == place]
    built = [plants_line(study, kind, count, capacity) for _, kind, count, capacity, *_ in plants.to_numpy()]
    parts = {
        f"Plants in {place}": built or ["None"],
        "Supplied by": lines(trips[trips["place"] == place], "site"),
        "Supplies": lines(trips[(trips["site"] == place) & (trips["place"] != place)], "place"),
    }
    return {heading: texts for heading, texts in parts.items() if texts}
