"""What is legal in a case, but probably a slip."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd

from facloc.case.case import Case
from facloc.case.globe import distance_km

MOST_OF_A_KIND = 8


def suspicions(case: Case) -> list[str]:
    """A sentence for each."""
    return [
        warning for check in (_strays, _short_links, _idle_mills) for warning in islice(check(case), MOST_OF_A_KIND)
    ]


def _strays(case: Case) -> Iterator[str]:
    """Places far from the rest, and the slip that would explain it."""
    places = case["places"]
    if len(places) < 4:
        return
    lat, lon = places["lat"].to_numpy(), places["lon"].to_numpy()
    from_middle = distance_km(lat, lon, np.median(lat), np.median(lon))
    usual = max(float(np.median(from_middle)), 20)
    for row in np.argsort(-from_middle)[:50]:
        others = np.delete(lat, row), np.delete(lon, row)
        alone, name = distance_km(lat[row], lon[row], *others).min(), places["name"][row]
        slips = {
            f"its longitude may have the wrong sign ({lon[row]:g} for {-lon[row]:g})": (lat[row], -lon[row]),
            f"its latitude may have the wrong sign ({lat[row]:g} for {-lat[row]:g})": (-lat[row], lon[row]),
            "its latitude and longitude may be swapped": (lon[row], lat[row]),
        }
        slip = next((words for words, spot in slips.items() if distance_km(*spot, *others).min() < alone / 3), None)
        if slip and alone > 1.2 * usual:
            yield f"{name} is {alone:,.0f} km from any other place; {slip}."
        elif alone > 3 * usual:
            yield f"{name} is far from all other places: {alone:,.0f} km from the nearest. Check its coordinates."


def _short_links(case: Case) -> Iterator[str]:
    spots = case["places"].set_index("name")[["lat", "lon"]]
    links = pd.concat([case[table][["from", "to", "km"]] for table in ("links", "routes")], ignore_index=True)
    links["straight"] = distance_km(*spots.loc[links["from"]].to_numpy().T, *spots.loc[links["to"]].to_numpy().T)
    for start, end, km, straight in links.query("km < 0.95 * straight - 1").to_numpy():
        yield f"The link from {start} to {end} is {km:g} km, shorter than the straight line ({straight:,.0f} km)."


def _idle_mills(case: Case) -> Iterator[str]:
    if case.settings.input_per_unit > 0 and case["mills"].empty:
        yield "input_per_unit is set but there are no mills, so no haul is charged."
    if case.settings.input_per_unit == 0 and not case["mills"].empty:
        yield "There are mills, but input_per_unit is 0, so they do not affect the cost."
