"""The Plan page's answers to a room's questions."""

from contextlib import suppress

import streamlit as st

from facloc.analysis import reasons
from facloc.analysis.cautions import cautions
from facloc.analysis.relevance import applicable, leading
from facloc.analysis.study import Study
from facloc.errors import InputError
from facloc.figures.words import answers
from facloc.figures.words.formats import Units
from facloc.model.fitting import fitted
from facloc.model.scenario import Scenario
from facloc.store.results import result_key
from facloc.ui import show, text
from facloc.ui.compare.comparing import kept_plants
from facloc.ui.controls import choices
from facloc.ui.frame.link_state import LinkState, as_baseline, go_to
from facloc.ui.frame.services import services
from facloc.ui.waiting.batches import Invitation, Solved, run_batch
from facloc.ui.waiting.page_cache import once
from facloc.ui.waiting.solving import study_of, viewer

SLOWEST_AHEAD = 10.0  # seconds; a case that takes longer is only solved when somebody asks


def earlier_plan(state: LinkState) -> Study | None:
    """That of the link's baseline, if it has one."""
    before = study_of(state.case, scenario) if (scenario := state.baseline) else None
    return before if before and before.result.cost is not None else None


def what_changed(state: LinkState, before: Study, study: Study) -> None:
    """With the way back, and a pin that holds the baseline through further changes."""

    def pin() -> None:
        if st.query_params.pop("pinned", None) is None:
            st.query_params.update(as_baseline(state, before.scenario) | {"pinned": ["1"]})

    def dismiss() -> None:
        for name in ("before", "pinned"):
            st.query_params.pop(name, None)

    def back() -> None:
        go_to(before.scenario)
        dismiss()

    words, buttons = st.container(key="changed").columns([5, 1], gap="xsmall", vertical_alignment="center")
    words.markdown(text.plain(answers.what_changed(before, study, kept_plants(before, study))))
    with buttons, st.container(horizontal=True, gap="xsmall"):
        st.button("Go back", icon=":material/undo:", type="tertiary", on_click=back)
        label = "Unpin" if "pinned" in state.context else "Pin"
        about = "Measure further changes against that same plan."
        st.button(label, help=about, icon=":material/keep:", type="tertiary", on_click=pin)
        st.button("Hide", icon=":material/close:", type="tertiary", on_click=dismiss)


def solve_ahead(state: LinkState, study: Study) -> None:
    """The next step of the control that was last moved, the remedies, and then the steps of the other main controls."""
    scenario, before, steps = state.scenario, state.baseline or state.scenario, st.session_state["next_steps"]
    if (
        not services().solves_ahead
        or study.result.seconds > SLOWEST_AHEAD
        or scenario.method != "anneal"
        or scenario.time_limit
    ):
        return
    fields = [field for field in leading(state.case) if field in steps]
    moved = [field for field in fields if getattr(before, field) != getattr(scenario, field)] or fields[:1]

    def around(chosen: list[str]) -> list[Scenario]:
        found = []
        for name, value in ((field, value) for field in chosen for value in steps[field]):
            with suppress(InputError):  # it is past the end of its range
                found.append(scenario.but(**{name: value}))
        return found

    remedies = [caution.remedy for caution in once(cautions, study)]
    remedies.sort(key=lambda remedy: remedy.single_source)  # that one is much the slowest
    services().idle.wish(viewer(), state.case, [*around(moved), *around(fields), *remedies])


def can_we_run_it(state: LinkState, study: Study) -> None:
    """A button for each remedy. Prices come in as the server finds time for them."""
    shared, found = services(), once(cautions, study)
    keys = [result_key(state.case, caution.remedy) for caution in found]

    def is_coming(number: int) -> bool:
        return shared.results.get(keys[number]) is None and shared.idle.is_wished(state.case, found[number].remedy)

    waits = any(map(is_coming, range(len(found))))

    @st.fragment(run_every=2.0 if waits else None)
    def row() -> None:
        with st.container(horizontal=True, key="cautions", gap="small"):
            for number, caution in enumerate(found):
                (trouble, remedy), result = answers.caution_words(study, caution), shared.results.get(keys[number])
                price = answers.remedy_price(study, result) if result else "pricing…" * is_coming(number)
                label = f"{text.plain(trouble)}: :blue[{text.plain(remedy + f' ({price})' * bool(price))}]"
                if st.button(label, f"remedy_{caution.kind}", icon=":material/warning:", type="tertiary"):
                    go_to(caution.remedy)
                    st.rerun()

    if found:
        row()


def why_here(state: LinkState, study: Study) -> None:
    """For whatever was clicked on the map, or picked."""
    name, scenario = st.session_state.get("site"), state.scenario
    if name is None or name not in (*study.instance.sites, *study.instance.places):
        return
    in_use, may_force = name in set(study.plants["site"]), "open" in applicable(state.case)
    with st.container(border=True, key="why"):
        facts = answers.site_facts(study, name) if in_use else state.units.worded("It has no plant.")
        st.markdown(f"**{text.plain(name)}.** {text.plain(facts)}")
        answer = st.container()
        with st.container(horizontal=True, vertical_alignment="center"):
            now = "open" if name in scenario.open else "close" if name in scenario.close else None
            buttons = {
                state.units.worded("Must have a plant"): "open",
                "Must have none": "close",
                "Let the solver decide": None,
            }
            for label, field in buttons.items() if may_force and name in study.instance.sites else ():
                st.button(
                    text.plain(label), disabled=field == now, on_click=choices.force, args=(name, field, scenario)
                )
            st.button("Done", type="tertiary", on_click=st.session_state.update, kwargs={"site": None})
        with answer:
            st.markdown(text.plain(_answer(study, name, in_use)))


def _answer(study: Study, name: str, in_use: bool) -> str:
    scenario, units = study.scenario, Units.of(study)
    if scenario.as_today:
        return "Today’s network is held as it is."
    if name in (*scenario.open, *scenario.close):
        return f"This scenario forces it {'open' if in_use else 'closed'}."
    if in_use and reasons.must_stay(study, name):
        return units.worded("A plant stands here today, and may not be closed.")
    if in_use:
        return answers.doing_without(study, study_of(study.case, reasons.without_site(scenario, name)), name)
    try:
        case, like = reasons.case_with_site(study, name)
        return answers.building_there(
            study, study_of(case, fitted(reasons.with_site(scenario, name), case)), name, like
        )
    except InputError as error:
        return str(error)


def ranking(state: LinkState, study: Study) -> None:
    """Folded, since it takes a solve for each site."""
    if "close" not in applicable(state.case) or state.scenario.as_today:
        return
    with st.expander(
        "Which sites are essential?", icon=":material/leaderboard:", key="ranking", on_change="rerun"
    ) as fold:
        if not fold.open:
            return
        if not (sites := reasons.ranked_sites(study)):
            text.caption("None of the plan’s sites may be closed.")
            return

        def draw(solved: Solved) -> None:
            table = reasons.ranking(study, {sites[number]: result for number, result in solved.items()})
            if len(solved) == len(sites):
                text.heading(answers.ranking_title(table))
            show.table(answers.ranking_sheet(study, table), savable=len(solved) == len(sites))
            text.caption("Essential means 1% more without it, or no plan; interchangeable, under 0.05% more.")

        scenarios = [reasons.without_site(state.scenario, site) for site in sites]
        run_batch(
            state.case, scenarios, Invitation("", "The plan is made again without each site in turn."), draw, eager=True
        )
