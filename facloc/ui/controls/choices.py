"""The control for each choice about the market, the rules and the further levers."""

from collections.abc import Callable, Iterable
from functools import partial

import streamlit as st

from facloc.analysis.baselines import capture_presets
from facloc.analysis.relevance import applicable, leading, output_items
from facloc.case.sites import sites_of
from facloc.figures.words import inputs
from facloc.figures.words.formats import percent
from facloc.model.fitting import link_names, site_and_size
from facloc.model.scenario import CHOICES, Scenario, settled
from facloc.ui.controls.widgets import amounts, bound, names, next_steps, optional_number, rate_slider, switch
from facloc.ui.frame.link_state import LinkState, change

_PERCENT = (-100.0, 10_000.0)


def folded(visit: LinkState, *groups: str) -> list[str]:
    """The fields of these groups that do not lead. One that can do nothing is there only if the link sets it."""
    shown = (applicable(visit.case) | {*inputs.chosen_fields(visit.case, visit.scenario)}) - {*leading(visit.case)}
    return [field for field in _CONTROLS if field in shown and CHOICES[field].group in groups]


def draw(visit: LinkState, fields: Iterable[str]) -> None:
    """Their controls, in this order."""
    for field in fields:
        _CONTROLS[field](visit, field)


def force(site: str, field: str | None, scenario: Scenario) -> None:
    """Put a site under `open` or `close`, or under neither."""
    change(
        **{
            name: set(getattr(scenario, name)) - {site} | ({site} if name == field else set())
            for name in ("open", "close")
        }
    )


def _capture(visit: LinkState, field: str) -> None:
    now, presets = settled(visit.scenario, visit.case.settings).capture or 1, capture_presets(visit.case.settings)
    with st.container(gap="small"):
        st.segmented_control(
            CHOICES[field].label,
            presets,
            format_func=lambda share: percent(share, 3),
            width="stretch",
            **bound(visit, field, now if now in presets else None, lambda share: share or now, "preset"),
        )
        shown = round(100 * now, 6)
        next_steps(field, shown, 1, lambda hundredths: round(hundredths / 100, 8))
        st.slider(
            "Demand capture, in percent",
            min(1.0, shown),
            100.0,
            step=1.0,
            format="%g%%",
            label_visibility="collapsed",
            **bound(visit, field, float(shown), lambda hundredths: round(hundredths / 100, 8)),
        )


def _rate(visit: LinkState, field: str) -> None:
    usual, now = (
        getattr(visit.case.settings, CHOICES[field].setting),
        getattr(settled(visit.scenario, visit.case.settings), field),
    )
    rate_slider(visit, field, usual, now, "%g×" if field == "sea" else "%g")


def _freight_change(visit: LinkState, field: str) -> None:
    now = float(visit.scenario.freight_change or 0)
    tied = bound(visit, field, now, lambda value: value or None)
    next_steps(field, now, 5)
    st.slider(CHOICES[field].label, min(-50.0, now), max(200.0, now), step=5.0, format="%+g%%", **tied)


def _cover(visit: LinkState, field: str) -> None:
    if visit.scenario.reach is not None:
        optional_number(visit, field, empty="No promise")


def _sites(visit: LinkState, field: str) -> None:
    barred = set(visit.scenario.close if field == "open" else visit.scenario.open)
    names(visit, field, sorted(site for site in sites_of(visit.case).names if site not in barred))


def _demand(visit: LinkState, field: str) -> None:
    amounts(visit, field, sorted(visit.case["places"].query("demand > 0")["name"]), 20.0, _PERCENT, 10.0)


def _sea_route(visit: LinkState, field: str) -> None:
    ferries = sorted(set(link_names(visit.case)[visit.case["links"]["mode"] == "sea"]))
    amounts(visit, field, ferries, visit.case.settings.sea_multiplier, (0.0, 100.0), 0.5)


_CONTROLS: dict[str, Callable[[LinkState, str], None]] = {
    "capture": _capture,
    "freight": _rate,
    "sea": _rate,
    "freight_change": _freight_change,
    "max_sites": optional_number,
    "min_sites": optional_number,
    "max_plants": optional_number,
    "as_today": switch,
    "open": _sites,
    "close": _sites,
    "existing": lambda visit, field: amounts(visit, field, list(site_and_size(visit.case)), 1, (1, 10_000), 1),
    "max_use": partial(optional_number, step=5, empty="100"),
    "max_km": partial(optional_number, step=50),
    "reach": partial(optional_number, step=50, empty="What counts as near"),
    "cover": _cover,
    "single_source": switch,
    "lost_sale": partial(optional_number, empty="All demand is met"),
    "demand": _demand,
    "plant_cost": lambda visit, field: amounts(visit, field, sites_of(visit.case).sizes, 10.0, _PERCENT, 5.0),
    "follows_output": lambda visit, field: names(visit, field, output_items(visit.case)),
    "withdraw": lambda visit, field: names(visit, field, sites_of(visit.case).sizes),
    "close_link": lambda visit, field: names(visit, field, sorted(set(link_names(visit.case)))),
    "sea_route": _sea_route,
}
