"""What a plan takes for granted, and how the Mexico case stands beside the paper."""

import pandas as pd

from facloc.analysis import supply
from facloc.analysis.study import Study
from facloc.case.read import bundled_case
from facloc.figures import inputs, story
from facloc.figures.formats import Units, joined, number, percent
from facloc.figures.sheets import Sheet
from facloc.model.build import hauls_input
from facloc.model.scenario import COUNT_LIMITS, settled

RECONSTRUCTED = (
    "The data are a reconstruction. The paper prints no cities, demands or distances, and the plant costs are "
    "assumed, so a likeness to its findings shows that the case is plausible and no more."
)


def assumptions(study: Study) -> list[str]:
    """One sentence for each."""
    case, units = study.case, Units(study.case.settings)
    scenario, types, metros = (
        settled(study.scenario, case.settings),
        case["plant_types"],
        case["places"].query("metro")["name"],
    )
    sizes = (f"{name} ({number(size)})" for name, size in zip(types["name"], types["capacity"], strict=True))
    capacity = "Capacity is no limit." if study.is_uncapacitated else f"Plant sizes, in {units.daily}: {joined(sizes)}."
    limits = [inputs.phrase(case, scenario, field) for field in COUNT_LIMITS if getattr(scenario, field)]
    by_sea = f", and {number(scenario.sea or 0)} times that at sea" if (case["links"]["mode"] == "sea").any() else ""
    detour = f"{number(case.settings.detour_factor)} times the straight line"
    lines = [
        f"{percent(scenario.capture or 0, 4)} of potential demand is met in full, "
        f"{number(case.settings.days_per_year)} days a year.",
        f"{capacity} A plant costs the same however much of it is used.",
        f"There must be {joined(limits)}." * bool(limits),
        f"Transport costs {number(scenario.freight or 0)} {units.per_unit}-km{by_sea}.",
        f"Distances are {detour}." if case["links"].empty else "Goods take the cheapest path over the links.",
        f"Each plant pays to haul its {case.settings.input_name} from the nearest mill." * hauls_input(case),
        f"Enough of the largest plants for their own demand are forced in {joined(metros)}." * bool(len(metros)),
        "Existing plants stay, and are costed like new ones." * bool(study.plants["existing"].any()),
        "A place may have several suppliers." * (not scenario.single_source),
        "The data are reconstructed from public sources, and the plant costs are assumed." * (case == bundled_case()),
    ]
    return [line for line in lines if line]


def beside_the_paper(study: Study) -> Sheet:
    """The paper's findings for its two scenarios, and the same measures of this plan."""
    facts, freight, loads = study.result.indicators, study.result.costs["freight"], supply.link_loads(study)
    rows = [
        (
            "Links that carry goods",
            "about 70 of 140",
            "about 70 of 140",
            f"{len(loads)} of {len(study.distances.links)}",
        ),
        ("Spare capacity", "0.44%", "0.15%", percent(facts["capacity"] / facts["demand"] - 1)),
        ("Freight as a share of plant cost", "1.25%", "0.82%", percent(freight / (study.cost - freight or 1), 3)),
        ("Mix of sizes", "mostly large", "mostly large", story.mix(study)),
    ]
    capture = percent(settled(study.scenario, study.case.settings).capture or 0, 4)
    return Sheet.of(
        "findings",
        pd.DataFrame(rows, columns=["finding", "low", "high", "now"]),
        finding=("Finding", "text"),
        low=("Paper, 10% capture", "text"),
        high=("Paper, 20% capture", "text"),
        now=(f"This plan, {capture} capture", "text"),
    )
