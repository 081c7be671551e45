"""Data: see the case, edit it, or bring your own."""

from functools import partial

import streamlit as st

from facloc.export.case_workbook import TEMPLATES, case_workbook, template
from facloc.figures import case_summary
from facloc.ui import adopting, editing, show, text, uploading
from facloc.ui.frame import open_page
from facloc.ui.services import services

visit, _ = open_page("data")
case = visit.case

text.title(f"The data behind the plans: {case.settings.name}")
show.figures(case_summary.case_figures(case))
with st.container(horizontal=True):
    show.download("Download this case", "case.xlsx", lambda: case_workbook(case))
    with st.popover("Download a template", icon=":material/download:"):
        for name, study in TEMPLATES.items():
            show.download(study, f"{name.replace('_', '-')}.xlsx", partial(template, name), type="tertiary")
    if "case" in visit.context and visit.context["case"][-1] not in (services().opening or ()):
        adopting.delete_button(visit.context["case"][-1])

tables, own = st.tabs(["See and edit the tables", "Upload your own"])
with tables:
    editing.tables(visit)
with own:
    uploading.upload(visit)
