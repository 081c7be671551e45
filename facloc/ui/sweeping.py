"""The three views of the Sensitivity page."""

from functools import partial

import streamlit as st

from facloc.analysis import sweeps, tornado
from facloc.analysis.futures import Futures, site_odds
from facloc.analysis.geography import has_map
from facloc.analysis.relevance import applicable, has_own_prices, plants_are_free
from facloc.analysis.sweeps import Axis
from facloc.case.sites import sites_of
from facloc.figures import inputs, sensitivity
from facloc.figures.formats import counted
from facloc.model.scenario import COUNT_LIMITS, settled
from facloc.ui import navigation, show, text
from facloc.ui.batches import Invitation, Solved, run_batch
from facloc.ui.solving import current_study
from facloc.ui.visit import Visit

_MEASURED = ("lost_sale", "max_km", "reach")  # their ranges come from a plan, and are rounded
MOST_PLACES_UNASKED = 1000  # beyond this, a sweep that nobody asked for would hold the server for too long


def _spans(visit: Visit) -> dict[str, tuple[float, float]]:
    """What can be swept, the leading choices first, and over what range to begin with."""
    case, now = visit.case, settled(visit.scenario, visit.case.settings)
    freight, capture, study = now.freight or 1, now.capture or 1, current_study(visit)
    spans = {
        "freight": (0.4 * freight, 2.4 * freight),
        "freight_change": (-50.0, 150.0),
        "capture": (capture / 2, min(3 * capture, 1)),
        "sea": (1.0, 6.0),
        "max_use": (0.5, 1.0),
    }
    for field in COUNT_LIMITS:  # up to eleven whole numbers around the limit, if there is one
        first = max((getattr(now, field) or 1) - 5, 1)
        spans[field] = (
            first,
            first + 10 if field == "max_plants" else max(min(first + 10, len(sites_of(case).names)), first),
        )
    if study.result.cost is not None:
        spans["lost_sale"] = (0.5 * study.cost_per_unit, 3 * study.cost_per_unit)
        if study.has_distances and (longest := study.deliveries["km"].max()):
            spans |= dict.fromkeys(("max_km", "reach"), (0.3 * longest, 1.3 * longest))
    spans |= {"cover": (0.5, 1.0)} if now.reach is not None else {}
    first_of_all = ["max_sites"] * plants_are_free(case)
    fields = [field for field in (*first_of_all, *spans) if field in applicable(case)]
    sizes = sites_of(case).sizes[:12] if "plant_cost" in applicable(case) else []
    return {field: spans[field] for field in fields} | {f"plant_cost:{name}": (-25.0, 25.0) for name in sizes}


def _axis_row(visit: Visit, label: str, taken: str | None) -> Axis | None:
    spans = {name: span for name, span in _spans(visit).items() if name != taken}
    with st.container(horizontal=True):
        name = st.selectbox(
            label,
            list(spans),
            None if taken else 0,
            partial(inputs.label, visit.case),
            placeholder="Nothing else",
            width=260,
        )
        if name is None:
            return None
        times, unit = inputs.shown_as(visit.case, name)
        unit = f" ({unit})" * (unit in ("%", "km", "miles"))
        first, last = (
            st.number_input(
                word + unit,
                value=float(f"{end * times:.{2 if name in _MEASURED else 6}g}"),
                format="%g",
                key=f"{word}_{name}_{end}",
                width=130,
            )
            / times
            for word, end in zip(("From", "To"), spans[name], strict=True)
        )
        points = st.number_input("Points", 2, value=5 if taken else 11, key=f"points_{label}", width=130)
    return sweeps.axis(name, first, last, points)


def sweep_view(visit: Visit) -> None:
    """One parameter as a curve, or two as a heat map."""
    answer, case = st.container(), visit.case
    first = _axis_row(visit, "Vary", None)
    axes = [one for one in (first, first and _axis_row(visit, "Against", first.name)) if one]
    scenarios = sweeps.grid(case, visit.scenario, axes)

    def draw(solved: Solved) -> None:
        table, measures = (
            sweeps.sweep_table(case, axes, solved),
            {"per_unit": visit.units.priced("Cost per ") + visit.units.unit, "cost": visit.units.priced("Annual cost")},
        )
        text.title(sensitivity.sweep_headline(case, axes, table))
        slot = st.container()
        with st.container(horizontal=True, vertical_alignment="center"):
            measure = st.segmented_control(
                "Show",
                list(measures),
                default="per_unit",
                required=True,
                format_func=lambda m: text.plain(measures[m]),
                label_visibility="collapsed",
            )
            point = st.selectbox(
                "Point", table.index, None, lambda row: sensitivity.point_name(case, axes, table.loc[row]),
                key="point", placeholder="Pick or click a point to open it", label_visibility="collapsed", width=300,
            )  # fmt: skip
            if point is not None:
                st.page_link(
                    navigation.page("plan"), label="Open as a scenario", query_params=visit.query(scenarios[point])
                )
            with st.popover("Table"):
                show.table(sensitivity.sweep_sheet(case, axes, table))
        with slot:
            show.chart(
                sensitivity.sweep_chart(case, axes, table, measure),
                "",
                key="curve",
                on_select=_pick_point,
                selection_mode="points",
            )
        if missing := sum(result.cost is None for result in solved.values()):
            text.caption(f"{counted(missing, 'point has', 'points have')} no plan. Open one to see why.")

    with answer:
        how = visit.units.worded("The plants are chosen afresh at each point of the range below.")
        run_batch(
            case,
            scenarios,
            Invitation("See how cost and plan respond", how),
            draw,
            eager=case.rows("places") <= MOST_PLACES_UNASKED,
        )


