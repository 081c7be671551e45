"""Can we run it: what would make a plan hard to operate, and the rule that remedies each."""

import math
from typing import Literal, NamedTuple

from facloc.analysis import service, supply
from facloc.analysis.relevance import applicable
from facloc.analysis.study import Study
from facloc.case.globe import KM_PER_MILE
from facloc.model.scenario import Scenario

FULL, HEADROOM = 0.97, 0.9  # shares of a site's capacity
LONG_HAUL = 4  # times the mean of the deliveries that travel at all


class Caution(NamedTuple):
    """`size` is the share of capacity used, the number of places split, or the longest haul in kilometres."""

    kind: Literal["full", "split", "far"]
    size: float
    remedy: Scenario


def cautions(study: Study) -> list[Caution]:
    """None about which the scenario already has a rule."""
    scenario, fields, found = study.scenario, applicable(study.case), list[Caution]()
    if "max_use" in fields and scenario.max_use is None and (zones := supply.zones(study))["used"].max() >= FULL:
        overall = zones["demand"][zones["used"].notna()].sum() / zones["capacity"].sum()
        found.append(
            Caution("full", overall if overall >= FULL else zones["used"].max(), scenario.but(max_use=HEADROOM))
        )
    if not scenario.single_source and (split := supply.split_places(study)):
        found.append(Caution("split", len(split), scenario.but(single_source=True)))
    if study.has_distances and "max_km" in fields and scenario.max_km is None:
        longest, moved = study.deliveries["km"].max(), 1 - service.share_within(study, 0)
        if longest * moved > LONG_HAUL * service.mean_km(study) > 0:
            found.append(Caution("far", longest, scenario.but(max_km=_round_distance(study, 0.7 * longest))))
    return found


def _round_distance(study: Study, km: float) -> float:
    unit = KM_PER_MILE if study.case.settings.distance_unit == "miles" else 1.0
    step = 10.0 ** math.floor(math.log10(km / unit)) / 2
    return float(f"{km / unit // step * step * unit:.12g}")
