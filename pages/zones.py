"""Zones: who supplies whom."""

import streamlit as st

from facloc.figures import maps, sheets, story
from facloc.ui import show, text
from facloc.ui.frame import open_plan
from facloc.ui.reuse import once

visit, study = open_plan("zones")
places = sorted({*study.instance.places, *study.plants["site"]})


def pick(place: str) -> None:
    """Choose the place that was clicked on the map."""
    st.session_state["place"] = place


text.title(story.zone_headline(study))
show.figures(story.zone_figures(study))

picture, details = st.columns([5, 2])
with details:
    chosen = st.selectbox(
        "Place", places, index=None, placeholder="Pick a place, or click the map", key="place", bind="query-params"
    )
    if chosen is None:
        text.caption("See who supplies it, whom it supplies, how far and at what cost.")
    else:
        for heading, lines in story.place_story(study, chosen).items():
            st.markdown(f"**{text.plain(heading)}**\n\n{text.bullets(lines)}")
with picture:
    with st.spinner("Drawing the zones…"):
        scene = once(maps.zone_map, study, chosen)
    show.map_with_controls(scene, "zone_map", pick, share=0.7)

text.heading("The zones, largest first")
show.table(sheets.sites(study) if study.is_uncapacitated else sheets.zones(study))