def _pick_point() -> None:
    for point in st.session_state["curve"]["selection"]["points"]:
        st.session_state["point"] = int(point["customdata"][0])


def tornado_view(visit: Visit) -> None:
    """Each input a fifth lower and a fifth higher."""
    how = visit.units.worded(
        f"Demand and each kind of cost go {tornado.SWING:.0%} down and up, one at a time. "
        "The plants are chosen afresh each time."
    )

    def draw(solved: Solved) -> None:
        swings = tornado.swings(visit.case, visit.scenario, solved)
        text.title(sensitivity.tornado_headline(visit.case, swings))
        show.chart(sensitivity.tornado_chart(visit.case, swings), "")
        text.caption(how)

    invitation = Invitation(f"Find what moves cost per {visit.units.unit} most", how)
    run_batch(visit.case, tornado.scenarios(visit.case, visit.scenario), invitation, draw)


def chosen_futures(visit: Visit) -> Futures:
    """The ranges in the link, or ones around the scenario."""
    return (
        Futures.parse(visit.context["futures"][-1])
        if "futures" in visit.context
        else Futures.around(visit.case, visit.scenario)
    )


def _futures_form(visit: Visit, now: Futures) -> None:
    by_lane = has_own_prices(visit.case)
    labels = (
        "Capture from (%)",
        "Capture to (%)",
        "Transport cost from" + " (%)" * by_lane,
        "Transport cost to" + " (%)" * by_lane,
        "Each place's demand ± (%)",
        "Futures",
        "Seed",
    )
    rate = 100 if by_lane else visit.units.km_per_length
    times = (100, 100, rate, rate, 1, 1, 1)

    def store() -> None:
        values = [st.session_state[f"future_{number}"] / scale for number, scale in enumerate(times)]
        st.query_params["futures"] = str(Futures(*sorted(values[:2]), *sorted(values[2:4]), *values[4:]))

    spans = (
        (0.001, 100.0),
        (0.001, 100.0),
        (0.0, 1e9),
        (0.0, 1e9),
        (0.0, 99.0),
        (1, sweeps.MOST_POINTS),
        (0, 2**32 - 1),
    )
    with st.container(horizontal=True):
        for number, (label, value, scale, (low, high)) in enumerate(zip(labels, now, times, spans, strict=True)):
            st.session_state[f"future_{number}"] = max(type(low)(round(value * scale, 8)), low)
            st.number_input(
                label,
                low,
                high,
                format="%d" if isinstance(low, int) else "%g",
                key=f"future_{number}",
                on_change=store,
                width=170 if number == 4 else 120,
            )


def futures_view(visit: Visit) -> None:
    """How often each site is built over seeded random futures."""
    futures = chosen_futures(visit)
    _futures_form(visit, futures)

    def draw(solved: Solved) -> None:
        odds, plans = site_odds(solved.values()), sum(result.cost is not None for result in solved.values())
        text.title(sensitivity.futures_headline(visit.case, odds, plans))
        if plans < len(solved):
            text.caption(f"{counted(len(solved) - plans, 'future has', 'futures have')} no plan and are left out.")
        if has_map(visit.case):
            show.map_with_controls(sensitivity.futures_map(visit.case, odds), "odds")
        lists = {
            "Build first": sensitivity.build_first_sheet(visit.case, odds),
            "Depends on the future": sensitivity.depends_sheet(visit.case, odds),
        }
        for column, (heading, sheet) in zip(st.columns(2), lists.items(), strict=True):
            with column:
                text.heading(heading)
                show.table(sheet)

    invitation = Invitation(
        visit.units.worded("Find the plants that nearly every future needs"),
        "Each future is drawn at random from the ranges above and gets its own plan. "
        "You then see how often each site is built.",
    )
    run_batch(visit.case, futures.scenarios(visit.case, visit.scenario), invitation, draw)
