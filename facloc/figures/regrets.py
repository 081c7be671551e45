"""The cost of being wrong, in words and as a table."""

from collections.abc import Callable

import pandas as pd

from facloc.analysis.comparison import NEAR_TIE, Named
from facloc.analysis.regret import Regret, expansion, regret
from facloc.analysis.study import Study
from facloc.case.case import Case
from facloc.figures.formats import Units, joined, percent, short, signed
from facloc.figures.sheets import Sheet
from facloc.model.scenario import Scenario


def regret_cell(regret: Regret | None, happens: Study) -> str:
    """A few words for a table of every pair."""
    if regret is None or (regret.extra is None and not regret.unserved):
        return "does not fit"
    if regret.extra is None:
        return f"{Units(happens.case.settings).amount(regret.unserved)} unserved"
    share = regret.extra / (happens.cost or 1)
    return "as good" if abs(share) < NEAR_TIE else f"{signed(short(regret.extra))} ({signed(percent(share))})"


def regret_story(built: Named, happens: Named, regret: Regret | None, expanded: Study | None = None) -> str:
    """What follows from building for one scenario when the other happens."""
    units, right = Units(happens.study.case.settings), happens.study
    opening = f"Build for “{built.name}”, and “{happens.name}” happens:"
    if regret is None:
        return f"{opening} its data lack some of those sites or plant sizes."
    if regret.extra is not None:
        share = regret.extra / (right.cost or 1)
        if abs(share) < NEAR_TIE:
            return (
                f"{opening} keeping the plants changes the cost by under 0.01%, "
                "so the two plans are as good as each other."
            )
        if share < 0:
            return (
                f"{opening} keeping the plants saves {units.annual(-regret.extra)}, "
                "as rules on what to build no longer bind them."
            )
        return (
            f"{opening} keeping the plants and re-planning the flows costs "
            f"{units.annual(regret.extra)} more ({signed(percent(share))})."
        )
    lack = (
        f"{units.amount(regret.unserved)} go unserved "
        f"({percent(regret.unserved / right.result.indicators['demand'])} of demand)."
    )
    story = f"{opening} {lack if regret.unserved else 'no way was found to give each place one supplier from them.'}"
    if expanded is None or expanded.result.cost is None:
        return story
    added = (
        expanded.plants.groupby("type")["count"]
        .sum()
        .sub(built.study.plants.groupby("type")["count"].sum(), fill_value=0)
    )
    extra = expanded.cost - right.cost
    price = (
        "as little as"
        if extra < NEAR_TIE * right.cost
        else f"{units.annual(extra)} ({percent(extra / right.cost)}) more than"
    )
    plants = joined(f"{count:.0f} {kind}" for kind, count in added.sort_values(ascending=False).items() if count > 0)
    return (
        f"{story} The cheapest expansion found adds {plants or 'no'} plants, "
        f"and ends up costing {price} building for it from the start."
    )


def regret_stories(
    one: Named,
    other: Named,
    solve: Callable[[Case, Scenario], Study],
    measure: Callable[[Study, Study], Regret | None] = regret,
) -> list[tuple[str, Study | None]]:
    """For each way of being wrong: what follows, and the expanded plan if one is needed."""
    stories = []
    for built, happens in ((one, other), (other, one)):
        found = measure(built.study, happens.study)
        expanded = (
            solve(happens.study.case, expansion(built.study, happens.study)) if found and found.extra is None else None
        )
        stories.append((regret_story(built, happens, found, expanded), expanded))
    return stories


def regret_sheet(entries: list[Named], regrets: dict[tuple[int, int], Regret | None]) -> Sheet:
    """Rows are what was built for, columns what happens."""
    rows = [
        [
            built.name,
            *("" if a == b else regret_cell(regrets[a, b], happens.study) for b, happens in enumerate(entries)),
        ]
        for a, built in enumerate(entries)
    ]
    headings = ["Built for", *(f"If {number}: {name}" for number, (name, _) in enumerate(entries, 1))]
    return Sheet("cost of being wrong", pd.DataFrame(rows, columns=headings), dict.fromkeys(headings, "text"))
