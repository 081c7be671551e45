"""The sidebar of every page."""

import math
from collections.abc import Callable

import streamlit as st

from facloc.case.case import Settings
from facloc.figures.formats import number, percent
from facloc.figures.inputs import method_name
from facloc.model.scenario import CHOICES, METHOD_NAMES, Scenario, limits, settled
from facloc.ui.rules import in_force, levers, rules
from facloc.ui.text import caption, plain
from facloc.ui.visit import Visit, go_to
from facloc.ui.widgets import bound
from facloc.work.solves import MOST_SECONDS, SHORT_PAPER

AUTOMATIC = "Automatic"
_SHARES = {
    "acceptance": (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 0.95),
    "cooling": (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5),
    "swap": tuple(tenth / 10 for tenth in range(11)),
}
_COUNTS = {"moves": (10, 30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000), "chains": (1, 2, 4, 8, 16)}


def sidebar(visit: Visit) -> None:
    """Every choice of the scenario, the everyday ones first."""
    with st.sidebar:
        st.subheader(plain(visit.case.settings.name), anchor=False)
        market(visit)
        _fold(visit, "Rules", "gavel", "rules", rules)
        _fold(visit, "More what-ifs", "alt_route", "levers", levers)
        _fold(visit, "Solver settings", "tune", "annealing", _solver)
        st.button(
            "Reset",
            icon=":material/restart_alt:",
            on_click=go_to,
            args=(Scenario(),),
            help="Back to the case's own values.",
        )


def _fold(visit: Visit, title: str, icon: str, group: str, widgets: Callable[[Visit], None]) -> None:
    """Filled only while it is open, because the browser redraws hidden widgets too on every change."""
    count = in_force(visit, group)
    st.session_state[group] = st.session_state.get(group, False)  # or a new label would close it
    label = title + f" :blue-badge[{count} set]" * bool(count)
    with st.expander(label, icon=f":material/{icon}:", key=group, on_change="rerun") as fold:
        if fold.open:
            widgets(visit)


def capture_presets(settings: Settings) -> tuple[float, float]:
    """The case's own capture and its double, or its half if there is no room for that."""
    return (
        (settings.capture, settings.capture * 2)
        if settings.capture <= 0.5
        else (settings.capture / 2, settings.capture)
    )


def market(visit: Visit) -> None:
    """Capture and rates."""
    own, now = visit.case.settings, settled(visit.scenario, visit.case.settings)
    assert now.capture is not None and now.freight is not None and now.sea is not None
    presets = capture_presets(own)
    with st.container(gap="small"):
        st.segmented_control(
            CHOICES["capture"].label,
            presets,
            format_func=lambda share: percent(share, 3),
            width="stretch",
            **bound(
                "capture", now.capture if now.capture in presets else None, lambda share: share or now.capture, "preset"
            ),
        )
        shown = round(100 * now.capture, 6)
        st.slider(
            "Demand capture, in percent",
            min(1.0, shown),
            100.0,
            step=1.0,
            format="%g%%",
            label_visibility="collapsed",
            **bound("capture", shown, lambda hundredths: round(hundredths / 100, 8)),
        )
    rate = f"{own.currency} per {own.unit}-km".strip()
    _around(f"{CHOICES['freight'].label} ({plain(rate)})", "freight", own.freight, now.freight)
    if (visit.case["links"]["mode"] == "sea").any():
        _around(CHOICES["sea"].label, "sea", own.sea_multiplier, now.sea, "%g×")


def _around(label: str, field: str, usual: float, now: float, pattern: str = "%g") -> None:
    """A slider up to four times the case's own value, or to the link's if that is more."""
    reach = min(max(4 * usual or 1.0, now), (limits(field) or (0, math.inf))[1])
    step = 10.0 ** math.floor(math.log10(reach / 8))
    step /= 2 if reach / step < 100 else 1
    st.slider(
        label,
        min(step, float(now)),
        float(reach),
        step=step,
        format=pattern,
        **bound(field, float(now), lambda value: float(f"{value:.10g}")),
    )


def _solver(visit: Visit) -> None:
    scenario = visit.scenario
    st.selectbox(
        CHOICES["method"].label,
        METHOD_NAMES,
        format_func=lambda method: method_name(visit.case, method),
        **bound("method", scenario.method),
    )
    if scenario.method == "paper":
        caption(
            f"The printed schedule can take hours. Automatic means a shorter one: cooling by "
            f"{percent(SHORT_PAPER['cooling'])} instead of 1%, and {SHORT_PAPER['moves']:,} moves instead of n²."
        )
    low, high = limits("time_limit") or (0, 0)
    label, most = f"{CHOICES['time_limit'].label} (seconds)", f"At most {MOST_SECONDS:g}"
    st.number_input(
        label, float(low), float(high), None, 5.0, "%g", placeholder=most, **bound("time_limit", scenario.time_limit)
    )
    _annealing(scenario)


def _annealing(scenario: Scenario) -> None:
    caption(
        "The search tries random changes to the plan. It accepts some for the worse at first, "
        "to get out of dead ends, and fewer as it cools."
    )
    for field, stops in (_SHARES | _COUNTS).items():
        now, text = getattr(scenario, field), percent if field in _SHARES else number
        st.select_slider(
            CHOICES[field].label,
            [AUTOMATIC, *sorted({*stops, now} - {None})],
            format_func=lambda value, text=text: value if isinstance(value, str) else text(value, 4),  # type: ignore[misc]
            **bound(field, AUTOMATIC if now is None else now, lambda value: None if value == AUTOMATIC else value),
        )
    low, high = limits("seed") or (0, 0)
    st.number_input(CHOICES["seed"].label, int(low), int(high), **bound("seed", scenario.seed))
