"""How far deliveries travel."""

import math

import pandas as pd

from facloc.analysis.study import Study
from facloc.case.globe import KM_PER_MILE

MOST_BANDS = 6


def mean_km(study: Study) -> float:
    """Of a unit that is delivered."""
    trips = study.deliveries
    return float(trips["km"] @ trips["amount"] / trips["amount"].sum())


def share_within(study: Study, km: float) -> float:
    """Of all demand, met or not."""
    trips = study.deliveries
    return min(float(trips["amount"][trips["km"] <= km * (1 + 1e-12)].sum() / study.demand), 1.0)


def bands(study: Study) -> pd.DataFrame:
    """km and the share within it: at round distances in the case's unit up to the longest, and at the reach."""
    unit = KM_PER_MILE if study.case.settings.distance_unit == "miles" else 1.0
    longest = study.deliveries["km"].max() / unit or 1.0
    steps = (first * 10.0 ** math.floor(math.log10(longest / MOST_BANDS)) for first in (1, 2, 2.5, 5, 10))
    step = next(step for step in steps if step * MOST_BANDS >= longest)
    edges = [step * unit * number for number in range(1, math.ceil(longest / step) + 1)]
    if (reach := study.scenario.reach) is not None:
        edges = sorted([reach, *(km for km in edges if abs(km - reach) > 0.05 * step * unit)])
    return pd.DataFrame({"km": edges, "share": [share_within(study, km) for km in edges]})
