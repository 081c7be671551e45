"""A meeting's story as a list of slides, which the presenter view and every export draw in their own way."""

from collections.abc import Callable
from dataclasses import dataclass, field

import pandas as pd

from facloc.analysis import supply
from facloc.analysis.comparison import Named
from facloc.analysis.study import Study
from facloc.figures import assumptions, bars, compare, inputs, maps, sensitivity, sheets, story
from facloc.figures.bars import Bars
from facloc.figures.formats import Units, counted, joined, percent
from facloc.figures.scene import Scene
from facloc.figures.sheets import Sheet
from facloc.figures.story import Figure
from facloc.model.scenario import COUNT_LIMITS

MOST_ROWS = 10


@dataclass(frozen=True)
class Slide:
    """One message. Under its title come the figures, then whichever of the rest it has."""

    title: str
    figures: list[Figure] = field(default_factory=list)
    points: list[str] = field(default_factory=list)
    scene: Scene | None = None
    charts: list[Bars] = field(default_factory=list)
    sheet: Sheet | None = None


@dataclass(frozen=True)
class Briefing:
    """What there is to tell: one plan, and perhaps a comparison and what holds up."""

    subject: Named
    link: str = ""
    compared: list[Named] = field(default_factory=list)  # the subject among them
    baseline: Named | None = None  # the one of them that changes are measured from
    regrets: list[str] = field(default_factory=list)
    odds: tuple[pd.DataFrame, int] | None = None  # `site_odds`, and the number of plans behind them

    @property
    def study(self) -> Study:
        """The plan that it is about."""
        return self.subject.study

    @property
    def entries(self) -> list[Named]:
        """Every scenario in it."""
        return self.compared or [self.subject]

    def slides(self) -> list[Slide]:
        """The whole story, in order."""
        shown = [slide(self.study) for slide in (recommendation, plan_map, largest_sites, costs, dearest, zones)]
        if self.baseline:
            shown += [comparison(self.baseline, self.subject), difference(self.baseline, self.subject, self.regrets)]
            shown += [side_by_side(self.entries)]
        shown += [holds_up(self.study, *self.odds)] if self.odds else []
        return [*shown, basis(self.study)]


def recommendation(study: Study) -> Slide:
    """What to build."""
    zones_by_size, units = supply.zones(study), Units(study.case.settings)
    top = zones_by_size[:3]
    points = [
        f"Build {story.mix(study)} {'plant' if study.result.indicators['plants'] == 1 else 'plants'}, "
        f"to supply {units.amount(study.result.indicators['demand'])}.",
        f"{joined(top['site'])} {'makes' if len(top) == 1 else 'make'} "
        f"{percent(top['demand'].sum() / zones_by_size['demand'].sum())} of it.",
        story.quality(study.result),
    ]
    if standing := study.plants["existing"].sum():
        points[0] += f" Of these, {standing} already {'stands' if standing == 1 else 'stand'}."
    return Slide(story.headline(study), story.key_figures(study), points)


def plan_map(study: Study) -> Slide:
    """Where."""
    bare = len(set(study.instance.places) - set(study.plants["site"]))
    title = f"Plants go to {counted(study.result.indicators['sites'], 'site')}"
    return Slide(
        title + f", and {counted(bare, 'place is', 'places are')} supplied from elsewhere" * bool(bare),
        scene=maps.plan_map(study),
    )


def largest_sites(study: Study) -> Slide:
    """The top of the table of plants."""
    sheet, facts = sheets.sites(study) if study.is_uncapacitated else sheets.plants(study), study.result.indicators
    top = sheet.table[:MOST_ROWS]
    sites = counted(top["Site"].nunique(), "site")
    if study.is_uncapacitated:
        title = f"{percent(top.iloc[:, 2].sum() / facts['demand'])} of the demand is met from {sites}"
    else:
        title = f"{percent(top.iloc[:, 3].sum() / facts['capacity'])} of the capacity is in these plants, at {sites}"
    return Slide(title, sheet=Sheet(sheet.name, top, sheet.kinds))


def costs(study: Study) -> Slide:
    """Where the money goes."""
    return Slide(story.cost_headline(study), charts=[bars.by_item(study), bars.logistics(study)])


def dearest(study: Study) -> Slide:
    """Which sites and places cost most."""
    title = (
        f"Delivered, the average {study.case.settings.unit} costs "
        f"{Units(study.case.settings).money(study.cost_per_unit, 4)}"
    )
    return Slide(title, charts=[bars.by_place(study, MOST_ROWS), bars.by_site(study, MOST_ROWS)])


def zones(study: Study) -> Slide:
    """Who supplies whom."""
    return Slide(story.zone_headline(study), scene=maps.zone_map(study))


def comparison(before: Named, after: Named) -> Slide:
    """What a change costs."""
    bridge = compare.bridge_bars(before.study, after.study)
    return Slide(compare.headline(before, after), compare.change_figures(before.study, after.study), charts=[bridge])


def difference(before: Named, after: Named, regrets: list[str]) -> Slide:
    """What a change moves, and the cost of being wrong."""
    points = [compare.what_differs(before, after), *regrets]
    return Slide(
        compare.difference_title(before.study, after.study),
        points=points,
        scene=compare.difference_map(before.study, after.study),
    )


def side_by_side(entries: list[Named]) -> Slide:
    """Every scenario's numbers, inputs and bound."""
    name, cheapest = min(entries, key=lambda entry: entry.study.cost_per_unit)
    title = f"“{name}” is the cheapest, at {Units(cheapest.case.settings).unit_cost(cheapest.cost_per_unit)}"
    described = ((name, inputs.suggested_name(study.case, study.scenario), study) for name, study in entries)
    points = [
        f"{name}{f' ({chosen})' * (chosen != name)}: {story.quality(study.result)}" for name, chosen, study in described
    ]
    return Slide(title, sheet=compare.numbers_sheet(entries), points=points)


def holds_up(study: Study, odds: pd.DataFrame, plans: int) -> Slide:
    """What to build first."""
    return Slide(sensitivity.futures_headline(odds, plans), scene=sensitivity.futures_map(study.case, odds))


def basis(study: Study) -> Slide:
    """The assumptions, and every input that is not at its default."""
    fields = [
        name
        for name in inputs.chosen_fields(study.case, study.scenario)
        if name not in ("capture", "freight", "sea", *COUNT_LIMITS)
    ]
    chosen = "; ".join(
        f"{label}: {value}" for label, value in inputs.described(study.case, study.scenario, fields).items()
    )
    return Slide(
        "The plan rests on these assumptions", points=[*assumptions.assumptions(study), *[f"{chosen}."] * bool(chosen)]
    )


ABOUT_ONE_PLAN: dict[str, Callable[[Study], Slide]] = {
    "recommendation": recommendation,
    "map": plan_map,
    "costs": costs,
    "zones": zones,
}
