"""Checking that the names in a scenario are those of a case."""

from typing import Any

import numpy as np
import pandas as pd

from facloc.case.case import Case
from facloc.case.names import Names
from facloc.errors import InputError
from facloc.model.arrays import Ints
from facloc.model.scenario import Scenario, public_name


def site_rows(case: Case) -> Ints:
    """The rows of the places that can have plants."""
    chosen = case.column("places", "candidate") | case.column("places", "metro")
    if case.rows("existing"):
        chosen |= case["places"]["name"].isin(case["existing"]["place"]).to_numpy()
    return np.flatnonzero(chosen)


def site_names(case: Case) -> pd.Series:
    """Their names."""
    return case["places"]["name"].iloc[site_rows(case)]


def site_and_size(case: Case) -> dict[str, tuple[str, str]]:
    """Every `SITE~SIZE`, and its two parts."""
    kinds = case["plant_types"]["name"].tolist()
    return {f"{site}~{kind}": (site, kind) for site in site_names(case) for kind in kinds}


def link_names(case: Case) -> pd.Series:
    """For each row of the links table, `A~B` with its ends in alphabetical order."""
    links = case["links"]
    return pd.Series(["~".join(sorted(ends)) for ends in zip(links["from"], links["to"], strict=True)], dtype="str")


def fitted(scenario: Scenario, case: Case) -> Scenario:
    """The scenario with every name spelled as the case spells it. Raises `InputError` for unknown ones."""
    changes: dict[str, list[Any]] = {}
    faults = []
    for field in ("open", "close", "existing", "sea_route", "close_link", "withdraw", "plant_cost", "demand"):
        if entries := getattr(scenario, field):
            names = _known(case, field)
            try:
                changes[field] = [names.find(e) if isinstance(e, str) else (names.find(e[0]), e[1]) for e in entries]
            except InputError as error:
                faults.append(f"{public_name(field)}: {error}")
    faults += [
        f"{name} cannot be both open and closed."
        for name in changes.get("open", [])
        if name in changes.get("close", [])
    ]
    if faults:
        raise InputError(*faults)
    return scenario.but(**changes) if changes else scenario


def _known(case: Case, field: str) -> Names:
    if field in ("open", "close"):
        return Names(site_names(case), "candidate site")
    if field == "existing":
        return Names(site_and_size(case), "site and size (SITE~SIZE)")
    if field in ("withdraw", "plant_cost"):
        return Names(case["plant_types"]["name"], "plant size")
    if field == "demand":
        return Names(case["places"]["name"], "place")
    links = case["links"].assign(name=link_names(case))
    links = links[links["mode"] == "sea"] if field == "sea_route" else links
    either_way = {
        f"{a}~{b}": name for *ends, name in links[["from", "to", "name"]].to_numpy() for a, b in (ends, ends[::-1])
    }
    return Names(links["name"].unique(), "sea route" if field == "sea_route" else "link", either_way)
