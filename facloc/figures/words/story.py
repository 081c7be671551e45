"""The sentences and headline numbers for one plan, shared by pages, exports and the command line."""

import math
from typing import NamedTuple

import pandas as pd

from facloc.analysis import costs, service, supply
from facloc.analysis.comparison import NEAR_TIE
from facloc.analysis.study import Study
from facloc.analysis.today import changes, today
from facloc.case.sites import sites_of
from facloc.figures.words import distance_basis, placement
from facloc.figures.words.formats import Units, capitalised, counted, joined, length_in, percent, short, signed
from facloc.model.result import Result
from facloc.model.scenario import settled

MOST_LISTED, MOST_FIGURES = 8, 5
_OF_A_TRIP = ("amount", "km", "minutes", "per_unit")


class Figure(NamedTuple):
    """A headline number."""

    label: str
    value: str
    note: str


def network(study: Study) -> str:
    """5 warehouses, or 97 plants at 41 sites."""
    facts = study.result.indicators
    plants = Units.of(study).count(facts["plants"])
    return plants + f" at {counted(facts['sites'], 'site')}" * (facts["plants"] != facts["sites"])


def trip_length(study: Study, km: float, minutes: float) -> str:
    """120 km or 35 minutes, as service is measured; the other where only that is known, and otherwise nothing."""
    units = Units.of(study)
    if math.isfinite(minutes) and (units.service == service.MINUTES or not math.isfinite(km)):
        time = length_in(service.MINUTES, minutes)
        return f"roughly {time}" if units.is_rough and minutes > 0 else time
    return units.distance(km) if math.isfinite(km) else ""


def _demand_met(study: Study) -> str:
    met = (settled(study.scenario, study.case.settings).capture or 0) * (
        1 - study.unserved["amount"].sum() / study.demand
    )
    return "all demand" if met == 1 else f"{percent(max(met, 0), 3 if len(study.unserved) else 4)} of demand"


def headline(study: Study) -> str:
    """What to build and what it costs; where plants stand today, what it saves."""
    units, now, plants = Units.of(study), today(study), study.result.indicators["plants"]
    cost, met = units.annual(study.cost), _demand_met(study)
    if study.deliveries.empty:
        return f"No demand is served at all, which costs {cost}"
    if not plants:
        return f"With no {units.plant} at all, {met} is met for {cost}"
    if not units.has_money and service.is_known(study) and not study.instance.sources and (now is None or now.study):
        return _in_length(study, None if now is None or study.scenario.as_today else now.study)
    if now is None or study.scenario.as_today:
        return f"{'Today’s ' * (now is not None)}{network(study)} {'meets' if plants == 1 else 'meet'} {met} for {cost}"
    if now.study is None:
        return f"Today’s network is {units.amount(now.short)} short; this plan meets {met} for {cost}"
    saving = now.study.cost - study.cost
    if abs(saving) <= NEAR_TIE * now.study.cost:
        proven = study.result.status == "optimal" and saving <= 1e-6 * study.cost
        return f"Today’s network is {'already the cheapest' if proven else 'as good as any found'}, at {cost}"
    share = f" ({percent(abs(saving) / now.study.cost)})" if now.study.cost else ""
    if saving > 0:
        return f"This plan saves {units.annual(saving)}{share} against today’s network"
    return f"This plan costs {units.annual(-saving)}{share} more than today’s network"


def _roughly(units: Units, length: float) -> str:
    return f"roughly {units.length(length)}" if units.is_rough else units.length(length)


def _in_length(study: Study, before: Study | None) -> str:
    units = Units.of(study)
    subject = f"Today’s {network(study)}" if study.scenario.as_today else network(study)
    verb = "meets" if study.result.indicators["plants"] == 1 else "meet"
    mean = _roughly(units, service.mean(study))
    against = f", against {units.length(service.mean(before))} today" if before else ""
    return f"{subject} {verb} {_demand_met(study)} from {mean} away on average{against}"


def remarks(study: Study) -> list[str]:
    """What must be said with the headline: what changes from today, and any demand that goes unserved."""
    units, now, lines = Units.of(study), today(study), []
    if now and not study.scenario.as_today and set((sites := changes(study))["change"]) != {"kept"}:
        sites.loc[(sites["change"] == "resized") & (sites["after"] > sites["before"]), "change"] = "extended"
        verbs = {"added": "opens", "extended": "extends", "resized": "resizes", "removed": "closes", "kept": "keeps"}
        named = sites.groupby("change")["site"].agg(lambda names: joined(names, 5))
        lines.append(f"It {'; '.join(f'{verb} {named[change]}' for change, verb in verbs.items() if change in named)}.")
    if now and now.breaks_rules:
        lines.append("Today’s network cannot keep this scenario’s rules on deliveries, so it is costed without them.")
    if len(unmet := study.unserved):
        lines.append(f"Unserved: {units.amount(unmet['amount'].sum())}, in {joined(unmet['place'], 5)}.")
    if now and now.study and len(now.study.unserved) and not study.scenario.as_today:
        lines.append(f"Today’s network leaves {units.amount(now.study.unserved['amount'].sum())} unserved.")
    return lines


