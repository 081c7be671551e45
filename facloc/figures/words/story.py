"""The sentences that open each page about one plan, shared by exports and the command line."""

from facloc.analysis import costs, service, supply
from facloc.analysis.aims import AimChange, demand_noun
from facloc.analysis.comparison import NEAR_TIE
from facloc.analysis.study import Study
from facloc.analysis.today import changes, today
from facloc.figures.words import anywhere_words
from facloc.figures.words.aim_words import AimWords
from facloc.figures.words.formats import (
    Units,
    counted,
    joined,
    percent,
)
from facloc.figures.words.place_words import trip_length
from facloc.figures.words.plant_words import network
from facloc.figures.years import decision, money_words
from facloc.model.scenario import settled
from facloc.model.travel.measures import Longest


def _demand_met(study: Study) -> str:
    met = (settled(study.scenario, study.case.settings).capture or 0) * (
        1 - study.unserved["amount"].sum() / study.demand
    )
    return "all demand" if met == 1 else f"{percent(max(met, 0), 3 if len(study.unserved) else 4)} of demand"


def headline(study: Study) -> str:
    """What to build and what it costs; where plants stand today, what it saves. Under an aim, what it achieves."""
    if study.spans_years:
        return decision.headline(study)
    units, now, plants = Units.of(study), today(study), study.result.indicators["plants"]
    cost, met = units.annual(study.cost), _demand_met(study)
    if study.deliveries.empty:
        return f"No demand is served at all, which costs {cost}"
    if not plants:
        return f"With no {units.plant} at all, {met} is met for {cost}"
    if study.result.aim:
        return _on_the_aim(study)
    if not units.has_money and service.is_known(study) and not study.instance.sources and (now is None or now.study):
        return _in_length(study, None if now is None or study.scenario.as_today else now.study)
    if now is None or study.scenario.as_today:
        return f"{'Today’s ' * (now is not None)}{network(study)} {'meets' if plants == 1 else 'meet'} {met} for {cost}"
    if now.study is None:
        fault = f"is {units.amount(now.short)} short" if now.short else "has no workable plan"
        return f"Today’s network {fault}; this plan meets {met} for {cost}"
    saving = now.study.cost - study.cost
    if abs(saving) <= NEAR_TIE * now.study.cost:
        proven = study.result.status == "optimal" and saving <= 1e-6 * study.cost
        return f"Today’s network is {'already the cheapest' if proven else 'as good as any found'}, at {cost}"
    share = f" ({percent(abs(saving) / now.study.cost)})" if now.study.cost else ""
    if saving > 0:
        return f"This plan saves {units.annual(saving)}{share} against today’s network"
    return f"This plan costs {units.annual(-saving)}{share} more than today’s network"


def _on_the_aim(study: Study) -> str:
    units, aim, scenario = Units.of(study), study.result.aim, study.scenario
    assert aim is not None
    count = study.result.indicators["sites" if aim.name == "sites" else "plants"]
    subject = network(study) if count == study.result.indicators["plants"] else counted(count, "site")
    if scenario.as_today:
        subject = f"Today’s {subject}"
    if aim.name == "cover":
        return f"{subject} {'puts' if count == 1 else 'put'} {_within(units, aim.value, scenario.reach or 0)}"
    if aim.name == "longest":
        return f"With {subject.replace('Today', 'today')}, the longest delivery is {units.rough_length(aim.value)}"
    if study.result.status == "optimal" and count > 1 and not scenario.as_today:
        return f"{subject} are the fewest that {_promise(study)}"
    return f"{subject} {'is' if count == 1 else 'are'} enough to {_promise(study)}"


def _within(units: Units, share: float, length: float) -> str:
    """92% of people within 30 minutes."""
    part = "all" if share >= 1 - 1e-9 else f"{percent(share, 3)} of"
    return f"{part} {demand_noun(units.unit)} within {units.rough_length(length, 4)}"


def _promise(study: Study) -> str:
    """What the sites must do, by the rule on service that is likeliest to decide their number."""
    units, scenario = Units.of(study), study.scenario
    if scenario.cover and scenario.reach is not None:
        return f"put {_within(units, scenario.cover, scenario.reach)}"
    if (limit := getattr(scenario, units.service.limit)) is not None:
        return f"put {_within(units, 1, limit)}"
    if (longest := Longest.of(scenario)).is_set:
        return f"keep every delivery within {trip_length(study, *longest)}"
    return f"meet {_demand_met(study)}"


def _in_length(study: Study, before: Study | None) -> str:
    units = Units.of(study)
    subject = f"Today’s {network(study)}" if study.scenario.as_today else network(study)
    verb = "meets" if study.result.indicators["plants"] == 1 else "meet"
    mean = units.rough_length(service.mean(study))
    against = f", against {units.length(service.mean(before))} today" if before else ""
    return f"{subject} {verb} {_demand_met(study)} from {mean} away on average{against}"


def remarks(study: Study) -> list[str]:
    """What must be said with the headline: what changes from today, any demand unserved, and cautions on new sites."""
    if study.spans_years:
        return money_words.remarks(study)
    units, now, lines = Units.of(study), today(study), []
    if now and not study.scenario.as_today and set((sites := changes(study))["change"]) != {"kept"}:
        sites.loc[(sites["change"] == "resized") & (sites["after"] > sites["before"]), "change"] = "extended"
        verbs = {"added": "opens", "extended": "extends", "resized": "resizes", "removed": "closes", "kept": "keeps"}
        named = sites.groupby("change")["site"].agg(lambda names: joined(names, 5))
        lines.append(f"It {'; '.join(f'{verb} {named[change]}' for change, verb in verbs.items() if change in named)}.")
    if now and now.study and not study.scenario.as_today and (change := AimChange.of(now.study, study)):
        words = AimWords(change.measure)
        lines.append(f"Today’s network {words.has(words.apart(change.before, change.after)[0])}.")
    if now and now.breaks_rules:
        lines.append("Today’s network cannot keep this scenario’s rules on deliveries, so it is costed without them.")
    if len(unmet := study.unserved):
        lines.append(f"Unserved: {units.amount(unmet['amount'].sum())}, in {joined(unmet['place'], 5)}.")
    if now and now.study and len(now.study.unserved) and not study.scenario.as_today:
        lines.append(f"Today’s network leaves {units.amount(now.study.unserved['amount'].sum())} unserved.")
    return lines + money_words.single_investment(study) + anywhere_words.cautions(study)


def service_headline(study: Study) -> str:
    """How far goods travel, or for how long."""
    units = Units.of(study)
    verb = "take" if units.service == service.MINUTES else "travel"
    mean = units.rough_length(service.mean(study))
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
    local = trips["amount"][trips["start"] == trips["end"]].sum() / study.demand
    if local >= 1 - 1e-9:
        return units.worded("Every place is supplied by its own plants")
    if local < 0.5 or study.instance.sources:
        return service_headline(study)
    longest = units.rough_length(service.longest(study))
    return f"{percent(local)} of demand is met where it is sold, and nothing travels more than {longest}"
