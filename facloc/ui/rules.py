"""The sidebar's rules and further levers."""

from collections.abc import Sequence

import streamlit as st

from facloc.figures import inputs
from facloc.model.fitting import link_names, site_and_size, site_names
from facloc.model.scenario import CHOICES, COUNT_LIMITS, Scenario, limits
from facloc.ui.text import plain
from facloc.ui.visit import Visit, change
from facloc.ui.widgets import bound

MOST_LISTED = 12


def in_force(visit: Visit, group: str) -> int:
    """How many fields of a group the scenario sets."""
    return sum(CHOICES[field].group == group for field in inputs.chosen_fields(visit.case, visit.scenario))


def rules(visit: Visit) -> None:
    """What must or must not be built, and how it may deliver."""
    scenario, sites = visit.scenario, sorted(site_names(visit.case))
    for limit in COUNT_LIMITS:
        _optional_number(scenario, limit, 1)
    _names(visit, "open", [site for site in sites if site not in scenario.close])
    _names(visit, "close", [site for site in sites if site not in scenario.open])
    _amounts(visit, "existing", list(site_and_size(visit.case)), 1, (1, 10_000), 1)
    _optional_number(scenario, "max_km", 50.0)
    st.toggle(CHOICES["single_source"].label, **bound("single_source", scenario.single_source))


def levers(visit: Visit) -> None:
    """Changes to single links, sizes and places."""
    case = visit.case
    links, sizes = link_names(case), case["plant_types"]["name"].tolist()
    _amounts(visit, "demand", sorted(case["places"].query("demand > 0")["name"]), 20.0, (-100.0, 10_000.0), 10.0)
    _amounts(visit, "plant_cost", sizes, 10.0, (-100.0, 10_000.0), 5.0)
    _names(visit, "withdraw", sizes)
    if len(links):
        _names(visit, "close_link", sorted(set(links)))
    if ferries := sorted(set(links[case["links"]["mode"] == "sea"])):
        _amounts(visit, "sea_route", ferries, case.settings.sea_multiplier, (0.0, 100.0), 0.5)


def force(site: str, field: str | None, scenario: Scenario) -> None:
    """Put a site under `open` or `close`, or under neither."""
    change(
        **{
            name: set(getattr(scenario, name)) - {site} | ({site} if name == field else set())
            for name in ("open", "close")
        }
    )


def _optional_number(scenario: Scenario, field: str, step: float) -> None:
    low, high = map(type(step), limits(field) or (0, 0))
    shown = bound(field, getattr(scenario, field))
    st.number_input(
        CHOICES[field].label,
        low,
        high,
        None,
        step,
        "%d" if isinstance(step, int) else "%g",
        placeholder="No limit",
        **shown,
    )


def _names(visit: Visit, field: str, options: Sequence[str]) -> None:
    shown = bound(field, list(getattr(visit.scenario, field)))
    st.multiselect(
        CHOICES[field].label,
        options,
        format_func=lambda name: inputs.value_text(visit.case, field, name),
        placeholder="None",
        select_all=False,
        **shown,
    )


def _amounts(
    visit: Visit, field: str, options: Sequence[str], first: float, span: tuple[float, float], step: float
) -> None:
    """Pick names, then give each its number."""
    now, suffix = dict(getattr(visit.scenario, field)), " (%)" * (field in ("demand", "plant_cost"))

    def text(name: str) -> str:
        return inputs.value_text(visit.case, field, name)

    picked = bound(field, list(now), lambda names: {name: now.get(name, first) for name in names})
    st.multiselect(
        CHOICES[field].label, sorted({*options, *now}), format_func=text, placeholder="None", select_all=False, **picked
    )
    for name, amount in list(now.items())[:MOST_LISTED]:
        entry = bound(field, type(step)(amount), lambda value, name=name: now | {name: value}, f"{field}:{name}")  # type: ignore[misc]
        del entry["help"]
        st.number_input(
            plain(text(name) + suffix),
            *span,
            step=step,
            format="%d" if isinstance(step, int) else "%g",
            **entry,
        )