def quality(result: Result, units: Units | None = None) -> str:
    """How close to the best possible the plan is known to be. The gap is rounded up, never down."""
    cheaper = "shorter" if units and not units.has_money else "cheaper"
    if result.status == "optimal":
        return f"This plan is proven optimal: no plan is {cheaper}."
    gap = result.gap or 0.0
    step = 10.0 ** (math.floor(math.log10(gap)) - 1)
    return f"No plan can be more than {percent(math.ceil(gap / step - 1e-9) * step)} {cheaper}."


def sureness(study: Study) -> str:
    """The `quality` of its plan in its own words, and what that rests on."""
    sentences = quality(study.result, Units.of(study)), distance_basis.in_brief(study), placement.in_brief(study.case)
    return " ".join(filter(None, sentences))


def has_sizes(study: Study) -> bool:
    """Whether every plant of the plan has a size worth naming."""
    return len(sites_of(study.case).sizes) > 1 and study.case.settings.plant_name not in set(study.plants["type"])


def mix(study: Study) -> str:
    """93 large, 2 medium and 2 small. Nothing, unless the plan `has_sizes`."""
    counts = study.plants.groupby("type")["count"].sum()
    return joined(f"{counts[size]:,} {size}" for size in sites_of(study.case).sizes if size in counts) * has_sizes(
        study
    )


def plants_in_words(study: Study) -> str:
    """3 large and 2 small plants, or 5 warehouses."""
    counted_plants = Units.of(study).count(study.result.indicators["plants"])
    return f"{mix(study)} {counted_plants.partition(' ')[2]}" if mix(study) else counted_plants


def _choice_of_sites(study: Study) -> str:
    possible = len(study.instance.sites)
    if possible == study.result.indicators["sites"]:
        return ""
    return f"of {possible:,} possible" if Units.of(study).plants_are_sites else f"of {possible:,} possible sites"


def key_figures(study: Study) -> list[Figure]:
    """The five numbers that say most about this plan."""
    facts, units, now = study.result.indicators, Units.of(study), today(study)
    sites = f"at {counted(facts['sites'], 'site')}" if facts["plants"] > facts["sites"] else ""
    choice = sites or _choice_of_sites(study)
    per_unit = short(study.cost_per_unit, 4)
    ranked = [  # in the order shown, each with how much it matters
        (9, Figure(units.priced("Annual cost"), short(study.cost), units.yearly)),
        (2 if units.has_money else -1, Figure(units.priced("Cost per ") + units.unit, per_unit, units.per_unit)),
        (6, Figure(capitalised(units.plants), f"{facts['plants']:,}", mix(study) or choice)),
    ]
    if now and now.study and not study.scenario.as_today and (change := study.cost - now.study.cost):
        ranked.insert(1, (7, Figure("Against today", signed(short(change)), f"from {units.annual(now.study.cost)}")))
    if study.scenario.lost_sale is not None:
        unmet = study.unserved["amount"].sum()
        ranked.append((8, Figure("Unserved", percent(unmet / study.demand, 3), f"of demand: {units.amount(unmet)}")))
    if facts.get("capacity_used", 0) >= 0.01 and not study.is_uncapacitated:
        ranked.append(
            (3, Figure("Capacity used", percent(facts["capacity_used"], 3), f"of {units.amount(facts['capacity'])}"))
        )
    if service.is_known(study):
        mean, longest, *within = service_figures(study)
        ranked += [(4 if facts["freight_share"] > 0.1 or now else 0, mean), (0, longest), *((5, one) for one in within)]
    if 0 < facts["freight_share"] < 1 - 1e-9:
        ranked.append(
            (
                1,
                Figure(
                    "Freight share", percent(facts["freight_share"]), units.annual(facts["freight_share"] * study.cost)
                ),
            )
        )
    shown = sorted((entry for entry in ranked if entry[0] >= 0), key=lambda entry: -entry[0])[:MOST_FIGURES]
    return [figure for rank, figure in ranked if (rank, figure) in shown]


def service_figures(study: Study) -> list[Figure]:
    """The mean and the longest delivery, and the share within reach if there is one."""
    units = Units.of(study)
    longest = study.deliveries.loc[service.lengths(study).idxmax()]
    rough = "roughly, " if units.is_rough else ""
    figures = [
        Figure("Mean delivery", units.length(service.mean(study)), f"{rough}for the average {units.unit}"),
        Figure(
            "Longest delivery", units.length(service.longest(study)), f"{rough}{longest['site']} to {longest['place']}"
        ),
    ]
    if (reach := study.scenario.reach) is not None:
        note = "of demand, by rough times" if units.is_rough else "of demand"
        figures.append(Figure(f"Within {units.length(reach, 4)}", percent(service.share_within(study, reach), 3), note))
    return figures


