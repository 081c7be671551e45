"""Data: bring your own case, or see and edit the one in use."""

from functools import partial

import streamlit as st

from facloc.case.examples import EXAMPLES
from facloc.export.case_workbook import TEMPLATES, case_workbook, template
from facloc.figures.words import case_summary
from facloc.ui import show, text
from facloc.ui.downloads import download
from facloc.ui.frame.page import open_page
from facloc.ui.frame.services import services
from facloc.ui.own_case import adding, editing, routing, storing, uploading

state, _ = open_page("data", has_sidebar=not uploading.has_files())
case, title = state.case, st.empty()

if uploading.upload(state, title):
    st.stop()
with title:
    text.title(f"The data behind the plans: {case.settings.name}")
with st.container():  # all of the case in use, so that an upload can replace it in one step
    show.figures(case_summary.case_figures(case))
    with st.container(horizontal=True):
        adding.steps(state)
        download("Download this case", "case.xlsx", lambda: case_workbook(case))
        with st.popover("Download a template", icon=":material/download:"):
            for name, study in TEMPLATES.items():
                download(study, f"{name.replace('_', '-')}.xlsx", partial(template, name), type="tertiary")
        if "case" in state.context and state.context["case"][-1] not in (*EXAMPLES, *(services().opening or ())):
            storing.delete_button(state.context["case"][-1])
    routing.offer(state)
    editing.tables(state)
