"""Plan: what to build, and where."""

import streamlit as st

from facloc.analysis.baselines import lacks_a_limit, without_rules
from facloc.analysis.comparison import comparable
from facloc.analysis.relevance import applicable
from facloc.case.examples import example_of
from facloc.figures import compare, maps, sheets, story
from facloc.ui import comparing, controls, navigation, show, text
from facloc.ui.frame import open_plan
from facloc.ui.proof import quality_and_proof
from facloc.ui.reuse import once
from facloc.ui.solving import study_of

visit, study = open_plan("plan")
scenario, units = visit.scenario, visit.units

text.title(story.headline(study))
if said := story.remarks(study):
    st.markdown(text.plain(" ".join(said)))
show.figures(story.key_figures(study))
remarks, clicked = st.container(), st.container()
show.map_with_controls(once(maps.plan_map, study), "plan_map", lambda place: st.session_state.update(site=place))
quality_and_proof(visit, study)
if example := example_of(visit.case):
    text.caption(example.caveat)
elif not units.has_money:
    label = "Add costs, capacities or today’s sites"
    st.page_link(navigation.page("data"), label=label, icon=":material/add:", query_params=visit.query())

site, may_force = st.session_state.get("site"), "open" in applicable(visit.case)
if site in study.instance.sites and may_force:
    with clicked, st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{text.plain(site)}**", width="content")
        now = "open" if site in scenario.open else "close" if site in scenario.close else None
        for label, field in (
            (text.plain(units.worded("Must have a plant")), "open"),
            ("Must have none", "close"),
            ("Let the solver decide", None),
        ):
            st.button(label, disabled=field == now, on_click=controls.force, args=(site, field, scenario))
        st.button("Done", type="tertiary", on_click=st.session_state.pop, args=("site",))

if study.has_distances:
    text.caption(f"{story.service_headline(study)}.")
stands_today = study.instance.problem.standing.any()
if study.result.closed or (
    stands_today and study.case.rows("sites") and (study.plants["count"] > study.plants["existing"]).any()
):
    text.heading("What opens, closes and stays")
    show.table(sheets.changes(study))
if len(study.plants):
    what = "The plan" if stands_today else "What to build"
    text.heading(f"{what}: {story.plants_in_words(study)}")
    hints = units.worded("The number on a marker counts its plants. ") * maps.counts_plants(study)
    text.caption(hints + "Click a site above to force it open or closed." * may_force)
    show.table(sheets.main_table(study))
if len(study.unserved):
    text.heading(f"{units.amount(study.unserved['amount'].sum())} of demand is not served")
    show.table(sheets.unserved(study))

if lacks_a_limit(visit.case, scenario):
    remarks.info(
        text.plain(units.worded("Plants cost nothing in this case, so nothing holds their number down."))
        + " To find the best few, fill in **At most this many sites**.",
        icon=":material/lightbulb:",
    )
if visit.query(unruled := without_rules(visit.case, scenario)) != visit.query():
    with remarks:
        free = study_of(visit.case, unruled)
        if free.result.cost is not None:
            st.info(text.plain(compare.rules_story(study, free)), icon=":material/gavel:")
with remarks:
    if (original := comparing.on_original_data(visit)) and comparable(study, original):
        st.info(text.plain(compare.edit_story(study, original)), icon=":material/edit:")
