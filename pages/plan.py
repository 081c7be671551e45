"""Plan: what to build, and where."""

import streamlit as st

from facloc.analysis.baselines import lacks_a_limit, without_rules
from facloc.analysis.comparison import comparable
from facloc.figures import compare, maps, sheets, story
from facloc.ui import comparing, rules, show, text
from facloc.ui.frame import open_plan
from facloc.ui.proof import quality_and_proof
from facloc.ui.reuse import once
from facloc.ui.solving import study_of

visit, study = open_plan("plan")
scenario = visit.scenario

text.title(story.headline(study))
show.figures(story.key_figures(study))
remarks, clicked = st.container(), st.container()
show.map_with_controls(once(maps.plan_map, study), "plan_map", lambda place: st.session_state.update(site=place))
quality_and_proof(visit, study)

site = st.session_state.get("site")
if site in study.instance.sites:
    with clicked, st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{text.plain(site)}**", width="content")
        now = "open" if site in scenario.open else "close" if site in scenario.close else None
        for label, field in (
            ("Must have a plant", "open"),
            ("Must have none", "close"),
            ("Let the solver decide", None),
        ):
            st.button(label, disabled=field == now, on_click=rules.force, args=(site, field, scenario))
        st.button("Done", type="tertiary", on_click=st.session_state.pop, args=("site",))

text.heading(f"What to build: {story.mix(study)}")
text.caption(
    "The number on a marker counts its plants. " * maps.counts_plants(study)
    + "Click a place on the map to force it open or closed."
)
show.table(sheets.sites(study) if study.is_uncapacitated else sheets.plants(study))

if lacks_a_limit(visit.case, scenario):
    remarks.info(
        "Plants cost nothing in this case, so nothing holds their number down. "
        "To find the best few, open **Rules** and fill in **At most this many sites**.",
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