def service_headline(study: Study) -> str:
    """How far goods travel, or for how long."""
    units = Units.of(study)
    verb = "take" if units.service == service.MINUTES else "travel"
    mean = _roughly(units, service.mean(study))
    return f"Deliveries {verb} {mean} on average, and none more than {units.length(service.longest(study))}"


def share_of_cost(study: Study, cost: float) -> str:
    """A cost as a percentage of the total."""
    return percent(cost / study.cost if study.cost else 0)


def cost_headline(study: Study) -> str:
    """How the cost divides between plants, logistics and the rest."""
    units, spent = Units.of(study), costs.by_item(study).groupby("part")["cost"].sum()
    names = {costs.PLANTS: units.plants} | {part: part for part in (costs.SUPPLY, costs.LOGISTICS, costs.LOST)}
    parts = [(name, share_of_cost(study, spent[part])) for part, name in names.items() if spent.get(part, 0) > 0]
    if len(parts) < 2:
        return f"All of the {units.annual(study.cost)} goes on {parts[0][0]}" if parts else "This plan costs nothing"
    (first, share), *others = parts
    verb = "take" if first == units.plants else "takes"
    return f"Of {units.annual(study.cost)}, {joined([f'{first} {verb} {share}', *map(' '.join, others)])}"


def zone_headline(study: Study) -> str:
    """How local the supply is, how far it travels, or who does most of it."""
    trips, units = study.deliveries, Units.of(study)
    if trips.empty:
        return "Nothing is delivered"
    if not service.is_known(study):
        top = supply.zones(study).iloc[0]
        return (
            f"{top['site']} supplies the most: {percent(top['demand'] / study.demand)} of demand, "
            f"in {top['place_count']:,} of {counted(len(study.instance.places), 'place')}"
        )
    local = trips.query("start == end")["amount"].sum() / study.demand
    if local >= 1 - 1e-9:
        return units.worded("Every place is supplied by its own plants")
    if local < 0.5 or study.instance.sources:
        return service_headline(study)
    longest = _roughly(units, service.longest(study))
    return f"{percent(local)} of demand is met where it is sold, and nothing travels more than {longest}"


def zone_figures(study: Study) -> list[Figure]:
    """The numbers that describe the zones."""
    trips = study.deliveries
    figures = [
        Figure("Zones", f"{trips['site'].nunique():,}", f"for {counted(trips['place'].nunique(), 'place')}"),
        Figure("Split places", f"{len(supply.split_places(study)):,}", "have several suppliers"),
    ]
    return figures + (service_figures(study) if service.is_known(study) else [])


def plants_line(study: Study, kind: str, count: int, capacity: float) -> str:
    """2 × large: 32 tonnes a day."""
    units = Units.of(study)
    limit = f": {units.amount(capacity)}" if capacity < math.inf and not study.is_uncapacitated else ""
    if units.plants_are_sites and kind == study.case.settings.plant_name:
        return f"Open, for up to {units.amount(capacity)}" if limit else "Open"
    return (units.count(count) if kind == study.case.settings.plant_name else f"{count} × {kind}") + limit


def place_story(study: Study, place: str) -> dict[str, list[str]]:
    """Lines about the plants, suppliers and customers of whatever has this name, under headings."""
    units, trips = Units.of(study), costs.by_delivery(study).sort_values("amount", ascending=False)
    supplies = study.supplies.sort_values("amount", ascending=False).assign(per_unit=math.nan)

    own = "Its own site" if units.plants_are_sites else f"Its own {units.plants}"

    def lines(rows: pd.DataFrame, other_end: str) -> list[str]:
        cut = len(rows) if len(rows) <= MOST_LISTED else MOST_LISTED - 1
        return [
            f"{own if name == place else name}: {units.amount(amount)}"
            + (f" over {trip_length(study, km, minutes)}" if km > 0 or minutes > 0 else "")
            + (f", at {units.unit_cost(per_unit)}" if per_unit >= 0 and units.has_money else "")
            for name, amount, km, minutes, per_unit in rows[:cut][[other_end, *_OF_A_TRIP]].to_numpy()
        ] + [f"{len(rows) - cut:,} more: {units.amount(rows[cut:]['amount'].sum())}"] * (len(rows) > cut)

    plants = study.plants[study.plants["site"] == place]
    built = [plants_line(study, kind, count, capacity) for _, kind, count, capacity, *_ in plants.to_numpy()]
    standing = {f"{capitalised(units.plants)} in {place}": built or ["None"]}
    if units.plants_are_sites:
        standing = {"As a site": built or ["Not open"]}
    parts = {
        **(standing if place in study.instance.sites else {}),
        "Goods come from": lines(supplies[supplies["site"] == place], "source"),
        "Supplied by": lines(trips[trips["place"] == place], "site"),
        "Unserved": [units.amount(amount) for amount in study.unserved.query("place == @place")["amount"]],
        f"Ships to {units.plants}": lines(supplies[supplies["source"] == place], "site"),
        "Supplies": lines(trips[(trips["site"] == place) & (trips["place"] != place)], "place"),
    }
    return {heading: texts for heading, texts in parts.items() if texts}
